// The options `skip` and `trailing`, which cut the CBOR out of what surrounds it.
import type { Output } from '../../core/buffers/output.js';
import type { Source } from '../../core/buffers/source.js';
import { TagwireError } from '../../core/errors.js';
import { NOT_WELL_FORMED, skipItems } from '../../core/wire/skip.js';
import type { Format } from '../format.js';
import { whyUnreadable } from '../hints.js';
import { createMode, type Mode } from '../mode.js';
import { emptyInput, readCbor } from '../read.js';
import { asUtf8 } from '../text/charset.js';
import { isPrintableText } from '../text/printable.js';
import type { Part } from './options.js';

/** The CBOR, not yet checked: in place if the input is binary, else in `scratch`. */
export function readFramed(
  { skip, ignoresTrailing }: Part,
  input: Source,
  from: Format,
  mode: Mode,
  charset: string | undefined,
  scratch: Output,
): Source {
  const whole =
    ignoresTrailing && !from.spellsCbor
      ? readLeadingText(asUtf8(input, charset), from, mode, scratch)
      : readCbor(input, from, mode, charset, scratch);
  if (skip > whole.length || (skip === whole.length && skip > 0 && !mode.isSequence)) {
    const message = `The input has only ${whole.length} bytes, so no item follows the ${skip} that are skipped.`;
    throw new TagwireError('truncated', message, { offset: whole.end });
  }
  const start = whole.start + skip;
  if (start === whole.end && !mode.isSequence) throw emptyInput();
  const end = ignoresTrailing ? skipItems(whole, start, 1, mode.limits) : whole.end;
  // A damaged item has no end, and the check that follows says why.
  return whole.range(start, end === NOT_WELL_FORMED ? whole.end : end);
}

/** A format that cannot tell where an item ends can still be followed by more items. */
function readLeadingText(text: Source, from: Format, mode: Mode, scratch: Output): Source {
  const framer = from.createFramer?.(mode.limits);
  if (framer === undefined)
    return readCbor(text, from, createMode({ ...mode, isSequence: true }), 'utf-8', scratch);
  framer.position = text.start;
  return readCbor(
    framer.advance(text) ? text.range(text.start, framer.position) : text,
    from,
    mode,
    'utf-8',
    scratch,
  );
}

/** The test by which detection tells whether a format fits an input that has a header or a trailer. */
export function whyFramedUnreadable(part: Part): typeof whyUnreadable {
  return (input, format, mode, charset) => {
    if (part.skip > 0 && !format.spellsCbor) return new TagwireError('syntax', 'It has no bytes to skip.');
    // Nearly any text starts with a well-formed item, so text is binary CBOR only if the item ends it.
    const frame =
      !format.isText && isPrintableText(input, charset) ? { ...part, ignoresTrailing: false } : part;
    return whyUnreadable(input, format, mode, charset, (...reading) => readFramed(frame, ...reading));
  };
}
