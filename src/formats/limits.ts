import { DEFAULT_MAX_BODY_BYTES, type Limits, resolveLimits } from '../core/limits.js';

/** The limits of an input that may be compressed. */
export interface ReadLimits extends Limits {
  /** The size in bytes of the largest compressed input, after decompression. Default 64 MiB. */
  readonly maxBodyBytes?: number;
}

/** Checks the limits that are given, and fills in the others. */
export function resolveReadLimits(given?: Partial<ReadLimits>): ReadLimits {
  const limits = resolveLimits(given);
  const maxBodyBytes = given?.maxBodyBytes ?? DEFAULT_MAX_BODY_BYTES;
  // Hot loops are quickest while all limits have one shape.
  return maxBodyBytes === DEFAULT_MAX_BODY_BYTES ? limits : Object.freeze({ ...limits, maxBodyBytes });
}
