// The items that are too rare for the printer's loop. Each is written at `call.out`, and its end in the input is returned.
import { BaseEncoding, Char } from '../../../core/text/constants.js';
import { Kind } from '../../../core/wire/constants.js';
import { Option, Seen, Spelling, TagRole } from '../../abi.js';
import { scan, Scanner } from '../cbor/scanner.js';
import { printNotation } from '../diag/print-item.js';
import { handOver } from '../host.js';
import { printBignum } from '../numbers/bignum.js';
import { isSafeInteger, putInteger } from '../numbers/print-integer.js';
import { writeAscii, writeByte } from '../output.js';
import { call, decline, has, isBignum, isReadable, roleOf } from '../state.js';
import { writeEncoded } from '../text/base-encoding.js';
import { writeEscaped } from '../text/escape.js';
import { printEpochTime } from './print-time.js';

/** Set by a key whose name does not settle whether it is valid and unique, and by a map that is handed over. */
export let needsFullCheck = false;

export function startPrinting(): void {
  needsFullCheck = false;
}

export function defaultSpelling(): i32 {
  if (has(Option.DagJson)) return Spelling.DagJson;
  if (has(Option.BytesAsText)) return Spelling.Text;
  if (has(Option.BytesAsHex)) return BaseEncoding.LowerHex;
  return has(Option.BytesAsBase64) ? BaseEncoding.Base64 : BaseEncoding.Base64Url;
}

/** @inline */
export function isEncodingHint(role: TagRole): bool {
  return role >= TagRole.ExpectBase64Url && role <= TagRole.ExpectBase16;
}

/** @inline */
function declineReference(role: TagRole): void {
  if (role === TagRole.Reference && has(Option.DeclineReferences)) decline();
}

/** Notes that JSON drops a tag, unless it only says how to spell the byte string that it encloses. */
export function dropTag(role: TagRole, content: usize): void {
  declineReference(role);
  if (!isEncodingHint(role) || load<u8>(content) >> 5 !== Kind.Bytes) call.seen |= Seen.LostTags;
}

export function printBytes(start: usize, length: usize, spelling: i32): void {
  if (spelling === Spelling.DagJson) {
    writeAscii('{"/":{"bytes":"');
    writeEncoded(start, length, BaseEncoding.Base64);
    call.out -= (3 - (length % 3)) % 3;
    writeAscii('"}}');
    return;
  }
  call.seen |= Seen.LostBytes;
  writeByte(Char.Quote);
  spellBytes(start, length, spelling);
  writeByte(Char.Quote);
}

/** @inline */
function spellBytes(start: usize, length: usize, spelling: i32): void {
  if (spelling === Spelling.Text) writeEscaped(start, start + length);
  else writeEncoded(start, length, spelling);
}

/** Checks a tag that may have a readable form, and has the helper print it. Only the commonest is printed here. */
export function printReadableTag(offset: usize, role: TagRole, depth: i32, spelling: i32): usize {
  const end = role === TagRole.Number && has(Option.Interpret) ? printEpochTime(offset) : 0;
  if (end !== 0) return end;
  const item = scan(offset, call.inputEnd, call.maxDepth - depth);
  do {
    const kind = item.next();
    if (kind === Kind.Map) needsFullCheck = true;
    if (kind === Kind.Text && !item.holdsUtf8()) decline();
    if (kind === Kind.Tag) declineReference(roleOf(item.argument));
  } while (item.depth > 0);
  if (handOver(offset, spelling, depth) !== item.position) decline();
  return item.position;
}

export function printChunked(offset: usize, spelling: i32): usize {
  const string = scan(offset, call.inputEnd, 0);
  if (string.next() === Kind.Bytes) call.seen |= Seen.LostBytes;
  writeByte(Char.Quote);
  printPayload(string, spelling);
  writeByte(Char.Quote);
  return string.position;
}

function printPayload(string: Scanner, spelling: i32): void {
  const start = string.payload();
  if (string.kind === Kind.Bytes) spellBytes(start, usize(string.argument), spelling);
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
export function printKeyName(offset: usize, maxDepth: i32, spelling: i32): usize {
  const key = scan(offset, call.inputEnd, maxDepth);
  let kind = key.next();
  for (; kind === Kind.Tag; kind = key.next()) {
    const role = roleOf(key.argument);
    if (isBignum(role) || isEncodingHint(role)) decline();
    if (has(Option.HandOverTags) && isReadable(key.argument)) decline();
    dropTag(role, key.position);
  }
  if (kind === Kind.Float && has(Option.Interpret)) decline();
  if (kind !== Kind.Text) call.seen |= Seen.LostKeys;
  if (kind <= Kind.Negative) call.out = putInteger(call.out, key.argument, kind === Kind.Negative);
  else if (kind <= Kind.Text) printPayload(key, spelling);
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
