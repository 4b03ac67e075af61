import { Kind, Simple } from '../../../core/wire/constants.js';
import { ProfileOption, TagRole } from '../../abi.js';
import {
  isFiniteBits,
  isNaNBits,
  putDouble,
  putShortestFloat,
  QUIET_NAN,
  SIGN_BIT,
  widenFloat,
} from '../cbor/float.js';
import { writeHead } from '../cbor/head.js';
import { lookAhead, scan, Scanner } from '../cbor/scanner.js';
import { isNormalized } from '../host.js';
import { writeBytes } from '../output.js';
import { call, decline, has, isBignum, KEYS, NOTES, OUTPUT, roleOf } from '../state.js';
import { Entry, ENTRY_BYTES, sortEntries, startSorting } from './sort-entries.js';

const TWO_TO_THE_63: f64 = 9223372036854775808.0;
/** Every character below U+0300, whose first byte this is, is in normalization form C. */
const FIRST_COMBINING_LEAD: u8 = 0xcc;

/** Writes checked CBOR in a profile. It declines what the profile forbids, for the plain path to say why. */
export function conform(start: usize): void {
  const sorts = has(ProfileOption.SortKeys);
  let entries = KEYS.start;
  /** The next of the counts of indefinite lengths, once they are needed. */
  let counts: usize = 0;
  startSorting(call.inputEnd - start);
  for (const item = scan(start, call.inputEnd, call.maxDepth); !item.isDone;) {
    OUTPUT.checkRoom(call.out);
    const kind = item.next();
    if (kind === Kind.End) {
      if (item.closed.kind !== Kind.Map || !sorts) continue;
      sortEntries(usize(item.closed.note), entries);
      entries = usize(item.closed.note);
      continue;
    }
    if (item.isKey) {
      if (kind !== Kind.Text && has(ProfileOption.ForbidOtherKeys)) decline();
      KEYS.checkRoom(entries);
      changetype<Entry>(entries).start = call.out;
      if (sorts) entries += ENTRY_BYTES;
      if (sorts) call.records++;
    } else if (sorts && item.parent.kind === Kind.Map) {
      changetype<Entry>(entries - ENTRY_BYTES).keyEnd = call.out;
    }
    if (kind === Kind.Map) item.level.note = entries;
    if (item.isIndefinite && kind >= Kind.Array) {
      if (counts === 0) counts = countIndefinite(start);
      writeHead(kind, load<u32>(counts));
      counts += 4;
    } else {
      writeItem(item);
    }
  }
}

/** Lists the count of each array and map of indefinite length, in the order of their heads. */
function countIndefinite(start: usize): usize {
  let next = NOTES.start;
  for (const item = lookAhead(start, call.inputEnd, call.maxDepth); !item.isDone;) {
    const kind = item.next();
    if (kind === Kind.End) {
      const closed = item.closed;
      if (closed.isIndefinite) store<u32>(usize(closed.note), closed.seen >> u32(closed.kind === Kind.Map));
    } else if (item.isIndefinite && kind >= Kind.Array) {
      NOTES.checkRoom(next);
      item.level.note = next;
      next += 4;
    }
  }
  return NOTES.start;
}

/** @inline */
function writeItem(item: Scanner): void {
  const kind = item.kind;
  const argument = item.argument;
  if (kind === Kind.Float) {
    writeFloat(item);
  } else if (kind === Kind.Tag) {
    writeTag(item);
  } else {
    if (kind === Kind.Negative && argument >= SIGN_BIT && has(ProfileOption.ForbidHugeNegatives)) decline();
    if (
      kind === Kind.Simple &&
      u32(argument) - Simple.False > u32(Simple.Null - Simple.False) &&
      has(ProfileOption.ForbidOddSimpleValues)
    )
      decline();
    writeHead(kind, argument);
    if (kind !== Kind.Text && kind !== Kind.Bytes) return;
    const start = item.payload();
    if (kind === Kind.Text && has(ProfileOption.NormalizeText))
      checkNormalized(start, start + usize(argument));
    writeBytes(start, usize(argument));
  }
}

function checkNormalized(start: usize, end: usize): void {
  for (let at = start; at < end; at += 16) {
    const suspects = i8x16.bitmask(i8x16.ge_u(v128.load(at), i8x16.splat(i8(FIRST_COMBINING_LEAD))));
    if (suspects === 0) continue;
    if (at + ctz(suspects) < end && !isNormalized(start, end)) decline();
    return;
  }
}

function writeFloat(item: Scanner): void {
  let bits = widenFloat(item.argument, item.info);
  const value = reinterpret<f64>(bits);
  if (!isFiniteBits(bits) && has(ProfileOption.ForbidNonFinite)) decline();
  if (has(ProfileOption.KeepFloats)) {
    writeBytes(item.offset, item.position - item.offset);
  } else if (has(ProfileOption.DoubleFloats)) {
    call.out = putDouble(call.out, bits);
  } else if (
    has(ProfileOption.ReduceFloats) &&
    floor(value) === value &&
    value >= -TWO_TO_THE_63 &&
    value < 2 * TWO_TO_THE_63
  ) {
    if (value < 0) writeHead(Kind.Negative, u64(-value) - 1);
    else writeHead(Kind.Unsigned, u64(value));
  } else {
    if (isNaNBits(bits) && has(ProfileOption.ReduceFloats)) bits = QUIET_NAN;
    call.out = putShortestFloat(call.out, bits);
  }
}

/** A bignum is read to its end. */
function writeTag(item: Scanner): void {
  const tag = item.argument;
  const role = roleOf(tag);
  const holdsBytes = load<u8>(item.position) >> 5 === Kind.Bytes;
  if (has(ProfileOption.ForbidTags)) decline();
  if (has(ProfileOption.ForbidTagsButLinks) && !(role === TagRole.Link && holdsBytes && startsWithZero(item)))
    decline();
  if (!isBignum(role) || !holdsBytes || !has(ProfileOption.ShortenBignums)) {
    writeHead(Kind.Tag, tag);
    return;
  }
  item.next();
  let start = item.payload();
  const end = start + usize(item.argument);
  while (start < end && load<u8>(start) === 0) start++;
  if (end - start > 8) {
    writeHead(Kind.Tag, tag);
    writeHead(Kind.Bytes, end - start);
    writeBytes(start, end - start);
    return;
  }
  let magnitude: u64 = 0;
  for (; start < end; start++) magnitude = (magnitude << 8) | load<u8>(start);
  writeHead(role === TagRole.NegativeBignum ? Kind.Negative : Kind.Unsigned, magnitude);
}

function startsWithZero(tag: Scanner): bool {
  const string = tag.inner(tag.position, tag.end, 0);
  string.next();
  return string.argument > 0 && load<u8>(string.payload()) === 0;
}
