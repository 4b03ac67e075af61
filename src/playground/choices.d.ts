// The service writes this module from its own tables.
export declare const FORMATS: readonly string[];
export declare const PROFILES: readonly string[];
