import { withOutput } from '../core/buffers/output.js';
import type { Source } from '../core/buffers/source.js';
import { amend, asTagwireError, isUnreadable, type TagwireError, undefinedOnError } from '../core/errors.js';
import { hexValue } from '../core/text/ascii.js';
import { Char } from '../core/text/constants.js';
import { findErrors } from '../core/validity/check.js';
import { isSurelyReadable } from './cbor/check.js';
import type { Reading } from './convert.js';
import type { Format } from './format.js';
import { framingHint } from './framing-hint.js';
import { isPlainHex } from './hex/detection.js';
import { createMode, type Mode } from './mode.js';
import { readCbor } from './read.js';
import { FORMATS } from './table.js';
import { isPrintableText, printableStart } from './text/printable.js';
import { includesBytes, latin1Text, utf8Bytes } from '#platform/bytes';

const REPLACEMENT_CHARACTER = utf8Bytes('\ufffd');
/** One line from the middle of a dump cannot be told from plain hex. */
const LONE_OFFSET = /^\s*[\da-f]{3,15}0(?::\s|\s\s)\s*[\da-f]{2}/i;

/** Why the input is not well-formed in a format, or undefined if it is. `read` gives the CBOR that it holds. */
export function whyUnreadable(
  input: Source,
  format: Format,
  mode: Mode,
  charset?: string,
  read: typeof readCbor = readCbor,
): TagwireError | undefined {
  const lenient = createMode({ ...mode, keepsDuplicates: true, checksSyntaxOnly: true });
  return withOutput(mode.limits, (scratch) => {
    let error: TagwireError | undefined;
    try {
      const cbor = read(input, format, lenient, charset, scratch);
      if (!format.checksWhileReading && !isSurelyReadable(cbor, lenient))
        [error] = findErrors(cbor, lenient, 0, 1);
    } catch (caught) {
      error = asTagwireError(caught);
      // Text that cannot even be decoded.
      if (error.code === 'invalid-utf8') return error;
    }
    return error !== undefined && isUnreadable(error) ? error : undefined;
  });
}

/** A CAR file starts with the length of its header, and then a map of the roots and the version. */
export function carHint(input: Source): string | undefined {
  const start = latin1Text(input.buffer(input.start, Math.min(input.start + 16, input.end)));
  return /^[\x80-\xff]{0,3}[^\x80-\xff](?:\xa2eroots|[\xa1\xa2]gversion)/.test(start)
    ? 'The input is a CAR file, an archive of IPLD blocks. Take a block out with a CAR tool, and send that.'
    : undefined;
}

export function pemHint(start: string | undefined): string | undefined {
  return /^\s*-----BEGIN /m.test(start ?? '')
    ? 'To read a key or a certificate in PEM, use tagwire keys convert, or the route /keys/convert.'
    : undefined;
}

/** Without offsets, the 16-bit words of od look like plain hex. */
export function swappedHint(input: Source, { limits }: Mode): string | undefined {
  if (!/^\s*(?:[\da-f]{4}\s+)+[\da-f]{0,4}$/.test(printableStart(input) ?? '')) return undefined;
  const single = createMode({ limits });
  return withOutput(limits, (scratch) => {
    const bytes = undefinedOnError(() => readCbor(input, FORMATS.hex, single, undefined, scratch));
    if (bytes === undefined || bytes.length % 2 !== 0) return undefined;
    const { view } = bytes;
    for (let at = bytes.start; at < bytes.end; at += 2) view.setUint16(at, view.getUint16(at), true);
    const isPadded = bytes.buffer().at(-1) === 0;
    const readings = isPadded ? [bytes, bytes.range(bytes.start, bytes.end - 1)] : [bytes];
    return readings.some((reading) => whyUnreadable(reading, FORMATS.cbor, single) === undefined)
      ? 'The two bytes of each group seem to be swapped, as od -x prints them. Use od -t x1 or xxd.'
      : undefined;
  });
}

/** A hint that holds whatever the format was meant to be. */
function damageHint(input: Source): string | undefined {
  const bytes = input.buffer();
  if (bytes[0] === 0x1f && bytes[1] === 0x8b) {
    return 'The input is gzip data. Unpack it, or send it with Content-Encoding: gzip.';
  }
  if (includesBytes(bytes, REPLACEMENT_CHARACTER)) {
    return 'The input holds ef bf bd, the replacement character: a text decoder may have damaged it. Handle CBOR as bytes, never as a string.';
  }
  return undefined;
}

/** A hint about the bytes of CBOR, which the input is or spells. */
function bytesHint(error: TagwireError, input: Source, format: Format, mode: Mode): string | undefined {
  return withOutput(mode.limits, (scratch) => {
    const bytes = undefinedOnError(() => readCbor(input, format, mode, undefined, scratch));
    if (bytes === undefined) return undefined;
    const isDamaged = includesBytes(bytes.buffer(), REPLACEMENT_CHARACTER);
    return (
      carHint(bytes) ??
      (isUnreadable(error) ? framingHint(bytes, mode) : undefined) ??
      (isDamaged ? damageHint(bytes) : undefined)
    );
  });
}

/** `withHint` for the error of a whole reading. An error in a part gets its hint where the part is taken. */
export function withReadingHint(
  error: TagwireError,
  input: Source,
  { from, mode, part }: Reading,
): TagwireError {
  return part === undefined || error.code === 'duplicate-key' ? withHint(error, input, from, mode) : error;
}

/** Adds a hint if the input looks like a known mistake. */
export function withHint(error: TagwireError, input: Source, format: Format, mode: Mode): TagwireError {
  if (error.hint !== undefined || error.code === 'empty-body') return error;
  if (error.code === 'duplicate-key')
    return amend(error, { hint: 'duplicates=keep lets repeated keys through.' });
  if (!isUnreadable(error) && error.code !== 'invalid-utf8') return error;
  return amend(error, { hint: guess(error, input, format, mode) });
}

function guess(error: TagwireError, input: Source, format: Format, mode: Mode): string | undefined {
  const single = createMode({ limits: mode.limits });
  const fits = (other: Format, as: Mode = single): boolean => whyUnreadable(input, other, as) === undefined;
  const known =
    carHint(input) ??
    pemHint(printableStart(input)) ??
    (isUnreadable(error) ? otherFormatHint(error, input, format, fits) : undefined) ??
    (format === FORMATS.hex ? swappedHint(input, mode) : undefined);
  if (known !== undefined) return known;
  const damage = (format.spellsCbor ? bytesHint(error, input, format, mode) : undefined) ?? damageHint(input);
  if (damage !== undefined) return damage;
  const sequence = createMode({ ...single, isSequence: true });
  if (!format.isText && isUnreadable(error)) {
    if (!isDigits(input) && fits(FORMATS.ndjson, sequence))
      return 'The input looks like ndjson, not CBOR. Use from=ndjson.';
    if (input.buffer().every((byte) => hexValue(byte) >= 0 || byte <= Char.Space) && input.length > 4) {
      return 'The input looks like hex text, not binary CBOR. Use from=hex.';
    }
  }
  if (
    error.code === 'trailing-bytes' &&
    format === FORMATS.hex &&
    LONE_OFFSET.test(printableStart(input) ?? '')
  )
    return 'If the first number is an offset that was taken for data, remove it.';
  // Nearly any text is a well-formed sequence of CBOR items.
  if (
    error.code === 'trailing-bytes' &&
    (format.isText || !isPrintableText(input)) &&
    fits(format, sequence)
  ) {
    return 'The bytes form a sequence of items. Use seq=true to read them all.';
  }
  if (format === FORMATS.ndjson && error.code === 'syntax') return strippedHint(input);
  return format.isText || error.code !== 'truncated' ? undefined : strippedHint(input);
}

function otherFormatHint(
  error: TagwireError,
  input: Source,
  format: Format,
  fits: (other: Format) => boolean,
): string | undefined {
  const { hex, bytes, json, base64, cbor } = FORMATS;
  const start = printableStart(input) ?? '';
  const isHexMeant = !hex.detection!.isOtherMeant!(start);
  const isSpelling = format.isText && format.spellsCbor;
  // A list or a string that was read as bytes is damaged CBOR, though it is also JSON.
  if (isSpelling && error.line === undefined && (format === bytes || !isHexMeant)) return undefined;
  // Plain JSON would keep the wrappers of typed JSON and DAG-JSON as objects.
  const hasWrappers = format === FORMATS['typed-json'] || format === FORMATS['dag-json'];
  // A damaged spelling of bytes may also be a number or a string.
  const isScalar = isSpelling ? !/^\s*[[{]/.test(start) : !format.isText && isDigits(input);
  const others = [...(isHexMeant ? [hex] : []), ...(hasWrappers || isScalar ? [] : [json])];
  // Damaged hex is base64 too, and as that it may be well-formed by chance.
  if (!isDigits(input) && (format !== hex || !isPlainHex(start))) others.push(base64);
  // A few letters are often well-formed CBOR by chance.
  if (input.at(input.start) > Char.Delete && format !== FORMATS['cbor-seq']) others.push(cbor);
  const firstThatFits = (formats: Format[]): Format | undefined =>
    formats.find((other) => other !== format && fits(other));
  const usual = firstThatFits(others);
  const literal = hasWrappers || isPlainHex(start) ? undefined : firstThatFits([bytes, hex]);
  const meant = usual === undefined || (usual === json && isSpelling) ? (literal ?? usual) : usual;
  if (meant === undefined) return undefined;
  const alternative =
    meant === json && literal !== undefined ? `, or from=${literal.name} if it spells the bytes of CBOR` : '';
  return `The input looks like ${meant.name}, not ${format.name}. Use from=${meant.name}${alternative}.`;
}

/** So many digits are likelier damaged hex than anything else. */
function isDigits(input: Source): boolean {
  return /^\s*\d[\de]{4,}\s*$/i.test(printableStart(input) ?? '');
}

/** `curl -d @file` drops line breaks and zero bytes, so their absence is a sign of it. */
function strippedHint(input: Source): string | undefined {
  const bytes = input.buffer();
  if ([0, Char.LineFeed, Char.Return].some((byte) => bytes.includes(byte))) return undefined;
  return 'If this was sent with curl -d, use --data-binary: -d drops the bytes 00, 0a and 0d.';
}
