import type { Output } from '../../core/buffers/output.js';
import { Char } from '../../core/text/ascii.js';
import { copyPlain } from './copy-plain.js';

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

/** Appends text as the inside of a JSON string. It does not check UTF-8. */
export function writeEscaped(output: Output, input: DataView, start: number, end: number): void {
  output.reserve(end - start + SLACK);
  let view = output.view;
  let o = output.position | 0;
  let i = start | 0;
  for (;;) {
    const count = copyPlain(input, i, end, view, o);
    i = (i + count) | 0;
    o = (o + count) | 0;
    if (i === end) break;
    if (output.capacity - o < end - i + LONGEST_ESCAPE + SLACK) {
      output.position = o;
      output.reserve(end - i + LONGEST_ESCAPE + SLACK);
      view = output.view;
    }
    const escape = input.getUint8(i) << 3;
    view.setInt32(o, ESCAPES.getInt32(escape, true), true);
    view.setInt32(o + 4, ESCAPES.getInt32(escape + 4, true), true);
    o = (o + ESCAPES.getUint8(escape + 7)) | 0;
    i = (i + 1) | 0;
  }
  output.position = o;
}
