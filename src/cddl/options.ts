import { BOOLEAN, type Declarations, oneOf, STRING } from '../core/options/declare.js';
import type { TranscodeOptions } from '../formats/options.js';

/** What an item is matched against. */
export interface MatchOptions {
  /** The rule that each item must match. Default that of the schema's options, or else the first. */
  readonly rule?: string | undefined;
  /** Whether a value may equal its `.default`. Default `reject`, as in RFC 8610. */
  readonly defaults?: 'reject' | 'allow' | undefined;
}

export const MATCH_OPTIONS = {
  rule: STRING,
  defaults: oneOf(['reject', 'allow']),
} satisfies Declarations<MatchOptions>;

/** What named JSON looks like. Give the same in both directions. */
export interface NameOptions {
  /** With `all`, names also come from comments, from the types of members and from enumerations. Default `declared`. */
  readonly names?: 'declared' | 'all' | undefined;
  /** Adds wrappers where plain JSON would not come back as the same bytes. */
  readonly exact?: boolean | undefined;
}

export const NAME_OPTIONS = {
  names: oneOf(['declared', 'all']),
  exact: BOOLEAN,
} satisfies Declarations<NameOptions>;

/** The options that read the input of a group as a sequence. A part that is selected says for itself what it is. */
export function asSequence<Options extends Partial<TranscodeOptions>>(options: Options): Options {
  const { at, each, open } = options;
  return open === true || (!at && each !== true) ? { ...options, seq: true } : options;
}
