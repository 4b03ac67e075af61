import { type Output, withOutput } from '../buffers/output.js';
import type { Source } from '../buffers/source.js';
import type { Limits } from '../limits.js';
import { writeEncoded } from '../text/base-encoding.js';
import { BaseEncoding, Char } from '../text/constants.js';
import { escapeControls } from '../text/escape.js';
import { Info, Kind } from '../wire/constants.js';
import { QUIET_NAN, shortestFloatInfo } from '../wire/float.js';
import { shortestInfo } from '../wire/head.js';
import { bignumValue, isBignumTag } from '../wire/integer.js';
import { simpleName } from '../wire/kinds.js';
import { Scanner } from '../wire/scanner.js';
import { floatText } from './float-text.js';
import { hexText, utf8Text } from '#platform/bytes';

/**
 * The item at `offset` by value, without encoding indicators: the name of a key in JSON and in paths.
 * It stops early once the output has passed `maxBytes`.
 */
export function writeName(
  source: Source,
  offset: number,
  limits: Limits,
  output: Output,
  maxBytes = Infinity,
): Output {
  const scanner = new Scanner(source.range(offset), limits);
  do {
    if (scanner.next() !== Kind.End) writeSeparator(scanner, output);
    writeStep(scanner, output, false);
  } while (scanner.depth > 0 && output.position <= maxBytes);
  return output;
}

/** The same as a string. Without `maxBytes`, the item must be known to be small enough for one. */
export function diagnosticName(source: Source, offset: number, limits: Limits, maxBytes?: number): string {
  return withOutput(limits, (output) =>
    utf8Text(writeName(source, offset, limits, output, maxBytes).written()),
  );
}

export function writeSeparator(scanner: Scanner, output: Output): void {
  if (scanner.index > 0) output.ascii(scanner.parent === Kind.Map && !scanner.isKey ? ': ' : ', ');
}

/**
 * Writes the scanner's current step in diagnostic notation. With `isExact`, an encoding indicator marks
 * whatever is not in preferred serialization. A bignum is read to its end.
 */
export function writeStep(scanner: Scanner, output: Output, isExact: boolean): void {
  switch (scanner.kind) {
    case Kind.Unsigned:
    case Kind.Negative:
      output.ascii(String(scanner.integer()) + headIndicator(scanner, isExact));
      break;
    case Kind.Bytes:
    case Kind.Text:
      if (scanner.isIndefinite && isExact) writeChunks(scanner, output);
      else writeString(scanner, output, isExact);
      break;
    case Kind.Array:
    case Kind.Map: {
      const indicator = headIndicator(scanner, isExact);
      output.ascii((scanner.kind === Kind.Map ? '{' : '[') + (indicator && `${indicator} `));
      break;
    }
    case Kind.Tag:
      output.ascii(
        readPreferredBignum(scanner) ?? `${scanner.exactArgument()}${headIndicator(scanner, isExact)}(`,
      );
      break;
    case Kind.Float:
      output.ascii(floatNotation(scanner, isExact));
      break;
    case Kind.Simple:
      output.ascii(simpleName(scanner.argument));
      break;
    default:
      if (scanner.closed === Kind.Tag) output.byte(Char.CloseParen);
      else output.byte(scanner.closed === Kind.Map ? Char.CloseBrace : Char.CloseBracket);
  }
}

export function headIndicator(scanner: Scanner, isExact: boolean): string {
  if (!isExact || scanner.info === shortestInfo(scanner.argument)) return '';
  return scanner.isIndefinite ? '_' : `_${scanner.info - Info.OneByte}`;
}

export function quoteText(text: string): string {
  return escapeControls(JSON.stringify(text));
}

export function floatNotation(scanner: Scanner, isExact: boolean): string {
  const value = scanner.float();
  if (typeof value === 'bigint' && value !== QUIET_NAN) {
    return `float'${hexText(scanner.source.buffer(scanner.offset + 1, scanner.position))}'`;
  }
  const digits = typeof value === 'bigint' ? 'NaN' : floatText(value);
  const text = digits.includes('.') ? digits : digits.replace('e', '.0e');
  return isExact && scanner.info !== shortestFloatInfo(value)
    ? `${text}_${scanner.info - Info.OneByte}`
    : text;
}

function writeString(scanner: Scanner, output: Output, isExact: boolean): void {
  if (scanner.kind === Kind.Text && scanner.holdsUtf8()) {
    output.utf8(quoteText(utf8Text(scanner.payload())));
  } else {
    output.ascii(scanner.kind === Kind.Text ? `"" + h'` : "h'");
    if (scanner.isIndefinite) output.ascii(hexText(scanner.payload()));
    else writeEncoded(output, scanner.source, scanner.contentStart, scanner.position, BaseEncoding.LowerHex);
    output.byte(Char.Apostrophe);
  }
  output.ascii(headIndicator(scanner, isExact));
}

function writeChunks(scanner: Scanner, output: Output): void {
  const chunks = scanner.chunks();
  if (chunks.isDone) {
    output.ascii(scanner.kind === Kind.Text ? '""_' : "''_");
    return;
  }
  output.ascii('(_ ');
  while (!chunks.isDone) {
    chunks.next();
    writeSeparator(chunks, output);
    writeString(chunks, output, true);
  }
  output.byte(Char.CloseParen);
}

/** Only a bignum that its digits would encode to again is shown as digits. */
export function readPreferredBignum(scanner: Scanner): string | undefined {
  const { source, limits, position } = scanner;
  const tag = scanner.argument;
  if (!isBignumTag(tag) || scanner.info !== tag || source.at(position) >> 5 !== Kind.Bytes) return undefined;
  const content = new Scanner(source.range(position), limits);
  content.next();
  const length = content.argument;
  if (content.info !== shortestInfo(length) || length <= 8 || length > limits.maxIntegerBytes)
    return undefined;
  if (source.at(content.contentStart) === 0) return undefined;
  scanner.next();
  scanner.next();
  return String(bignumValue(tag, content.payload()));
}
