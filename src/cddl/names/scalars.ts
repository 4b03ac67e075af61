// What a scalar or a name in JSON may stand for in CBOR.
import { type Output, withOutput } from '../../core/buffers/output.js';
import { Source } from '../../core/buffers/source.js';
import { undefinedOnError } from '../../core/errors.js';
import { Tag } from '../../core/tags/registry.js';
import { BaseDecoder, type Digits, digitsOf } from '../../core/text/base-decoding.js';
import { BASE64_ALPHABET, BASE64URL_ALPHABET } from '../../core/text/base-encoding.js';
import { Char } from '../../core/text/constants.js';
import { check } from '../../core/validity/check.js';
import { oneItem } from '../../core/validity/structure.js';
import { Info, Kind, Simple } from '../../core/wire/constants.js';
import { type ExactFloat, narrowerFloats, shortestFloatInfo, writeFloat } from '../../core/wire/float.js';
import { writeHead, writeString } from '../../core/wire/head.js';
import { bytesOfMagnitude, magnitudeOf, parseDecimalInteger, writeInteger } from '../../core/wire/integer.js';
import { parseBytes } from '../../formats/base/text-bytes.js';
import { diag } from '../../formats/diag/format.js';
import { createMode, type Mode } from '../../formats/mode.js';
import type { Item } from '../match/document.js';
import type { Label } from '../model.js';
import { encode, type Encoded, encodeHead } from './encoded.js';
import { utf8Bytes } from '#platform/bytes';

/** How far a scalar may be from what the writer would have written. A level counts only if nothing fits at those before. */
export const enum Leniency {
  None,
  /** `60` for `60.0`, either alphabet of base64, an array for a record. */
  Spelling,
  Rounding,
}

/** An error has a stack trace to collect. */
const STEPS_PER_ERROR = 512;
const STARTS_LIKE_DIAGNOSTIC = /^(?:[[{]|-?\d+[.e]|-?Infinity$|(?:true|false|null|undefined|NaN)$|simple\()/;
const DIGITS: Readonly<Record<Exclude<Mode['bytes'], 'text'>, Digits>> = {
  base64url: digitsOf(BASE64URL_ALPHABET),
  base64: digitsOf(BASE64_ALPHABET),
  hex: digitsOf('0123456789abcdef'),
};

export function encodeLabel(label: Label): Uint8Array {
  return encode((output) => {
    if (typeof label === 'string') writeString(output, Kind.Text, utf8Bytes(label));
    else writeInteger(output, BigInt(label));
  });
}

/** The width in which a float of JSON is written, where the schema asks for at least `leastInfo`. */
export function usualFloatInfo(value: ExactFloat, { forcesDoubles }: Mode, leastInfo = 0): number {
  return forcesDoubles ? Info.EightBytes : Math.max(leastInfo, shortestFloatInfo(value));
}

/** Writes the byte string that would be written as just this text. It gives false if there is none. */
export function writeSpelledBytes(
  { document, offset }: Item,
  output: Output,
  { bytes: spelling }: Mode,
): boolean {
  const start = document.contentOf(offset);
  let end = document.endOf(offset);
  if (spelling === 'text') {
    writeString(output, Kind.Bytes, document.payloadAt(offset));
    return true;
  }
  if (spelling === 'base64') {
    if ((end - start) % 4 !== 0) return false;
    for (let padding = 0; padding < 2 && end > start && document.bytes[end - 1] === Char.Equals; padding++)
      end--;
  }
  document.budget.spend((end - start) >> 4);
  writeHead(
    output,
    Kind.Bytes,
    spelling === 'hex' ? (end - start) >> 1 : Math.floor((3 * (end - start)) / 4),
  );
  const decoder = new BaseDecoder(DIGITS[spelling], output);
  return (
    decoder.read(document.source.range(start, end), start) === end &&
    !decoder.hasLoneDigit &&
    decoder.spare === 0
  );
}

/** What the item may mean where no alternative takes it as it is. */
export function* otherReadings(
  { document, offset }: Item,
  mode: Mode,
  leniency: Leniency,
): Generator<Encoded> {
  const kind = document.kindAt(offset);
  const isLenient = leniency > Leniency.None;
  if (kind === Kind.Simple && document.argumentAt(offset) === Simple.Null)
    yield encodeHead(Kind.Simple, Simple.Undefined);
  if (kind === Kind.Text) {
    const text = document.textAt(offset);
    const integer = mode.quotesBigints ? integerOf(text, mode) : undefined;
    if (integer !== undefined && !Number.isSafeInteger(Number(integer))) yield* integerForms(integer);
    if (!isLenient || mode.bytes === 'text') return;
    const bytes = parseBytes(text, mode.bytes === 'hex' ? 'base16' : mode.bytes);
    if (bytes !== undefined) yield [encodeHead(Kind.Bytes, bytes.length), bytes];
  }
  const number = document.numberAt(offset);
  if (number === undefined) return;
  if (kind === Kind.Float) {
    // A larger one may have been rounded when the JSON was read.
    if (isLenient && Number.isSafeInteger(number)) yield* integerForms(BigInt(number));
    return;
  }
  yield* integerForms(BigInt(number));
  // A float must be the same number, or the one that JavaScript writes with these digits.
  const float = Number(number);
  if (
    isLenient &&
    Number.isFinite(float) &&
    (BigInt(float) === BigInt(number) || String(float) === String(number))
  )
    yield encodeFloat(float, mode);
}

/** The number in the narrower widths of float. */
export function roundings({ document, offset }: Item, mode: Mode): Encoded[] {
  const number = document.numberAt(offset);
  return number === undefined ? [] : narrowerFloats(Number(number)).map((each) => encodeFloat(each, mode));
}

/** The key that a name such as `[1, 2]` is the diagnostic notation of. */
export function keyInNotation({ document, offset }: Item, { limits }: Mode): Uint8Array | undefined {
  if (!STARTS_LIKE_DIAGNOSTIC.test(document.textAt(offset))) return undefined;
  document.budget.spend(STEPS_PER_ERROR);
  return undefinedOnError(() =>
    withOutput(limits, (output) => {
      diag.read(Source.of(document.payloadAt(offset)), output, createMode({ limits }));
      check(output.source(), oneItem(limits));
      return output.copy();
    }),
  );
}

export function integerOf(text: string, { limits }: Mode): bigint | undefined {
  return /^(?:0|-?[1-9]\d*)$/.test(text) ? parseDecimalInteger(text, limits.maxIntegerBytes) : undefined;
}

function encodeFloat(value: number, mode: Mode): Uint8Array {
  return encode((output) => {
    writeFloat(output, value, usualFloatInfo(value, mode));
  });
}

function integerForms(value: bigint): Encoded[] {
  const tag = encodeHead(Kind.Tag, value < 0n ? Tag.NegativeBignum : Tag.PositiveBignum);
  const magnitude = bytesOfMagnitude(magnitudeOf(value));
  return [encodeLabel(value), [tag, encodeHead(Kind.Bytes, magnitude.length), magnitude]];
}
