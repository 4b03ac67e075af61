import { findFaults, locate } from '../core/check.js';
import { asTagwireError, isUnreadable, type TagwireError, withoutOffset } from '../core/errors.js';
import { withOutput } from '../core/output.js';
import type { ProfileName } from '../core/profiles/table.js';
import { findViolations } from '../core/profiles/violations.js';
import { Source } from '../core/source.js';
import { type Conversion, readCbor } from './convert.js';
import type { FormatName } from './format.js';
import { withHint } from './hints.js';
import { checkOptions, modeOf, type ReadOptions } from './options.js';
import { FORMATS } from './table.js';
import { resolveCharset } from './text/charset.js';

export interface ValidateOptions extends ReadOptions {
  /** Default `cbor`. */
  readonly from?: FormatName;
  /** A deterministic profile that the CBOR must meet. */
  readonly profile?: ProfileName;
}

export interface Verdict {
  readonly valid: boolean;
  /** Whether the input could be read to its end. */
  readonly wellFormed: boolean;
  /** At most 100. One that stops the reading comes first, then the others in the order of the input, then a profile's. */
  readonly errors: readonly TagwireError[];
}

const MAX_ERRORS = 100;

function stopsReading(error: TagwireError): boolean {
  return isUnreadable(error) || error.code === 'too-deep';
}

/** A further check of CBOR that is known to be readable, with valid text. */
export type Examine = (cbor: Source, maxErrors: number, reading: Reading, hasTags: boolean) => TagwireError[];

type Reading = Omit<Conversion, 'to'>;

function findAllFaults(
  cbor: Source,
  reading: Reading,
  maxErrors: number,
  examine: Examine | undefined,
): TagwireError[] {
  const { mode } = reading;
  let hasTags = false;
  const faults = findFaults(cbor, mode, Infinity, maxErrors, () => (hasTags = true));
  if (faults.some(stopsReading)) return faults;
  if (mode.profile !== undefined)
    faults.push(
      ...locate(findViolations(cbor, mode.limits, mode.profile, maxErrors - faults.length), cbor, mode),
    );
  if (
    examine !== undefined &&
    faults.length < maxErrors &&
    !faults.some(({ code }) => code === 'invalid-utf8')
  )
    faults.push(...examine(cbor, maxErrors - faults.length, reading, hasTags));
  return faults;
}

export function judge(input: Source, reading: Reading, examine?: Examine, maxErrors = MAX_ERRORS): Verdict {
  const { from, mode, charset } = reading;
  const errors = withOutput(mode.limits, (scratch) => {
    try {
      const faults = findAllFaults(
        readCbor(input, from, mode, charset, scratch),
        reading,
        maxErrors,
        examine,
      );
      return from.spellsCbor ? faults : faults.map(withoutOffset);
    } catch (caught) {
      return [asTagwireError(caught)];
    }
  });
  const [first] = errors;
  if (first === undefined) return { valid: true, wellFormed: true, errors };
  return {
    valid: false,
    wellFormed: !stopsReading(first),
    errors: errors.with(0, withHint(first, input, from, mode)),
  };
}

/** Checks well-formedness, UTF-8, repeated keys and the content of known tags. */
export function validate(input: Uint8Array, options: ValidateOptions = {}): Verdict {
  return judgeBytes(input, options);
}

export function judgeBytes(input: Uint8Array, options: ValidateOptions, examine?: Examine): Verdict {
  checkOptions(options, []);
  const from = FORMATS[options.from ?? 'cbor'];
  const charset = options.charset === undefined ? undefined : resolveCharset(options.charset);
  return judge(Source.of(input), { from, mode: modeOf(options, from), charset }, examine);
}
