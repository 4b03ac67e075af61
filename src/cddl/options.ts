import { type Declarations, oneOf, STRING } from '../core/options/declare.js';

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
