import type { Limits } from '../core/limits.js';
import { checkOptions } from '../core/options/check.js';
import { type Profile, type ProfileName, PROFILES } from '../core/profiles/table.js';
import { CODEC_OPTIONS } from '../values/options.js';

/** How an element is encoded. */
export interface ElementEncodeOptions {
  /** Writes this deterministic profile. */
  readonly profile?: ProfileName;
}

/** How elements are decoded. */
export interface ElementDecodeOptions {
  /** Reads only CBOR that meets this deterministic profile. */
  readonly profile?: ProfileName;
  readonly limits?: Partial<Limits>;
}

const ENCODE_OPTIONS = { profile: CODEC_OPTIONS.profile };
const DECODE_OPTIONS = { ...ENCODE_OPTIONS, limits: CODEC_OPTIONS.limits };

/** Checks the options too. */
export function profileOf(
  options: ElementDecodeOptions | undefined,
  use: 'encode' | 'decode',
): Profile | undefined {
  checkOptions(use === 'encode' ? ENCODE_OPTIONS : DECODE_OPTIONS, options);
  return options?.profile && PROFILES[options.profile];
}
