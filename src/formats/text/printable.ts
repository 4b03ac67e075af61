import type { Source } from '../../core/buffers/source.js';
import { isBlank } from '../../core/text/ascii.js';
import { Char } from '../../core/text/constants.js';
import { isUtf8 } from '../../core/text/utf8.js';

/** Whether a person could have typed it: it has no control byte, and is UTF-8 unless another encoding is declared. */
export function isPrintableText(input: Source, charset?: string): boolean {
  for (let at = input.start; at < input.end; at++) {
    const byte = input.at(at);
    if ((byte < Char.Space && !isBlank(byte)) || byte === Char.Delete) return false;
  }
  return (charset ?? 'utf-8') !== 'utf-8' || isUtf8(input, input.start, input.end);
}
