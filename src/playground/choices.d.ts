// The service writes this module from its own tables.
export declare const INPUT_FORMATS: readonly string[];
export declare const OUTPUT_FORMATS: readonly string[];
export declare const PROFILES: readonly string[];
