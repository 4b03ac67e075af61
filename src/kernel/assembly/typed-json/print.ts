import { BaseEncoding, Char } from '../../../core/text/constants.js';
import { Kind, Simple } from '../../../core/wire/constants.js';
import { Option } from '../../abi.js';
import { isFiniteBits, isNaNBits, QUIET_NAN, widenFloat } from '../cbor/float.js';
import { scan, Scanner } from '../cbor/scanner.js';
import { isPreferredBignum, writeNonFinite, writePreferredBignum, writeSimple } from '../diag/print-item.js';
import { putFloatText } from '../numbers/print-float.js';
import { isSafeInteger, putInteger } from '../numbers/print-integer.js';
import { writeAscii, writeByte } from '../output.js';
import { call, decline, has, NOTES, OUTPUT } from '../state.js';
import { writeEncoded } from '../text/base-encoding.js';
import { writeEscaped } from '../text/escape.js';
import { isDigit } from '../text/special-bytes.js';

/** How an open level is written. */
const enum Shape {
  Array,
  Object,
  Pairs,
  OuterTag,
  InnerTag,
}

/** Prints checked CBOR that has no repeated key as typed JSON. A sequence becomes one array. */
export function printTypedJson(start: usize): void {
  noteMapsThatNeedPairs(start);
  let needsPairs = NOTES.start;
  if (has(Option.Sequence)) writeByte(Char.OpenBracket);
  for (const item = scan(start, call.inputEnd, call.maxDepth); !item.isDone;) {
    OUTPUT.checkRoom(call.out);
    const kind = item.next();
    if (kind === Kind.End) {
      writeCloser(i32(item.closed.note));
      continue;
    }
    const isTagged = item.parent.kind === Kind.Tag;
    writeSeparator(i32(item.parent.note), item.index);
    if (kind === Kind.Tag && !isPreferredBignum(item)) {
      writeAscii(isTagged ? ',' : '{"$tags":[');
      writeTagNumber(item.argument);
      item.level.note = isTagged ? Shape.InnerTag : Shape.OuterTag;
      continue;
    }
    if (isTagged) writeAscii('],"value":');
    if (kind === Kind.Array) {
      writeByte(Char.OpenBracket);
      item.level.note = Shape.Array;
    } else if (kind === Kind.Map) {
      const isPairs = load<bool>(needsPairs++);
      if (isPairs) writeAscii('{"$map":[');
      else writeByte(Char.OpenBrace);
      item.level.note = isPairs ? Shape.Pairs : Shape.Object;
    } else {
      writeScalar(item);
    }
  }
  if (has(Option.Sequence)) writeByte(Char.CloseBracket);
}

/** One byte for each map, in the order of their heads: whether an object would not keep its keys. */
function noteMapsThatNeedPairs(start: usize): void {
  let next = NOTES.start;
  for (const item = scan(start, call.inputEnd, call.maxDepth); !item.isDone;) {
    const kind = item.next();
    if (kind !== Kind.End && item.isKey && (kind !== Kind.Text || isReserved(item)))
      store<bool>(usize(item.parent.note), true);
    if (kind !== Kind.Map) continue;
    NOTES.checkRoom(next);
    store<bool>(next, false);
    item.level.note = next++;
  }
}

/** A key that starts with a dollar names a type, and JavaScript moves one of digits. */
function isReserved(key: Scanner): bool {
  if (key.argument === 0) return false;
  let at = key.payload();
  const end = at + usize(key.argument);
  if (load<u8>(at) === Char.Dollar) return true;
  while (at < end && isDigit(load<u8>(at))) at++;
  return at === end;
}

/** @inline */
function writeSeparator(shape: Shape, index: u32): void {
  const isValue = (index & 1) === 1;
  if (shape === Shape.Pairs) writeAscii(index === 0 ? '[' : isValue ? ',' : '],[');
  else if (index > 0) writeByte(shape === Shape.Object && isValue ? Char.Colon : Char.Comma);
}

function writeCloser(shape: Shape): void {
  if (shape === Shape.Pairs) writeAscii(']]}');
  else if (shape !== Shape.InnerTag) writeByte(shape === Shape.Array ? Char.CloseBracket : Char.CloseBrace);
}

function writeTagNumber(tag: u64): void {
  if (!isSafeInteger(tag, false)) writeByte(Char.Quote);
  call.out = putInteger(call.out, tag, false);
  if (!isSafeInteger(tag, false)) writeByte(Char.Quote);
}

function writeScalar(item: Scanner): void {
  const kind = item.kind;
  const argument = item.argument;
  if (kind === Kind.Text) {
    const start = item.payload();
    writeByte(Char.Quote);
    writeEscaped(start, start + usize(argument));
    writeByte(Char.Quote);
  } else if (kind <= Kind.Negative && isSafeInteger(argument, kind === Kind.Negative)) {
    call.out = putInteger(call.out, argument, kind === Kind.Negative);
  } else if (kind === Kind.Float) {
    writeFloat(widenFloat(argument, item.info));
  } else if (kind === Kind.Bytes) {
    writeAscii('{"$bytes":"');
    writeEncoded(item.payload(), usize(argument), BaseEncoding.Base64Url);
    writeAscii('"}');
  } else if (kind !== Kind.Simple) {
    writeAscii('{"$int":"');
    if (kind === Kind.Tag) writePreferredBignum(item);
    else call.out = putInteger(call.out, argument, kind === Kind.Negative);
    writeAscii('"}');
  } else if (argument >= u64(Simple.False) && argument <= u64(Simple.Null)) {
    writeSimple(i32(argument));
  } else {
    writeAscii('{"$simple":');
    call.out = putInteger(call.out, argument, false);
    writeByte(Char.CloseBrace);
  }
}

function writeFloat(bits: u64): void {
  const value = reinterpret<f64>(bits);
  const isWrapped = !isFiniteBits(bits) || floor(value) === value;
  if (isNaNBits(bits) && bits !== QUIET_NAN) decline();
  if (isWrapped) writeAscii('{"$float":"');
  if (isFiniteBits(bits)) call.out = putFloatText(call.out, bits, false);
  else writeNonFinite(bits);
  if (isWrapped) writeAscii('"}');
}
