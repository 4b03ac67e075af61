import type { Output } from '../../core/buffers/output.js';
import type { Source } from '../../core/buffers/source.js';
import { asTagwireError, TagwireError } from '../../core/errors.js';
import { Char } from '../../core/text/constants.js';
import { accelerated } from '../accelerate.js';
import { readDump } from '../dump/read.js';
import { layoutByOffsets, layoutOf } from '../dump/recognize.js';
import type { Mode } from '../mode.js';
import { CodeCursor } from '../source-code/cursor.js';
import { readList } from '../source-code/list.js';
import { readStrings } from '../source-code/string.js';
import { closeWrapper, openWrapper, type Wrapper } from '../source-code/wrapper.js';
import { cutShort, ELLIPSIS } from '../text/cut-short.js';
import { isPrintableText } from '../text/printable.js';
import { isDashed, readDigits } from './digits.js';
import { latin1Text } from '#platform/bytes';

const START_BYTES = 64;
const DIGITS = /[\da-f \t\r\n]*/iy;
const QUOTED_DIGITS = /[^"'\\.]*/y;
/** PostgreSQL has one `\x` before all the digits. Its backslash is doubled in JSON and in `E'..'`. */
const BYTEA = /\\\\?x(?=[\da-f]{3}|\s*$)/iy;
const HEX_ESCAPE = /\\\\?x([\da-f]{1,2})(?![\da-f])/iy;

const readPlainDigits = accelerated('hexToBytes', (text, output) => {
  readDigits(text, output);
});

/** Reads bytes in base 16: plain digits, a dump, or a literal from source code. */
export function readHex(text: Source, output: Output, mode: Mode): void {
  const { position } = output;
  let layout = layoutByOffsets(text);
  try {
    if (layout === undefined) readPlainDigits(text, output, mode);
  } catch (caught) {
    const error = asTagwireError(caught);
    output.position = position;
    if (!isPrintableText(text.range(text.start, Math.min(text.end, text.start + START_BYTES)), 'latin1'))
      throw error;
    layout = layoutOf(text);
    if (layout === undefined) readOtherForm(text, output, error);
  }
  if (layout !== undefined) readDump(text, layout, output, mode.limits);
}

/** `asDigits` is the error for text that is in no form. */
function readOtherForm(text: Source, output: Output, asDigits: TagwireError): void {
  if (isDashed(text)) {
    readDigits(text, output, Char.Minus);
    return;
  }
  const wrapper = openWrapper(text) ?? bareList(text);
  if (wrapper === undefined || wrapper.content === 'indexed') throw cutAt(text, asDigits.offset) ?? asDigits;
  const cursor = new CodeCursor(text, wrapper.index);
  const { position } = output;
  if (wrapper.content === 'list') readList(cursor, output, 16, false);
  else if (wrapper.content === 'digits') readRun(cursor, DIGITS, output);
  else
    readStrings(cursor, (quote, prefix) => {
      readString(cursor, quote, prefix, output);
    });
  closeWrapper(cursor, wrapper, output.position - position);
}

/** The inside of an array, copied without its brackets. */
function bareList(text: Source): Wrapper | undefined {
  const start = latin1Text(text.buffer(text.start, Math.min(text.end, text.start + START_BYTES)));
  const isList = /^\s*(?:\(byte\) ?)?0x[\da-f]{2}[\s,]/i.test(start);
  return isList ? { content: 'list', index: 0, closers: [], length: undefined } : undefined;
}

function cutAt(text: Source, offset = text.end): TagwireError | undefined {
  const ellipsis = new CodeCursor(text.range(offset, Math.min(text.end, offset + START_BYTES))).peek(
    ELLIPSIS,
  );
  return ellipsis && cutShort(ellipsis[0], offset);
}

function readString(cursor: CodeCursor, quote: string, prefix: string, output: Output): void {
  if (cursor.text[cursor.index] !== '\\') {
    readRun(cursor, QUOTED_DIGITS, output);
    return;
  }
  // In a program's string, "\x62ab" is one byte and two letters.
  const mayBeBytea = cursor.text[cursor.index + 1] === '\\' || (quote !== '"' && prefix !== 'b');
  const { index } = cursor;
  if (mayBeBytea && cursor.match(BYTEA) !== undefined) {
    const digits = cursor.peek(DIGITS)![0];
    const next = cursor.text.charAt(cursor.index + digits.length);
    if (next === quote || next === '.') {
      readRun(cursor, DIGITS, output);
      return;
    }
    cursor.index = index;
  }
  for (let escape = cursor.match(HEX_ESCAPE); escape !== undefined; escape = cursor.match(HEX_ESCAPE))
    output.byte(parseInt(escape[1]!, 16));
  const isAtEnd = cursor.peek(/["'\s]|\.\.\.|$/y) !== undefined;
  if (!isAtEnd)
    throw new TagwireError('syntax', 'Expected a byte as \\x and two hex digits.', {
      offset: cursor.offset,
      hint: 'If the string also has characters that stand for themselves, use from=bytes.',
    });
}

function readRun(cursor: CodeCursor, pattern: RegExp, output: Output): void {
  const start = cursor.offset;
  cursor.match(pattern);
  const run = cursor.source.range(start, cursor.offset);
  if (cursor.peek(ELLIPSIS) !== undefined) throw cursor.unexpected('a hex digit');
  readDigits(run, output, isDashed(run) ? Char.Minus : Char.Colon);
}
