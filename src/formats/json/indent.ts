import type { Output } from '../../core/buffers/output.js';
import type { Source } from '../../core/buffers/source.js';
import { Char } from '../../core/text/constants.js';
import { MAX_INDENTED_DEPTH, writeLineBreak } from '../text/indentation.js';
import { stringEnd } from './path.js';

/** Lays out compact, well-formed JSON as `JSON.stringify(value, null, 2)` would. */
export function indentJson(compact: Source, output: Output): void {
  let depth = 0;
  for (let at = compact.start; at < compact.end;) {
    const char = compact.at(at);
    const opens = char === Char.OpenBrace || char === Char.OpenBracket;
    const isEmpty = opens && compact.at(at + 1) === char + 2;
    const end = char === Char.Quote ? stringEnd(compact, at) : at + (isEmpty ? 2 : 1);
    const closes = char === Char.CloseBrace || char === Char.CloseBracket;
    if (closes && depth-- <= MAX_INDENTED_DEPTH) writeLineBreak(output, depth);
    output.append(compact.bytes, at, end);
    at = end;
    if (opens && !isEmpty) depth++;
    if (depth > MAX_INDENTED_DEPTH) continue;
    if (char === Char.Comma || (opens && !isEmpty)) writeLineBreak(output, depth);
    else if (char === Char.Colon) output.byte(Char.Space);
  }
}
