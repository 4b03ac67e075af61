import { findFaults, locate } from '../core/validity/check.js';
import { asTagwireError, isUnreadable, type TagwireError, withoutOffset } from '../core/errors.js';
import { withOutput } from '../core/buffers/output.js';
import type { ProfileName } from '../core/profiles/table.js';
import { findViolations } from '../core/profiles/violations.js';
import { Expansion } from '../core/references/expansion.js';
import { isReferenceTag } from '../core/references/tags.js';
import { Source } from '../core/buffers/source.js';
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
export type Examine = (cbor: Source, maxErrors: number, reading: Reading, view: View) => TagwireError[];

/** What the CBOR that is examined is. Input with references is examined twice: as it was sent, and expanded. */
export interface View {
  readonly hasTags: boolean;
  /** These are the sender's bytes, which is what a digest covers. */
  readonly isAsSent: boolean;
  /** These are the values that a schema describes. */
  readonly isData: boolean;
}

/** What a verdict needs beyond the checks of the codec. */
export interface Examiner {
  readonly examine: Examine;
  /** Set if it applies a schema, and so cannot do without the expansion. */
  readonly needsValues: boolean;
}

type Reading = Omit<Conversion, 'to'>;

function findAllFaults(
  cbor: Source,
  reading: Reading,
  maxErrors: number,
  examiner?: Examiner,
): TagwireError[] {
  const { mode } = reading;
  const seen = { tags: false, references: false };
  const faults = findFaults(cbor, mode, Infinity, maxErrors, (tag) => {
    seen.tags = true;
    seen.references ||= isReferenceTag(tag);
  });
  const examineFurther = (
    data: Source,
    found: readonly TagwireError[],
    view: Omit<View, 'hasTags'>,
  ): TagwireError[] =>
    findFurtherFaults(data, reading, found, maxErrors, examiner, { ...view, hasTags: seen.tags });
  const asItIs = (more: readonly TagwireError[] = []): TagwireError[] =>
    examineFurther(cbor, [...faults, ...more], { isAsSent: true, isData: true });
  if (!seen.references) return asItIs();

  const needsValues = mode.expand === 'always' || (mode.expand !== 'never' && examiner?.needsValues === true);
  let expansion: Expansion;
  try {
    expansion = new Expansion(cbor, mode, reading.references);
  } catch (caught) {
    const error = asTagwireError(caught);
    if (error.code === 'cannot-expand' && (needsValues || faults.some(stopsReading))) return [error];
    if (faults.some(stopsReading) || error.code === 'cannot-expand') return asItIs();
    return needsValues ? [...faults, error] : asItIs([error]);
  }
  if (expansion.obstacle !== undefined && needsValues) throw expansion.obstacle;
  if (expansion.obstacle !== undefined || mode.expand === 'never') return asItIs();
  return withOutput(mode.limits, (scratch) => {
    const expanded = expansion.writeTo(scratch);
    const isAsSent = mode.expand === 'always';
    const found = examineFurther(expanded, findFaults(expanded, mode, Infinity, maxErrors), {
      isAsSent,
      isData: true,
    });
    const located = expansion.locate(found);
    return isAsSent ? located : examineFurther(cbor, located, { isAsSent: true, isData: false });
  });
}

/** Adds the faults of the profile and of the examiner to those that were `found`. */
function findFurtherFaults(
  cbor: Source,
  reading: Reading,
  found: readonly TagwireError[],
  maxErrors: number,
  examiner: Examiner | undefined,
  view: View,
): TagwireError[] {
  const { mode } = reading;
  const faults = found.slice(0, maxErrors);
  if (faults.some(stopsReading)) return faults;
  // A profile is a rule for bytes: those of the expansion say nothing about the sender's.
  if (mode.profile !== undefined && view.isAsSent)
    faults.push(
      ...locate(findViolations(cbor, mode.limits, mode.profile, maxErrors - faults.length), cbor, mode),
    );
  if (
    examiner !== undefined &&
    faults.length < maxErrors &&
    !faults.some(({ code }) => code === 'invalid-utf8')
  )
    faults.push(...examiner.examine(cbor, maxErrors - faults.length, reading, view));
  return faults;
}

export function judge(input: Source, reading: Reading, examiner?: Examiner, maxErrors = MAX_ERRORS): Verdict {
  const { from, mode, charset } = reading;
  const errors = withOutput(mode.limits, (scratch) => {
    try {
      const faults = findAllFaults(
        readCbor(input, from, mode, charset, scratch),
        reading,
        maxErrors,
        examiner,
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

export function judgeBytes(input: Uint8Array, options: ValidateOptions, examiner?: Examiner): Verdict {
  checkOptions(options, []);
  const from = FORMATS[options.from ?? 'cbor'];
  const charset = options.charset === undefined ? undefined : resolveCharset(options.charset);
  return judge(Source.of(input), { from, mode: modeOf(options, from), charset }, examiner);
}
