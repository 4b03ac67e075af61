// The items that the printer's loop hands over. Each is written at `call.out`, and its end in the input is returned.
import { BaseEncoding, Char } from '../../../core/text/constants.js';
import { Kind } from '../../../core/wire/constants.js';
import { Option, Seen, TagRole } from '../../abi.js';
import { scan, Scanner } from '../cbor/scanner.js';
import { printNotation } from '../diag/print.js';
import { printBignum } from '../numbers/bignum.js';
import { isSafeInteger, putInteger } from '../numbers/print-integer.js';
import { writeByte } from '../output.js';
import { call, decline, has, isBignum, roleOf } from '../state.js';
import { writeEncoded } from '../text/base-encoding.js';
import { writeEscaped } from '../text/escape.js';

/** Set by a key whose name does not settle whether it is valid and unique. */
export let needsFullCheck = false;

export function startPrinting(): void {
  needsFullCheck = false;
}

/** @inline */
export function isEncodingHint(role: TagRole): bool {
  return role >= TagRole.ExpectBase64Url && role <= TagRole.ExpectBase16;
}

/** Notes that JSON drops a tag, unless it only says how to spell the byte string that it encloses. */
export function dropTag(role: TagRole, content: usize): void {
  if (role === TagRole.Reference && has(Option.DeclineReferences)) decline();
  if (!isEncodingHint(role) || load<u8>(content) >> 5 !== Kind.Bytes) call.seen |= Seen.LostTags;
}

export function printChunked(offset: usize, encoding: BaseEncoding): usize {
  const string = scan(offset, call.inputEnd, 0);
  if (string.next() === Kind.Bytes) call.seen |= Seen.LostBytes;
  writeByte(Char.Quote);
  printPayload(string, encoding);
  writeByte(Char.Quote);
  return string.position;
}

function printPayload(string: Scanner, encoding: BaseEncoding): void {
  const start = string.payload();
  if (string.kind === Kind.Bytes) writeEncoded(start, usize(string.argument), encoding);
  else if (string.isIndefinite && !string.holdsUtf8()) decline();
  else writeEscaped(start, start + usize(string.argument));
}

/** `content` is the offset of the byte string. */
export function printBignumValue(role: TagRole, content: usize): usize {
  const string = scan(content, call.inputEnd, 0);
  string.next();
  const start = string.payload();
  const end = start + usize(string.argument);
  const isNegative = role === TagRole.NegativeBignum;
  const isQuoted = has(Option.QuoteBigints) && !isSafeBignum(start, end, isNegative);
  if (isQuoted) writeByte(Char.Quote);
  printBignum(start, end, isNegative);
  if (isQuoted) writeByte(Char.Quote);
  return string.position;
}

function isSafeBignum(start: usize, end: usize, isNegative: bool): bool {
  let argument: u64 = 0;
  for (let at = start; at < end; at++) {
    argument = (argument << 8) | load<u8>(at);
    if (!isSafeInteger(argument, isNegative)) return false;
  }
  return true;
}

/** Prints the name of any key, without quotes. */
export function printKeyName(offset: usize, maxDepth: i32, encoding: BaseEncoding): usize {
  const key = scan(offset, call.inputEnd, maxDepth);
  let kind = key.next();
  for (; kind === Kind.Tag; kind = key.next()) {
    const role = roleOf(key.argument);
    if (isBignum(role) || isEncodingHint(role)) decline();
    dropTag(role, key.position);
  }
  if (kind !== Kind.Text) call.seen |= Seen.LostKeys;
  if (kind <= Kind.Negative) call.out = putInteger(call.out, key.argument, kind === Kind.Negative);
  else if (kind <= Kind.Text) printPayload(key, encoding);
  else
    return printAsNotation(key.offset, maxDepth - key.depth + i32(kind === Kind.Array || kind === Kind.Map));
  return key.position;
}

function printAsNotation(offset: usize, maxDepth: i32): usize {
  const name = call.out;
  const key = scan(offset, call.inputEnd, maxDepth);
  if (printNotation(key)) needsFullCheck = true;
  // Escaping writes whole vectors, so its result starts after a gap.
  const nameEnd = call.out;
  const escaped = (call.out += 16);
  writeEscaped(name, nameEnd);
  memory.copy(name, escaped, call.out - escaped);
  call.out -= escaped - name;
  return key.position;
}
