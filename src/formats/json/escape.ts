import type { Output } from '../../core/buffers/output.js';
import { Char } from '../../core/text/constants.js';

/** Appends UTF-8 as the inside of a JSON string, with the escapes of `JSON.stringify`. */
export function writeEscaped(output: Output, text: Uint8Array, start = 0, end: number = text.length): void {
  let written = start;
  for (let at = start; at < end; at++) {
    const byte = text[at]!;
    if (byte >= Char.Space && byte !== Char.Quote && byte !== Char.Backslash) continue;
    output.append(text, written, at);
    output.ascii(JSON.stringify(String.fromCharCode(byte)).slice(1, -1));
    written = at + 1;
  }
  output.append(text, written, end);
}
