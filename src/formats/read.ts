import type { Output } from '../core/buffers/output.js';
import type { Source } from '../core/buffers/source.js';
import { amend, asTagwireError, emptyInput, isUnreadable } from '../core/errors.js';
import { firstInvalidUtf8 } from '../core/text/utf8.js';
import type { Format } from './format.js';
import { createMode, type Mode } from './mode.js';
import { asUtf8, notUtf8 } from './text/charset.js';
import { positionAt } from './text/position.js';

/** The input as CBOR, not yet checked: in place if it is binary, else in `scratch`. */
export function readCbor(
  input: Source,
  from: Format,
  mode: Mode,
  charset: string | undefined,
  scratch: Output,
): Source {
  if (from.isText) readText(input, from, mode, charset, scratch);
  else if (input.length === 0 && !mode.isSequence) throw emptyInput();
  return from.isText ? scratch.source() : input;
}

export function readText(
  input: Source,
  from: Format,
  mode: Mode,
  charset: string | undefined,
  output: Output,
): void {
  const text = asUtf8(input, charset);
  try {
    from.read(text, output, mode);
  } catch (caught) {
    const error = asTagwireError(caught);
    // A syntax error further on comes before an error of what could be read.
    if (!isUnreadable(error) && !mode.checksSyntaxOnly) {
      output.position = 0;
      readText(input, from, createMode({ ...mode, checksSyntaxOnly: true }), charset, output);
    }
    if (error.offset === undefined) throw error;
    // In encodings such as Shift JIS, half of a character can look like a backslash or a quote.
    const invalid = firstInvalidUtf8(text.view, text.start, error.offset);
    throw amend(error, {
      hint: error.hint ?? (invalid < 0 ? undefined : notUtf8(text, invalid).hint),
      ...positionAt(text, error.offset),
      offset: text.bytes === input.bytes ? error.offset : undefined,
    });
  }
  if (output.position === 0 && !mode.isSequence) throw emptyInput();
}
