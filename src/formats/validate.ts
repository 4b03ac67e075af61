import { findFaults } from '../core/check.js';
import { asTagwireError, isUnreadable, type TagwireError } from '../core/errors.js';
import { withOutput } from '../core/output.js';
import { Source } from '../core/source.js';
import { readCbor, withoutOffset } from './convert.js';
import type { Format, FormatName } from './format.js';
import { withHint } from './hints.js';
import type { Mode } from './mode.js';
import { checkOptions, modeOf, type ReadOptions } from './options.js';
import { FORMATS } from './table.js';
import { resolveCharset } from './text/charset.js';

export interface ValidateOptions extends ReadOptions {
  /** Default `cbor`. */
  readonly from?: FormatName;
}

export interface Verdict {
  readonly valid: boolean;
  /** Whether the input could be read to its end. */
  readonly wellFormed: boolean;
  /** At most 100. One that stops the reading comes first, the others in the order of the input. */
  readonly errors: readonly TagwireError[];
}

const MAX_ERRORS = 100;

export function judge(input: Source, from: Format, mode: Mode, charset: string | undefined): Verdict {
  const errors = withOutput(mode.limits, (scratch) => {
    try {
      const faults = findFaults(readCbor(input, from, mode, charset, scratch), mode, Infinity, MAX_ERRORS);
      return from.spellsCbor ? faults : faults.map(withoutOffset);
    } catch (caught) {
      return [asTagwireError(caught)];
    }
  });
  const [first] = errors;
  if (first === undefined) return { valid: true, wellFormed: true, errors };
  const wellFormed = !isUnreadable(first) && first.code !== 'too-deep';
  return { valid: false, wellFormed, errors: errors.with(0, withHint(first, input, from, mode)) };
}

/** Checks well-formedness, UTF-8, repeated keys and the content of known tags. */
export function validate(input: Uint8Array, options: ValidateOptions = {}): Verdict {
  checkOptions(options, []);
  const from = FORMATS[options.from ?? 'cbor'];
  const charset = options.charset === undefined ? undefined : resolveCharset(options.charset);
  return judge(Source.of(input), from, modeOf(options, from), charset);
}
