import type { Output } from '../../core/buffers/output.js';
import type { Source } from '../../core/buffers/source.js';
import { amend, asTagwireError, TagwireError } from '../../core/errors.js';
import { isBlank, isDigit } from '../../core/text/ascii.js';
import { Char } from '../../core/text/constants.js';
import { firstInvalidUtf8, isUtf8 } from '../../core/text/utf8.js';
import type { Mode } from '../mode.js';
import { notUtf8 } from '../text/charset.js';
import { parseValue, skipBlanks } from './parse-value.js';
import { jsonPathAt } from './path.js';
import { syntaxError } from './syntax-errors.js';

/** Writes one JSON text as CBOR; in a sequence, any number of them with white space between. */
export function jsonToCbor(source: Source, output: Output, mode: Mode): void {
  const { end } = source;
  const validEnd = endOfUtf8(source, mode);
  let at = skipBlanks(source, source.start);
  for (let index = 0; at < end; index++) {
    if (index > 0 && !mode.isSequence) throw trailingText(source, at, 'the end of the text');
    const valueEnd = parseLocated(source, at, validEnd, output, mode, index);
    // Without a gap, "truefalse" or "1-2" would pass for two values.
    if (
      mode.isSequence &&
      valueEnd < end &&
      !isBlank(source.at(valueEnd)) &&
      !closes(source.at(valueEnd - 1))
    ) {
      throw syntaxError(source, valueEnd, 'white space between values');
    }
    at = skipBlanks(source, valueEnd);
  }
}

/** Writes each line that is not blank as an item. A lone CR also ends a line, if it follows a value. */
export function ndjsonToCbor(source: Source, output: Output, mode: Mode): void {
  const validEnd = endOfUtf8(source, mode);
  let at = skipBlanks(source, source.start);
  let lineEnd = -1;
  for (let index = 0; at < source.end; index++) {
    if (at > lineEnd) {
      const lineFeed = source.bytes.indexOf(Char.LineFeed, at);
      lineEnd = lineFeed < 0 ? source.end : Math.min(lineFeed, source.end);
    }
    let valueEnd: number;
    try {
      valueEnd = parseLocated(source, at, validEnd, output, mode, index);
    } catch (caught) {
      const error = asTagwireError(caught);
      throw (error.offset ?? 0) > lineEnd ? unfinishedLine(lineEnd, index) : error;
    }
    if (valueEnd > lineEnd) throw unfinishedLine(lineEnd, index);
    at = skipBlanks(source, valueEnd);
    if (at < lineEnd && !source.buffer(valueEnd, at).includes(Char.Return))
      throw syntaxError(source, at, 'the end of the line');
  }
}

/** One native pass over the whole text is far faster than a check of each string. */
function endOfUtf8(source: Source, mode: Mode): number {
  const { view, start, end } = source;
  return mode.checksSyntaxOnly || isUtf8(source, start, end) ? end : firstInvalidUtf8(view, start, end);
}

function parseLocated(
  source: Source,
  start: number,
  validEnd: number,
  output: Output,
  mode: Mode,
  index: number,
): number {
  try {
    const end = parseValue(source, start, output, mode);
    if (end > validEnd) throw notUtf8(source, validEnd);
    return end;
  } catch (caught) {
    const error = asTagwireError(caught);
    if (error.offset === undefined) throw error;
    const path = jsonPathAt(source, start, error.offset, error.code === 'duplicate-key');
    throw amend(error, { path: mode.isSequence && path !== undefined ? `/${index}${path}` : path });
  }
}

function closes(char: number): boolean {
  return char === Char.CloseBrace || char === Char.CloseBracket || char === Char.Quote;
}

function trailingText(source: Source, offset: number, expected: string): TagwireError {
  const char = source.at(offset);
  const previous = source.at(offset - 1);
  const startsValue = isDigit(char) || '{["-tfn'.includes(String.fromCharCode(char));
  if (!startsValue || !(isBlank(previous) || closes(previous))) return syntaxError(source, offset, expected);
  return new TagwireError('trailing-bytes', 'A second value follows the first, as in NDJSON (JSON Lines).', {
    offset,
    hint: 'To read a sequence of values, use from=ndjson or seq=true.',
  });
}

function unfinishedLine(offset: number, index: number): TagwireError {
  return new TagwireError(
    'syntax',
    'The line ends inside a value. NDJSON has one whole value on each line.',
    {
      offset,
      path: `/${index}`,
      hint: 'For values that span lines, use from=json, with seq=true if there are several.',
    },
  );
}
