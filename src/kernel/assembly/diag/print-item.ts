// The notation of one step of a scanner. With `isExact`, an indicator marks whatever is not in preferred serialization.
import { BaseEncoding, Char } from '../../../core/text/constants.js';
import { Info, Initial, Kind, Simple } from '../../../core/wire/constants.js';
import { TagRole } from '../../abi.js';
import { isFiniteBits, isNaNBits, QUIET_NAN, shortestFloatInfo, widenFloat } from '../cbor/float.js';
import { shortestInfo } from '../cbor/head.js';
import { Scanner } from '../cbor/scanner.js';
import { printBignum } from '../numbers/bignum.js';
import { putFloatText } from '../numbers/print-float.js';
import { putInteger } from '../numbers/print-integer.js';
import { writeAscii, writeByte } from '../output.js';
import { call, decline, isBignum, OUTPUT, roleOf } from '../state.js';
import { writeEncoded } from '../text/base-encoding.js';
import { writeEscapedForTerminal } from '../text/escape.js';

export function writeSeparator(item: Scanner): void {
  if (item.index === 0) return;
  writeByte(item.parent.kind === Kind.Map && !item.isKey ? Char.Colon : Char.Comma);
  writeByte(Char.Space);
}

/** A bignum is read to its end. */
export function writeStep(item: Scanner, isExact: bool): void {
  const kind = item.kind;
  if (kind <= Kind.Negative) {
    call.out = putInteger(call.out, item.argument, kind === Kind.Negative);
    if (isExact) writeIndicator(item);
  } else if (kind <= Kind.Text) {
    if (item.isIndefinite && isExact) writeChunks(item);
    else writeString(item, isExact);
  } else if (kind <= Kind.Map) {
    writeByte(kind === Kind.Map ? Char.OpenBrace : Char.OpenBracket);
    if (isExact && writeIndicator(item)) writeByte(Char.Space);
  } else if (kind === Kind.Tag) {
    if (isPreferredBignum(item)) writePreferredBignum(item);
    else writeTag(item, isExact);
  } else if (kind === Kind.Simple) {
    writeSimple(i32(item.argument));
  } else if (kind === Kind.Float) {
    writeFloat(item, isExact);
  } else if (item.closed.kind === Kind.Tag) {
    writeByte(Char.CloseParen);
  } else {
    writeByte(item.closed.kind === Kind.Map ? Char.CloseBrace : Char.CloseBracket);
  }
}

/** Returns whether the head needs one. */
export function writeIndicator(item: Scanner): bool {
  if (item.info === shortestInfo(item.argument)) return false;
  writeByte(Char.Underscore);
  if (!item.isIndefinite) writeByte(Char.Zero + item.info - Info.OneByte);
  return true;
}

function writeTag(item: Scanner, isExact: bool): void {
  call.out = putInteger(call.out, item.argument, false);
  if (isExact) writeIndicator(item);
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

function writeFloat(item: Scanner, isExact: bool): void {
  const bits = widenFloat(item.argument, item.info);
  if (isNaNBits(bits) && bits !== QUIET_NAN) {
    writeAscii("float'");
    writeEncoded(item.offset + 1, item.position - item.offset - 1, BaseEncoding.LowerHex);
    writeByte(Char.Apostrophe);
    return;
  }
  if (isFiniteBits(bits)) call.out = putFloatText(call.out, bits, true);
  else writeNonFinite(bits);
  if (!isExact || item.info === shortestFloatInfo(bits)) return;
  writeByte(Char.Underscore);
  writeByte(Char.Zero + item.info - Info.OneByte);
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
  if (isExact) writeIndicator(item);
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
