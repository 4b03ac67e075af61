import { type Static, type TSchema, type TUnsafe, Type } from 'typebox';
import { checkOptions } from '../../core/options/check.js';
import { ANY, oneOf, wholeNumber } from '../../core/options/declare.js';
import { isBuiltIn, isBytes } from '../../core/realms.js';
import { TagNumber } from '../../core/tags/numbers.js';
import { type Instant, nearestDate, parseDateTime } from '../../core/text/date-time.js';
import { uuidText } from '../../core/text/uuid.js';
import type { CborElement } from '../../element/kinds.js';
import {
  BYTES_ENCODINGS,
  type BytesEncoding,
  parseBytes,
  spellBytes,
} from '../../formats/base/text-bytes.js';
import type { Dialect } from '../options.js';
import { type Annotations, isAnnotation, withKeywords } from '../schema/annotations.js';
import { type Schema, SPECIAL, specialOf } from '../schema/special.js';
import type { ByteString } from '../value-types.js';
import { Convert, Custom, special } from './custom.js';
import { hexBytes } from '#platform/bytes';

/** The options of `Serial.Bytes`, beside the annotations of any schema. */
export interface BytesOptions extends Annotations {
  /** How text spells the bytes in a format that has none. Default `base64url`. */
  readonly contentEncoding?: BytesEncoding;
  /** `signed` is an array of numbers from -128 to 127. Default: the format's `bytes` option. */
  readonly as?: 'string' | 'signed';
  readonly minBytes?: number;
  readonly maxBytes?: number;
}

const BYTES_OPTIONS = {
  contentEncoding: oneOf(BYTES_ENCODINGS),
  as: oneOf(['string', 'signed']),
  minBytes: wholeNumber(0),
  maxBytes: wholeNumber(0),
  $id: ANY,
};

const UUID_BYTES = 16;
const UUID_TEXT = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;

/** A union of one puts the caller's tags outside this one. */
const underTag = (tag: number, content: TSchema): Schema => ({
  anyOf: [withKeywords(content, { 'x-cbor': { tags: [tag] } })],
});

/** The conversion, which also reads a form that other encoders write. */
function alsoReading<Value>(conversion: TUnsafe<Value>, alsoRead: Schema): TUnsafe<Value> {
  return withKeywords(conversion, { [SPECIAL]: { ...specialOf(conversion), alsoRead } });
}

/**
 * A Uint8Array: a byte string where the format has those, else text.
 *
 * @example
 * const Key = Type.Object({ id: Serial.Bytes({ maxBytes: 8 }) });
 */
export function Bytes(options: BytesOptions = {}): TUnsafe<ByteString> {
  const own = Object.entries(options).filter(([name, value]) => !isAnnotation(name) && value !== Infinity);
  checkOptions(BYTES_OPTIONS, Object.fromEntries(own));
  const { contentEncoding = 'base64url', as, minBytes = 0, maxBytes = Infinity, ...annotations } = options;
  const resolve = ({ capabilities, bytes }: Dialect): TSchema => {
    if ((as ?? bytes) === 'signed') return signedBytes(minBytes, maxBytes);
    if (capabilities.nativeBytes) return special({ kind: 'bytes', minBytes, maxBytes }, {});
    return spelledBytes(contentEncoding, minBytes, maxBytes);
  };
  const documented =
    as === 'signed' ? { ...signedBytes(minBytes, maxBytes) } : { type: 'string', contentEncoding };
  return special(
    { kind: 'custom', resolve: (dialect) => resolve(dialect) as Schema },
    { ...documented, ...annotations },
  );
}

function signedBytes(minItems: number, maxItems: number): TUnsafe<Uint8Array> {
  const bounds = { minItems, ...(maxItems < Infinity && { maxItems }) };
  return Convert(Type.Array(Type.Integer({ minimum: -128, maximum: 127 }), bounds), {
    is: isBytes,
    encode: (bytes: Uint8Array) => [...new Int8Array(bytes.buffer, bytes.byteOffset, bytes.length)],
    decode: (numbers) => Uint8Array.from(numbers),
  });
}

function spelledBytes(encoding: BytesEncoding, minBytes: number, maxBytes: number): TUnsafe<Uint8Array> {
  const sized = (bytes: Uint8Array | undefined): Uint8Array => {
    if (bytes === undefined) throw new Error(`Expected ${encoding} text, but found other text.`);
    if (bytes.length >= minBytes && bytes.length <= maxBytes) return bytes;
    throw new Error(
      `Expected ${bytes.length < minBytes ? `at least ${minBytes}` : `at most ${maxBytes}`} bytes, but found ${bytes.length}.`,
    );
  };
  return Convert(Type.String(), {
    is: isBytes,
    encode: (bytes: Uint8Array) => spellBytes(sized(bytes), encoding),
    decode: (text) => new Uint8Array(sized(parseBytes(text, encoding))),
  });
}

/** A UUID as lower-case text. It is written as 16 bytes where the format has those and people do not read it. */
export function Uuid(annotations: Annotations = {}): TUnsafe<string> {
  const is = (value: unknown): boolean => typeof value === 'string' && UUID_TEXT.test(value);
  const lowerCase = (text: string): string => text.toLowerCase();
  const asText = Convert(Type.String({ format: 'uuid' }), { is, encode: lowerCase, decode: lowerCase });
  const bytes = Bytes({ as: 'string', minBytes: UUID_BYTES, maxBytes: UUID_BYTES });
  const asBytes = Convert(bytes, {
    is,
    encode: (text: string): Uint8Array => hexBytes(text.replaceAll('-', '')),
    decode: uuidText,
  });
  const orTagged = alsoReading(asBytes, underTag(TagNumber.Uuid, bytes));
  const documented = { type: 'string', format: 'uuid', ...annotations };
  return Custom(
    ({ nativeBytes, humanReadable, tags }) =>
      !nativeBytes || humanReadable ? asText : tags ? orTagged : asBytes,
    documented,
  );
}

function isDate(value: unknown): boolean {
  return isBuiltIn(value, 'Date') && !Number.isNaN(value.getTime());
}

function dateAt(time: Instant | number): Date {
  const date = nearestDate(time);
  if (date !== undefined) return date;
  throw new Error('The time is outside what a Date holds.');
}

function parseDate(text: string): Date {
  const instant = parseDateTime(text.toUpperCase());
  if (instant === undefined) throw new Error('The text is not an RFC 3339 date and time.');
  return dateAt(instant);
}

function printDate(date: Date): string {
  const text = date.toISOString();
  if (/^\d/.test(text)) return text;
  throw new Error('RFC 3339 has only the years 0 to 9999.');
}

/** A Date: RFC 3339 text for people, else seconds since 1970 under tag 1. Reading rounds to the millisecond. */
export function DateTime(annotations: Annotations = {}): TUnsafe<Date> {
  const asText = Convert(Type.String(), { is: isDate, encode: printDate, decode: parseDate });
  const seconds = underTag(TagNumber.EpochTime, Type.Union([Type.Integer(), Type.Number()]));
  const asSeconds = Convert(Type.Unsafe<number | string>(seconds), {
    is: isDate,
    encode: (date: Date) => date.getTime() / 1000,
    decode: (time) => (typeof time === 'string' ? parseDate(time) : dateAt(time)),
  });
  const orText = alsoReading(asSeconds, underTag(TagNumber.DateTime, Type.String()));
  const documented = { type: 'string', format: 'date-time', ...annotations };
  return Custom(
    ({ humanReadable, tags }) => (humanReadable ? asText : tags ? orText : asSeconds),
    documented,
  );
}

/** A Map with keys of any type. */
export function MapOf<Key extends TSchema, Value extends TSchema>(
  key: Key,
  value: Value,
  annotations: Annotations = {},
): TUnsafe<Map<Static<Key>, Static<Value>>> {
  return special({ kind: 'map', key: key as Schema, value: value as Schema }, annotations);
}

/** Any CBOR item. The schema's tags go outside the element's own, and come off again on reading. */
export function Element(annotations: Annotations = {}): TUnsafe<CborElement> {
  return special({ kind: 'element' }, annotations);
}
