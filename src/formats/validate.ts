import { withOutput } from '../core/buffers/output.js';
import { Source } from '../core/buffers/source.js';
import {
  amend,
  asTagwireError,
  emptyInput,
  isUnreadable,
  TagwireError,
  withoutOffset,
} from '../core/errors.js';
import { checkOptions } from '../core/options/check.js';
import type { ProfileName } from '../core/profiles/table.js';
import { Expansion } from '../core/references/expansion.js';
import { isReferenceTag } from '../core/references/tags.js';
import { tagDefinition } from '../core/tags/registry.js';
import { findErrors } from '../core/validity/check.js';
import { locate } from '../core/validity/structure.js';
import { validateQuickly } from './cbor/check.js';
import { findProfileErrors } from './cbor/profile.js';
import type { Reading } from './convert.js';
import { withReadingHint } from './hints.js';
import { LastOptions } from './last-options.js';
import type { Mode } from './mode.js';
import { FORMAT_OPTIONS, modeOf, type ReadOptions } from './options.js';
import { type Part, partOf } from './part/options.js';
import { withPart } from './part/select.js';
import { readCbor } from './read.js';
import { type FormatName, FORMATS } from './table.js';
import { resolveCharset } from './text/charset.js';
import { type Warning, warningError } from './warnings.js';

/** How the input is read, and what else it must meet. */
export interface ValidateOptions extends ReadOptions {
  /** Default `cbor`. */
  readonly from?: FormatName;
  /** A deterministic profile that the CBOR must meet. */
  readonly profile?: ProfileName;
}

/** Whether an input is valid, and if not, why. */
export interface Verdict {
  readonly valid: boolean;
  /** Whether the input could be read to its end. */
  readonly wellFormed: boolean;
  /** At most 100. One that stops the reading comes first, then the others in the order of the input, then a profile's. */
  readonly errors: readonly TagwireError[];
  /** What was not checked, as with `trailing`. Absent if there is nothing to say. */
  readonly warnings?: readonly TagwireError[];
}

export const MAX_ERRORS = 100;

function stopsReading(error: TagwireError): boolean {
  return isUnreadable(error) || error.code === 'too-deep';
}

/** A further check of CBOR that is known to be readable, with valid text. */
export type Check = (cbor: Source, maxErrors: number, reading: Reading, view: View) => TagwireError[];

/** What the CBOR that a check gets is. Input with references is checked twice: as it was sent, and expanded. */
export interface View {
  readonly hasEnvelopes: boolean;
  /** These are the sender's bytes, which is what a digest covers. */
  readonly isAsSent: boolean;
  /** These are the values that a schema describes. */
  readonly isData: boolean;
}

/** What a verdict needs beyond the checks of the codec. */
export interface Validator {
  readonly check: Check;
  /** Set if it applies a schema, and so cannot do without the expansion. */
  readonly needsValues: boolean;
  /** Hears how places in a part of the input become places in the whole. */
  readonly relocate?: ((locate: (error: TagwireError) => TagwireError) => void) | undefined;
}

const PLAIN_VIEWS = {
  valid: { hasEnvelopes: false, isAsSent: true, isData: true },
  'has-envelopes': { hasEnvelopes: true, isAsSent: true, isData: true },
};
const NO_ERRORS: readonly TagwireError[] = [];

function findAllErrors(
  cbor: Source,
  reading: Reading,
  maxErrors: number,
  validator?: Validator,
): TagwireError[] {
  const verdict = validateQuickly(cbor, reading.mode);
  return verdict === undefined
    ? findErrorsInFull(cbor, reading, maxErrors, validator)
    : findFurtherErrors(cbor, reading, NO_ERRORS, maxErrors, validator, PLAIN_VIEWS[verdict]);
}

function findErrorsInFull(
  cbor: Source,
  reading: Reading,
  maxErrors: number,
  validator?: Validator,
): TagwireError[] {
  const { mode } = reading;
  const seen = { envelopes: false, references: false };
  const errors = findErrors(cbor, mode, Infinity, maxErrors, (tag) => {
    seen.envelopes ||= tagDefinition(tag)?.isEnvelope === true;
    seen.references ||= isReferenceTag(tag);
  });
  const checkFurther = (
    data: Source,
    found: readonly TagwireError[],
    view: Omit<View, 'hasEnvelopes'>,
  ): TagwireError[] =>
    findFurtherErrors(data, reading, found, maxErrors, validator, { ...view, hasEnvelopes: seen.envelopes });
  const asItIs = (more: readonly TagwireError[] = []): TagwireError[] =>
    checkFurther(cbor, [...errors, ...more], { isAsSent: true, isData: true });
  if (!seen.references) return asItIs();

  const needsValues =
    mode.expand === 'always' || (mode.expand !== 'never' && validator?.needsValues === true);
  let expansion: Expansion;
  try {
    expansion = new Expansion(cbor, mode, reading.references);
  } catch (caught) {
    const error = asTagwireError(caught);
    if (error.code === 'cannot-expand' && (needsValues || errors.some(stopsReading))) return [error];
    if (errors.some(stopsReading) || error.code === 'cannot-expand') return asItIs();
    return needsValues ? [...errors, error] : asItIs([error]);
  }
  if (expansion.obstacle !== undefined && needsValues) throw expansion.obstacle;
  if (expansion.obstacle !== undefined || mode.expand === 'never') return asItIs();
  return withOutput(mode.limits, (scratch) => {
    const expanded = expansion.writeTo(scratch);
    const isAsSent = mode.expand === 'always';
    const found = checkFurther(expanded, findErrors(expanded, mode, Infinity, maxErrors), {
      isAsSent,
      isData: true,
    });
    const located = expansion.locate(found);
    return isAsSent ? located : checkFurther(cbor, located, { isAsSent: true, isData: false });
  });
}

/** Adds the errors of the profile and of the validator to those that were `found`. */
function findFurtherErrors(
  cbor: Source,
  reading: Reading,
  found: readonly TagwireError[],
  maxErrors: number,
  validator: Validator | undefined,
  view: View,
): TagwireError[] {
  const { mode } = reading;
  const errors = found.slice(0, maxErrors);
  if (errors.some(stopsReading)) return errors;
  // A profile is a rule for bytes: those of the expansion say nothing about the sender's.
  if (mode.profile !== undefined && view.isAsSent)
    errors.push(
      ...locate(findProfileErrors(cbor, mode, mode.profile, maxErrors - errors.length), cbor, mode),
    );
  if (
    validator !== undefined &&
    errors.length < maxErrors &&
    !errors.some(({ code }) => code === 'invalid-utf8')
  )
    errors.push(...validator.check(cbor, maxErrors - errors.length, reading, view));
  return errors;
}

function findErrorsInText(
  text: Source,
  reading: Reading,
  maxErrors: number,
  validator?: Validator,
): TagwireError[] {
  const { from, mode, charset } = reading;
  return withOutput(mode.limits, (scratch) => {
    const errors = findAllErrors(readCbor(text, from, mode, charset, scratch), reading, maxErrors, validator);
    return from.spellsCbor ? errors : errors.map(withoutOffset);
  });
}

export function validateInput(
  input: Source,
  reading: Reading,
  validator?: Validator,
  maxErrors = MAX_ERRORS,
): Verdict {
  const { from, mode, part } = reading;
  let errors: TagwireError[];
  try {
    if (part !== undefined) return validatePart(input, reading, part, validator, maxErrors);
    if (input.length === 0 && !from.isText && !mode.isSequence) throw emptyInput();
    errors = from.isText
      ? findErrorsInText(input, reading, maxErrors, validator)
      : findAllErrors(input, reading, maxErrors, validator);
  } catch (caught) {
    errors = [asTagwireError(caught)];
  }
  const first = errors[0];
  if (first === undefined) return { valid: true, wellFormed: true, errors };
  return {
    valid: false,
    wellFormed: !stopsReading(first),
    errors: errors.with(0, withReadingHint(first, input, reading)),
  };
}

function validatePart(
  input: Source,
  reading: Reading,
  part: Part,
  validator: Validator | undefined,
  maxErrors: number,
): Verdict {
  return withPart(input, reading, part, ({ cbor, from, locate }) => {
    const verdict = validateInput(cbor, { ...reading, from, part: undefined }, validator, maxErrors);
    validator?.relocate?.(locate);
    // The hints are about how a whole input is sent.
    const errors = verdict.errors.map((error) =>
      locate(isUnreadable(error) ? amend(error, { hint: undefined }) : error),
    );
    return { ...verdict, errors };
  });
}

const NO_OPTIONS: ValidateOptions = Object.freeze({});

const readings = new LastOptions((options: ValidateOptions): Reading => {
  checkOptions(FORMAT_OPTIONS, options);
  const from = FORMATS[options.from ?? 'cbor'];
  const charset = options.charset === undefined ? undefined : resolveCharset(options.charset);
  return { from, mode: modeOf(options, from), charset, part: partOf(options, from) };
});

/**
 * Checks well-formedness, UTF-8, repeated keys and the content of known tags.
 *
 * @example
 * const { valid, errors } = validate(bytes, { profile: 'core' });
 */
export function validate(input: Uint8Array, options: ValidateOptions = NO_OPTIONS): Verdict {
  return validateBytes(input, options);
}

export function validateBytes(input: Uint8Array, options: ValidateOptions, validator?: Validator): Verdict {
  const reading = readings.get(options);
  // Only the choice of a part can give a warning here.
  if (reading.part === undefined) return validateInput(Source.of(input), reading, validator);
  const warnings: Warning[] = [];
  const verdict = heeding(
    validateInput(Source.of(input), { ...reading, warnings }, validator),
    warnings,
    reading.mode,
  );
  if (warnings.length === 0) return verdict;
  return { ...verdict, warnings: warnings.map((each) => new TagwireError(each.code, each.detail, each)) };
}

/** With `warnings=reject`, input that has only a warning is not valid either. */
export function heeding(verdict: Verdict, warnings: readonly Warning[], mode: Mode): Verdict {
  const error = verdict.valid ? warningError(warnings, mode) : undefined;
  return error === undefined ? verdict : { ...verdict, valid: false, errors: [error] };
}
