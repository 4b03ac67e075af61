import { TagwireError } from './errors.js';
import { checkOptions } from './options/check.js';
import { type Declaration, OBJECT, wholeNumber } from './options/declare.js';

/** The bounds on the work that one input can cause. */
export interface Limits {
  /** How deep arrays, maps and tags may nest. Default 1,024. */
  readonly maxDepth: number;
  /** The size in bytes of the largest integer that is printed or parsed in decimal. Default 4,096. */
  readonly maxIntegerBytes: number;
  /** The size in bytes of the largest result. Default 512 MiB. */
  readonly maxOutputBytes: number;
  /** How many items there may be where each becomes an object, as in a tree of elements. Default 2,097,152. */
  readonly maxItems: number;
}

/** The limits that hold unless others are given. */
export const DEFAULT_LIMITS: Limits = Object.freeze({
  maxDepth: 1024,
  maxIntegerBytes: 4096,
  maxOutputBytes: 512 * 2 ** 20,
  maxItems: 2 ** 21,
});

/** Cursors are 32-bit integers, so no input, result or limit may pass this. */
export const MAX_BYTES = 2 ** 30;

/** What `maxBodyBytes` is unless it is given. */
export const DEFAULT_MAX_BODY_BYTES = 64 * 2 ** 20;

/** Only a reader of compressed input uses `maxBodyBytes`. All take it, so that one object can serve every call. */
export const LIMITS = {
  maxDepth: wholeNumber(1, MAX_BYTES, DEFAULT_LIMITS.maxDepth),
  maxIntegerBytes: wholeNumber(1, MAX_BYTES, DEFAULT_LIMITS.maxIntegerBytes),
  maxOutputBytes: wholeNumber(1, MAX_BYTES, DEFAULT_LIMITS.maxOutputBytes),
  maxItems: wholeNumber(1, MAX_BYTES, DEFAULT_LIMITS.maxItems),
  maxBodyBytes: wholeNumber(1, MAX_BYTES, DEFAULT_MAX_BODY_BYTES),
};

/** For a function that may not call `resolveLimits` at once. One that does has its limits checked there. */
export const LIMITS_OPTION: Declaration = { type: 'object', properties: LIMITS };

/** Checks the limits that are given, and fills in the others. */
export function resolveLimits(given?: Partial<Limits>): Limits {
  if (given === undefined || given === DEFAULT_LIMITS) return DEFAULT_LIMITS;
  checkOptions(LIMITS, given, 'limits');
  return Object.freeze({
    maxDepth: given.maxDepth ?? DEFAULT_LIMITS.maxDepth,
    maxIntegerBytes: given.maxIntegerBytes ?? DEFAULT_LIMITS.maxIntegerBytes,
    maxOutputBytes: given.maxOutputBytes ?? DEFAULT_LIMITS.maxOutputBytes,
    maxItems: given.maxItems ?? DEFAULT_LIMITS.maxItems,
  });
}

/** The limits of a function that has no other option. */
export function limitsIn(options: { readonly limits?: Partial<Limits> | undefined } = {}): Limits {
  checkOptions({ limits: OBJECT }, options);
  return resolveLimits(options.limits);
}

export function tooDeep(limits: Limits, offset?: number): TagwireError {
  return new TagwireError('too-deep', `Nesting passes the limit of ${limits.maxDepth} levels.`, { offset });
}

export function tooManyItems(limits: Limits, offset?: number): TagwireError {
  return new TagwireError('too-complex', `There are more than ${limits.maxItems} items.`, {
    offset,
    hint: 'Raise the max-items setting.',
  });
}

export function resultTooLarge(maxBytes: number): TagwireError {
  return new TagwireError('too-large', `The result passes the limit of ${maxBytes} bytes.`);
}

/** A record that a pass keeps for a string, container or key is this many times lighter than an element. */
const RECORDS_PER_ITEM = 4;

export function checkRecordCount(count: number, limits: Limits): void {
  const maxItems = RECORDS_PER_ITEM * limits.maxItems;
  if (count > maxItems) throw tooManyItems({ ...limits, maxItems });
}

export function integerTooLong(limits: Limits, offset?: number): TagwireError {
  const message = `The integer passes the limit of ${limits.maxIntegerBytes} bytes for decimal notation.`;
  return new TagwireError('out-of-range', message, { offset });
}

/** A depth limit can be set past what the call stack holds. */
export function isStackFull(caught: unknown): boolean {
  return caught instanceof RangeError && caught.message.includes('call stack');
}
