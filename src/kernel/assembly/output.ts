// Writing at `call.out`. A pass checks the room once for each item, and the slack takes what is written in between.
import { Char } from '../../core/text/constants.js';
import { ASSERTS, call, OUTPUT } from './state.js';

/** Deeper levels are not indented further. */
export const MAX_INDENTED_DEPTH: i32 = 24;

/** @inline */
export function writeByte(byte: i32): void {
  store<u8>(call.out++, byte);
}

export function writeAscii(text: string): void {
  const at = call.out;
  for (let index = 0; index < text.length; index++) store<u8>(at + index, text.charCodeAt(index));
  call.out = at + text.length;
}

export function writeBytes(start: usize, length: usize): void {
  OUTPUT.checkRoom(call.out + length);
  copyBytes(call.out, start, length);
  call.out += length;
}

/** The ranges must not overlap. It may write 15 bytes too many, which is quicker than `memory.copy` for a short run. */
export function copyBytes(to: usize, from: usize, length: usize): void {
  if (ASSERTS) assert(to + length <= from || from + length <= to);
  if (length > 256) memory.copy(to, from, length);
  else for (let done: usize = 0; done < length; done += 16) v128.store(to + done, v128.load(from + done));
}

/** @inline */
export function putLineBreak(at: usize, depth: i32): usize {
  const spaces = i8x16.splat(i8(Char.Space));
  store<u8>(at, Char.LineFeed);
  v128.store(at, spaces, 1);
  v128.store(at, spaces, 17);
  v128.store(at, spaces, 33);
  return at + 1 + 2 * min(depth, MAX_INDENTED_DEPTH);
}
