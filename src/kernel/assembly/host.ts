// The functions that the caller supplies.

/** Throws, and so ends the call. */
export declare function stop(reason: i32): void;

/** The nearest double to a decimal number, for the few that 128 bits of precision cannot settle. */
export declare function parseDouble(start: usize, end: usize): f64;

/** Whether UTF-8 text is in Unicode normalization form C. */
export declare function isNormalized(start: usize, end: usize): bool;

/** Whether normalizing leaves a character alone, whatever comes before it. */
export declare function isInert(codePoint: u32): bool;

/** Throws if the caller has set a deadline that has passed. */
export declare function checkTime(): void;

/** Has the call's helper deal with one item, and write at `call.out`. Gives the item's end, or 0 if it is refused. */
export declare function handOver(item: usize, task: i32, depth: i32): usize;
