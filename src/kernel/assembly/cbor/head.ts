import { Info, Kind } from '../../../core/wire/constants.js';
import { ASSERTS, call, decline } from '../state.js';

/** A reserved initial byte. It follows the input, so that reading past the end is like reading any wrong byte. */
export const NO_ITEM: u8 = 0x1c;

/** @inline */
export function shortestInfo(argument: u64): i32 {
  if (argument < u64(Info.OneByte)) return i32(argument);
  return Info.OneByte + i32(argument > 0xff) + i32(argument > 0xffff) + i32(argument > 0xffffffff);
}

/** @inline */
export function headLength(info: i32): usize {
  return info < Info.OneByte || info === Info.Indefinite ? 1 : 1 + (1 << (info - Info.OneByte));
}

/**
 * The argument of a head whose additional information is at most 27.
 * @inline
 */
export function argumentAt(head: usize, info: i32): u64 {
  if (ASSERTS) assert(info <= Info.EightBytes);
  if (info < Info.OneByte) return info;
  if (info === Info.OneByte) return load<u8>(head, 1);
  if (info === Info.TwoBytes) return (u32(load<u8>(head, 1)) << 8) | load<u8>(head, 2);
  return info === Info.FourBytes ? bswap<u32>(load<u32>(head, 1)) : bswap<u64>(load<u64>(head, 1));
}

/**
 * Puts the shortest head, and returns its end.
 * @inline
 */
export function putHead(at: usize, kind: Kind, argument: u64): usize {
  const major = kind << 5;
  const low = u32(argument);
  if (argument < u64(Info.OneByte)) {
    store<u8>(at, major | low);
    return at + 1;
  }
  if (argument <= 0xff) {
    store<u16>(at, major | Info.OneByte | (low << 8));
    return at + 2;
  }
  if (argument <= 0xffff) {
    store<u16>(at, major | Info.TwoBytes | (low & 0xff00));
    store<u8>(at, low, 2);
    return at + 3;
  }
  if (argument <= 0xffffffff) {
    store<u8>(at, major | Info.FourBytes);
    store<u32>(at, bswap<u32>(low), 1);
    return at + 5;
  }
  store<u8>(at, major | Info.EightBytes);
  store<u64>(at, bswap<u64>(argument), 1);
  return at + 9;
}

export function writeHead(kind: Kind, argument: u64): void {
  call.out = putHead(call.out, kind, argument);
}

/** Puts a head of a given width, from 1 to 8 bytes of argument, and returns its end. */
export function putWideHead(at: usize, kind: Kind, argument: u64, info: i32): usize {
  if (info < shortestInfo(argument)) decline();
  const length = headLength(info);
  store<u8>(at, (kind << 5) | info);
  for (let index: usize = 1; index < length; index++)
    store<u8>(at + index, u8(argument >> (8 * u64(length - 1 - index))));
  return at + length;
}

/** Gives the string whose content lies from `content` to `call.out` its head at `head`, moving the content to fit. */
export function finishString(head: usize, content: usize, kind: Kind): void {
  if (ASSERTS) assert(head < content && content <= call.out);
  const length = call.out - content;
  const start = head + headLength(shortestInfo(length));
  if (start !== content) memory.copy(start, content, length);
  putHead(head, kind, length);
  call.out = start + length;
}
