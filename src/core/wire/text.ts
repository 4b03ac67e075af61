import type { Output } from '../buffers/output.js';
import { Info, Initial, Kind } from './constants.js';
import { writeHead } from './head.js';
import { utf8Length } from '#platform/bytes';

/** Up to this length, a loop is quicker than the call into native code. */
const MAX_SHORT_TEXT = 40;

/** Writes a text string. It writes nothing, and returns false, if the text has half of a surrogate pair. */
export function writeText(output: Output, text: string): boolean {
  const { length } = text;
  if (length <= MAX_SHORT_TEXT) {
    output.reserve(2 + length);
    const { bytes, position } = output;
    let at = position + (length < Info.OneByte ? 1 : 2);
    let seen = 0;
    for (let index = 0; index < length; index++) seen |= bytes[at++] = text.charCodeAt(index);
    if (seen < 0x80) {
      bytes[position] = Initial.EmptyText | Math.min(length, Info.OneByte);
      if (length >= Info.OneByte) bytes[position + 1] = length;
      output.position = at;
      return true;
    }
  }
  const size = utf8Length(text);
  if (size > length && !text.isWellFormed()) return false;
  writeHead(output, Kind.Text, size);
  output.utf8(text, size);
  return true;
}
