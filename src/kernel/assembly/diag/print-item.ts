// The notation of one step of a scanner. With `isExact`, an indicator marks whatever is not in preferred serialization.
import { BaseEncoding, Char } from '../../../core/text/constants.js';
import { Info, Initial, Kind, Simple } from '../../../core/wire/constants.js';
import { Option, TagRole } from '../../abi.js';
import { isFiniteBits, isNaNBits, QUIET_NAN, shortestFloatInfo, widenFloat } from '../cbor/float.js';
import { headLength, shortestInfo } from '../cbor/head.js';
import { Scanner } from '../cbor/scanner.js';
import { printBignum } from '../numbers/bignum.js';
import { putFloatText } from '../numbers/print-float.js';
import { putInteger } from '../numbers/print-integer.js';
import { writeAscii, writeByte } from '../output.js';
import { call, decline, has, isBignum, OUTPUT, roleOf } from '../state.js';
import { writeEncoded } from '../text/base-encoding.js';
import { writeEscapedForTerminal } from '../text/escape.js';

/**
 * Prints the next item by value, which is the name of a key in JSON.
 * Returns whether it holds a float, a map or a bignum: those can be equal and yet have different names.
 */
export function printNotation(item: Scanner): bool {
  let hasTwoNames = false;
  do {
    OUTPUT.checkRoom(call.out);
    const kind = item.next();
    const role = kind === Kind.Tag ? roleOf(item.argument) : TagRole.None;
    if (kind === Kind.Float || kind === Kind.Map || isBignum(role)) hasTwoNames = true;
    if (role === TagRole.Reference && has(Option.DeclineReferences)) decline();
    if (kind !== Kind.End) writeSeparator(item);
    writeStep(item, false);
  } while (item.depth > 0);
  return hasTwoNames;
}

function writeSeparator(item: Scanner): void {
  if (item.index === 0) return;
  writeByte(item.parent.kind === Kind.Map && !item.isKey ? Char.Colon : Char.Comma);
  writeByte(Char.Space);
}

/** A bignum is read to its end. Only strings and floats heed `isExact`. */
export function writeStep(item: Scanner, isExact: bool): void {
  const kind = item.kind;
  if (kind <= Kind.Negative) {
    call.out = putInteger(call.out, item.argument, kind === Kind.Negative);
  } else if (kind <= Kind.Text) {
    if (item.isIndefinite && isExact) writeChunks(item);
    else writeString(item, isExact);
  } else if (kind <= Kind.Map) {
    writeByte(kind === Kind.Map ? Char.OpenBrace : Char.OpenBracket);
  } else if (kind === Kind.Tag) {
    if (isPreferredBignum(item)) writePreferredBignum(item);
    else writeTag(item);
  } else if (kind === Kind.Simple) {
    writeSimple(i32(item.argument));
  } else if (kind === Kind.Float) {
    writeFloat(item.offset, item.argument, item.info, isExact);
  } else if (item.closed.kind === Kind.Tag) {
    writeByte(Char.CloseParen);
  } else {
    writeByte(item.closed.kind === Kind.Map ? Char.CloseBrace : Char.CloseBracket);
  }
}

export function putIndicator(at: usize, info: i32): usize {
  store<u16>(at, Char.Underscore | ((Char.Zero + info - Info.OneByte) << 8));
  return at + (info === Info.Indefinite ? 1 : 2);
}

function writeTag(item: Scanner): void {
  call.out = putInteger(call.out, item.argument, false);
  writeByte(Char.OpenParen);
}

export function writeSimple(value: i32): void {
  if (value === Simple.False) writeAscii('false');
  else if (value === Simple.True) writeAscii('true');
  else if (value === Simple.Null) writeAscii('null');
  else if (value === Simple.Undefined) writeAscii('undefined');
  else {
    writeAscii('simple(');
    call.out = putInteger(call.out, value, false);
    writeByte(Char.CloseParen);
  }
}

/** For the infinities and the usual NaN. */
export function writeNonFinite(bits: u64): void {
  writeAscii(bits === QUIET_NAN ? 'NaN' : i64(bits) < 0 ? '-Infinity' : 'Infinity');
}

export function writeFloat(offset: usize, argument: u64, info: i32, isExact: bool): void {
  const bits = widenFloat(argument, info);
  if (isNaNBits(bits) && bits !== QUIET_NAN) {
    writeAscii("float'");
    writeEncoded(offset + 1, headLength(info) - 1, BaseEncoding.LowerHex);
    writeByte(Char.Apostrophe);
    return;
  }
  if (isFiniteBits(bits)) call.out = putFloatText(call.out, bits, true);
  else writeNonFinite(bits);
  if (isExact && info !== shortestFloatInfo(bits)) call.out = putIndicator(call.out, info);
}

function writeString(item: Scanner, isExact: bool): void {
  const start = item.payload();
  if (item.kind === Kind.Text) {
    if (item.isIndefinite && !item.holdsUtf8()) decline();
    writeByte(Char.Quote);
    writeEscapedForTerminal(start, start + usize(item.argument));
    writeByte(Char.Quote);
  } else {
    writeAscii("h'");
    writeEncoded(start, usize(item.argument), BaseEncoding.LowerHex);
    writeByte(Char.Apostrophe);
  }
  if (isExact && item.info !== shortestInfo(item.argument)) call.out = putIndicator(call.out, item.info);
}

function writeChunks(item: Scanner): void {
  const chunks = item.chunks();
  if (chunks.isDone) {
    writeAscii(item.kind === Kind.Text ? '""_' : "''_");
    return;
  }
  writeAscii('(_ ');
  while (!chunks.isDone) {
    OUTPUT.checkRoom(call.out);
    chunks.next();
    writeSeparator(chunks);
    writeString(chunks, true);
  }
  writeByte(Char.CloseParen);
}

/** Only a bignum that its digits would encode to again is shown as digits. */
export function isPreferredBignum(tag: Scanner): bool {
  if (!isBignum(roleOf(tag.argument))) return false;
  if (u64(tag.info) !== tag.argument || load<u8>(tag.position) >> 5 !== Kind.Bytes) return false;
  const content = tag.inner(tag.position, tag.end, 0);
  content.next();
  const length = content.argument;
  const isShortest = (load<u8>(tag.position) & Initial.InfoMask) === shortestInfo(length);
  return (
    isShortest && length > 8 && length <= u64(call.maxIntegerBytes) && load<u8>(content.contentStart) !== 0
  );
}

export function writePreferredBignum(item: Scanner): void {
  const isNegative = roleOf(item.argument) === TagRole.NegativeBignum;
  item.next();
  printBignum(item.contentStart, item.position, isNegative);
  item.next();
}
