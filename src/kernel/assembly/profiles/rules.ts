// What a profile makes of single items.
import { Kind, Simple } from '../../../core/wire/constants.js';
import { ProfileOption, Seen, TagRole } from '../../abi.js';
import {
  isFiniteBits,
  isNaNBits,
  putDouble,
  putShortestFloat,
  QUIET_NAN,
  widenFloat,
} from '../cbor/float.js';
import { putHead, putWideHead, writeHead } from '../cbor/head.js';
import { scan } from '../cbor/scanner.js';
import { copyBytes, writeBytes } from '../output.js';
import { call, decline, has, isBignum, OUTPUT, roleOf } from '../state.js';
import { checkNormalized } from '../text/normalization.js';

const TWO_TO_THE_63: f64 = 9223372036854775808.0;

/** @inline */
export function noteOtherKey(kind: Kind): void {
  if (has(ProfileOption.ForbidOtherKeys)) decline();
  if (kind > Kind.Text) call.seen |= Seen.ChangingKeys;
}

/** @inline */
export function putString(at: usize, kind: Kind, start: usize, length: usize): usize {
  const content = putHead(at, kind, length);
  OUTPUT.checkRoom(content + length);
  if (length <= 16) v128.store(content, v128.load(start));
  else copyBytes(content, start, length);
  if (kind === Kind.Text && has(ProfileOption.NormalizeText)) checkNormalized(start, start + length);
  return content + length;
}

/** @inline */
export function putSimple(at: usize, value: u32): usize {
  if (value - Simple.False > u32(Simple.Null - Simple.False) && has(ProfileOption.ForbidOddSimpleValues))
    decline();
  return putHead(at, Kind.Simple, value);
}

export function putProfileFloat(at: usize, argument: u64, info: i32): usize {
  const bits = widenFloat(argument, info);
  const value = reinterpret<f64>(bits);
  if (!isFiniteBits(bits) && has(ProfileOption.ForbidNonFinite)) decline();
  if (has(ProfileOption.KeepFloats)) return putWideHead(at, Kind.Simple, argument, info);
  if (has(ProfileOption.DoubleFloats)) return putDouble(at, bits);
  if (!has(ProfileOption.ReduceFloats)) return putShortestFloat(at, bits);
  if (floor(value) !== value || value < -TWO_TO_THE_63 || value >= 2 * TWO_TO_THE_63)
    return putShortestFloat(at, isNaNBits(bits) ? QUIET_NAN : bits);
  return value < 0 ? putHead(at, Kind.Negative, u64(-value) - 1) : putHead(at, Kind.Unsigned, u64(value));
}

/** Declines a tag that the profile forbids, and says whether it is a bignum that the profile shortens. */
export function needsShortening(tag: u64, content: usize): bool {
  const role = roleOf(tag);
  const holdsBytes = load<u8>(content) >> 5 === Kind.Bytes;
  if (has(ProfileOption.ForbidTags)) decline();
  if (
    has(ProfileOption.ForbidTagsButLinks) &&
    !(role === TagRole.Link && holdsBytes && startsWithZero(content))
  )
    decline();
  return isBignum(role) && holdsBytes && has(ProfileOption.ShortenBignums);
}

function startsWithZero(offset: usize): bool {
  const string = scan(offset, call.inputEnd, 0);
  string.next();
  return string.argument > 0 && load<u8>(string.payload()) === 0;
}

/** Returns the end of the byte string at `content`. */
export function writeBignum(tag: u64, content: usize): usize {
  const string = scan(content, call.inputEnd, 0);
  string.next();
  let start = string.payload();
  const end = start + usize(string.argument);
  while (start < end && load<u8>(start) === 0) start++;
  if (end - start > 8) {
    writeHead(Kind.Tag, tag);
    writeHead(Kind.Bytes, end - start);
    writeBytes(start, end - start);
  } else {
    let magnitude: u64 = 0;
    for (; start < end; start++) magnitude = (magnitude << 8) | load<u8>(start);
    writeHead(roleOf(tag) === TagRole.NegativeBignum ? Kind.Negative : Kind.Unsigned, magnitude);
  }
  return string.position;
}
