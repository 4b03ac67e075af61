import { Char } from '../../core/ascii.js';
import type { Output } from '../../core/output.js';
import { characterLength, wordBefore } from '../../core/utf8.js';
import { plainBytes, specialBytes } from './special-bytes.js';

const LONGEST_ESCAPE = 6;
/** Room for the words that overshoot the end, and the closing quote. */
const SLACK = 16;

/** For each byte that needs one, the escape that `JSON.stringify` uses, in eight bytes; the last is its length. */
const ESCAPES = new DataView(new ArrayBuffer(8 * (Char.Backslash + 1)));
for (let char = 0; char <= Char.Backslash; char++) {
  const escape = JSON.stringify(String.fromCharCode(char)).slice(1, -1);
  Buffer.from(ESCAPES.buffer).write(escape, 8 * char);
  ESCAPES.setUint8(8 * char + 7, escape.length);
}

/** Appends text as the inside of a JSON string. Returns false if it is not UTF-8. */
export function writeEscaped(output: Output, input: DataView, start: number, end: number): boolean {
  output.reserve(end - start + SLACK);
  let view = output.view;
  let o = output.position;
  let i = start;
  while (i < end) {
    while (((i + 8) | 0) <= end) {
      const first = input.getInt32(i, true);
      const second = input.getInt32((i + 4) | 0, true);
      if ((specialBytes(first) | specialBytes(second)) !== 0) break;
      view.setInt32(o, first, true);
      view.setInt32((o + 4) | 0, second, true);
      i = (i + 8) | 0;
      o = (o + 8) | 0;
    }
    let word = wordBefore(input, i, end);
    view.setInt32(o, word, true);
    const flags = specialBytes(word);
    if ((flags & 0x80) === 0 || i === end) {
      // The zeros that fill a last word are flagged, so this stops at the end.
      const count = flags === 0 ? 4 : plainBytes(flags);
      i += count;
      o += count;
    } else if ((word & 0x80) !== 0) {
      do {
        const length = characterLength(word);
        if (length === 0) return false;
        i = (i + length) | 0;
        o = (o + length) | 0;
        word = wordBefore(input, i, end);
        view.setInt32(o, word, true);
      } while ((word & 0x80) !== 0);
    } else {
      output.position = o;
      output.reserve(end - i + LONGEST_ESCAPE + SLACK);
      view = output.view;
      const escape = 8 * (word & 0xff);
      view.setInt32(o, ESCAPES.getInt32(escape, true), true);
      view.setInt32(o + 4, ESCAPES.getInt32(escape + 4, true), true);
      o += ESCAPES.getUint8(escape + 7);
      i++;
    }
  }
  output.position = o;
  return true;
}
