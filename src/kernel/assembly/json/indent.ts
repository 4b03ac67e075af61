import { Char } from '../../../core/text/constants.js';
import { MAX_INDENTED_DEPTH, putLineBreak } from '../output.js';
import { call, chainPass, OUTPUT } from '../state.js';
import { equalTo } from '../text/special-bytes.js';
import { TO_CLOSER } from './words.js';

/** Lays out the compact JSON that is the output so far, as `JSON.stringify(value, null, 2)` would. */
export function indentOutput(): void {
  // A comma after the end stops the last number or word.
  let i = chainPass(u8(Char.Comma));
  const end = call.inputEnd;
  let o = call.out;
  let depth = 0;
  while (i < end) {
    OUTPUT.checkRoom(o);
    const char = i32(load<u8>(i));
    const bracket = char | 0x20;
    if (char === Char.Quote) {
      const length = copyString(i, o);
      i += length;
      o += length;
    } else if (char === Char.Comma || char === Char.Colon) {
      store<u16>(o++, char | (Char.Space << 8));
      if (depth <= MAX_INDENTED_DEPTH) o = char === Char.Comma ? putLineBreak(o, depth) : o + 1;
      i++;
    } else if (bracket === Char.OpenBrace && load<u8>(i, 1) === char + TO_CLOSER) {
      store<u16>(o, load<u16>(i));
      i += 2;
      o += 2;
    } else if (bracket === Char.OpenBrace) {
      store<u8>(o++, char);
      if (++depth <= MAX_INDENTED_DEPTH) o = putLineBreak(o, depth);
      i++;
    } else if (bracket === Char.CloseBrace) {
      if (depth-- <= MAX_INDENTED_DEPTH) o = putLineBreak(o, depth);
      store<u8>(o++, char);
      i++;
    } else {
      const bytes = v128.load(i);
      const stops = v128.or(
        equalTo(bytes, Char.Comma),
        equalTo(v128.or(bytes, i8x16.splat(0x20)), Char.CloseBrace),
      );
      const length = ctz(i8x16.bitmask(stops) | 0x10000);
      v128.store(o, bytes);
      i += length;
      o += length;
    }
  }
  call.out = o;
}

/**
 * Copies the string whose quote is at `from`, and returns its length with the quotes.
 * @inline
 */
function copyString(from: usize, to: usize): usize {
  store<u8>(to, Char.Quote);
  let length: usize = 1;
  while (true) {
    OUTPUT.checkRoom(to + length);
    const bytes = v128.load(from + length);
    const stops = i8x16.bitmask(v128.or(equalTo(bytes, Char.Quote), equalTo(bytes, Char.Backslash)));
    v128.store(to + length, bytes);
    length += ctz(stops | 0x10000);
    if (stops === 0) continue;
    if (load<u8>(from + length) === Char.Quote) return length + 1;
    store<u16>(to + length, load<u16>(from + length));
    length += 2;
  }
}
