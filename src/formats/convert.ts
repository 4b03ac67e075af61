import { Output } from '../core/buffers/output.js';
import type { Source } from '../core/buffers/source.js';
import { asTagwireError, withoutOffset } from '../core/errors.js';
import type { ReferenceContext } from '../core/references/expansion.js';
import { REFERENCE_FOUND } from '../core/references/tags.js';
import type { Outline } from './cbor/check.js';
import { writeInProfile } from './cbor/profile.js';
import type { Format } from './format.js';
import { Loss } from './loss.js';
import type { Mode } from './mode.js';
import type { Part } from './part/options.js';
import { withPart } from './part/select.js';
import { readCbor, readText } from './read.js';
import { checkUpToReference, expandOnDemand } from './references.js';
import type { Warning } from './warnings.js';

/** How to read an input and write its output. */
export interface Conversion {
  readonly from: Format;
  readonly to: Format;
  readonly mode: Mode;
  readonly charset: string | undefined;
  /** The other formats that fit the input, if `from` is a guess. */
  readonly alternatives?: readonly Format[] | undefined;
  readonly references?: ReferenceContext | undefined;
  /** Set if only a part of the input is used. */
  readonly part?: Part | undefined;
  /** Collects what the user should hear of. */
  readonly warnings?: Warning[] | undefined;
}

export type Reading = Omit<Conversion, 'to'>;

/** A step from checked CBOR to valid CBOR. */
export type Rewrite = (cbor: Source, output: Output, mode: Mode, known: KnownFacts) => void;

/** What the steps before a rewrite have found out. */
export interface KnownFacts {
  /** The CBOR before its references were expanded. If it had none, it is the same object. */
  readonly asSent: Source;
  readonly outline: Outline | undefined;
}

/** Whether the values that are used have only JSON's types. */
export function isPlainInput({ from, part }: Reading): boolean {
  return from.isPlain === true && part?.opens !== true;
}

/** Whether one pass does it all, with no CBOR in between. */
export function isDirect({ from, to, mode, part }: Conversion): boolean {
  if (mode.profile !== undefined || part !== undefined) return false;
  if (!from.isText) return to.checksWhileWriting;
  return from.checksWhileReading && !to.isText && to.isSequence === mode.isSequence;
}

/** Converts the input by way of CBOR into an empty output, and returns the losses. */
export function convert(input: Source, output: Output, conversion: Conversion, rewrite?: Rewrite): number {
  if (conversion.part !== undefined) return convertPart(input, output, conversion, conversion.part, rewrite);
  const isOnePass = rewrite === undefined && input.length > 0 && isDirect(conversion);
  const losses =
    (isOnePass ? convertInOnePass(input, output, conversion) : undefined) ??
    convertInSteps(input, output, conversion, rewrite ?? (conversion.mode.profile && applyProfile));
  output.checkSize();
  return losses;
}

function convertPart(
  input: Source,
  output: Output,
  conversion: Conversion,
  part: Part,
  rewrite?: Rewrite,
): number {
  return withPart(input, conversion, part, ({ cbor, from, locate }) => {
    try {
      return convert(cbor, output, { ...conversion, from, part: undefined }, rewrite);
    } catch (caught) {
      throw locate(asTagwireError(caught));
    }
  });
}

/** Gives undefined if the input has references to expand. */
function convertInOnePass(
  input: Source,
  output: Output,
  { from, to, mode, charset }: Conversion,
): number | undefined {
  if (from.isText) {
    readText(input, from, mode, charset, output);
    return Loss.None;
  }
  try {
    return to.write(input, output, mode);
  } catch (caught) {
    if (caught !== REFERENCE_FOUND) throw caught;
    output.position = 0;
    return undefined;
  }
}

function applyProfile(cbor: Source, output: Output, mode: Mode): void {
  writeInProfile(cbor, output, mode, mode.profile!);
}

function convertInSteps(
  input: Source,
  output: Output,
  conversion: Conversion,
  rewrite: Rewrite | undefined,
): number {
  const { from, to, mode, charset } = conversion;
  const read = new Output(mode.limits);
  const rewritten = new Output(mode.limits);
  let keepsOffsets = true;
  try {
    const cbor = readCbor(input, from, mode, charset, read);
    keepsOffsets = from.spellsCbor;
    if (rewrite === undefined) return write(cbor, output, conversion, from.checksWhileReading);
    const isLastStep = !to.isText && to.isSequence === mode.isSequence && mode.expand !== 'always';
    expandOnDemand(cbor, conversion, (data, current) => {
      const outline = from.checksWhileReading ? undefined : checkUpToReference(data, current);
      rewrite(data, isLastStep ? output : rewritten, current.mode, { asSent: cbor, outline });
    });
    if (isLastStep) return Loss.None;
    keepsOffsets = false;
    return write(rewritten.source(), output, conversion, mode.expand !== 'always');
  } catch (caught) {
    throw keepsOffsets ? caught : withoutOffset(asTagwireError(caught));
  } finally {
    read.release();
    rewritten.release();
  }
}

function write(cbor: Source, output: Output, conversion: Conversion, isChecked: boolean): number {
  return expandOnDemand(cbor, conversion, (data, current) => {
    const { to, mode } = current;
    if (!to.checksWhileWriting && (data !== cbor || !isChecked)) checkUpToReference(data, current);
    output.position = 0;
    return to.write(data, output, mode);
  });
}
