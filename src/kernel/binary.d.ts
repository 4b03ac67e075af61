/** The compiled kernel in base64. The build writes this module, so that a bundler needs no file beside the code. */
export declare function kernelBase64(): string;
