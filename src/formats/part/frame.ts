// The options `skip` and `trailing`, which cut the CBOR out of what surrounds it.
import type { Output } from '../../core/buffers/output.js';
import type { Source } from '../../core/buffers/source.js';
import { emptyInput, TagwireError } from '../../core/errors.js';
import { NOT_WELL_FORMED, skipItems } from '../../core/wire/skip.js';
import type { Reading } from '../convert.js';
import type { Format } from '../format.js';
import { whyUnreadable } from '../hints.js';
import { skipBlanks } from '../json/parse-value.js';
import { createMode, type Mode } from '../mode.js';
import { readCbor } from '../read.js';
import { FORMATS } from '../table.js';
import { asUtf8 } from '../text/charset.js';
import { isPrintableText } from '../text/printable.js';
import { ignoredBytes } from '../warnings.js';
import type { Part } from './options.js';
import { wholeItemsEnd } from './whole-items.js';

/** The CBOR, not yet checked: in place if the input is binary, else in `scratch`. */
export function readFramed(
  { skip, ignoresTrailing, isSequenceImplied }: Part,
  input: Source,
  { from, mode, charset, warnings }: Reading,
  scratch: Output,
): Source {
  if (ignoresTrailing && from.isText && from.createFramer !== undefined) {
    const text = asUtf8(input, charset);
    const end = leadingTextEnd(text, from, mode);
    if (end < text.end)
      warnings?.push(ignoredBytes(text.bytes === input.bytes ? end : undefined, text.end - end));
    return readCbor(text.range(text.start, end), from, mode, 'utf-8', scratch);
  }
  // A notation that cannot tell where an item ends can still be followed by more items.
  const readsAll = ignoresTrailing && !from.spellsCbor;
  const whole = readCbor(
    input,
    from,
    readsAll ? createMode({ ...mode, isSequence: true }) : mode,
    charset,
    scratch,
  );
  if (skip > whole.length || (skip === whole.length && skip > 0 && !mode.isSequence)) {
    const message = `The input has only ${whole.length} bytes, so no item follows the ${skip} that are skipped.`;
    throw new TagwireError('truncated', message, { offset: whole.end });
  }
  const cbor = whole.range(whole.start + skip, whole.end);
  if (cbor.length === 0 && !mode.isSequence) throw emptyInput();
  const end = ignoresTrailing ? leadingCborEnd(cbor, mode, isSequenceImplied) : cbor.end;
  if (end < cbor.end)
    warnings?.push(from.spellsCbor ? ignoredBytes(end, cbor.end - end) : ignoredBytes(undefined, undefined));
  return cbor.range(cbor.start, end);
}

/** If even the first item is damaged, nothing is cut off, and the check that follows says what is wrong. */
function leadingCborEnd(cbor: Source, mode: Mode, isSequenceImplied: boolean): number {
  const first = skipItems(cbor, cbor.start, 1, mode.limits);
  if (first === NOT_WELL_FORMED) return cbor.end;
  // Zeros are items too, but not where nobody has called one padded item a sequence.
  if (!mode.isSequence || (isSequenceImplied && cbor.buffer(first).every((byte) => byte === 0))) return first;
  const end = wholeItemsEnd(cbor, FORMATS.cbor, mode);
  return end === cbor.start ? cbor.end : end;
}

function leadingTextEnd(text: Source, from: Format, mode: Mode): number {
  if (mode.isSequence) {
    const end = wholeItemsEnd(text, from, mode);
    return end === skipBlanks(text, text.start) ? text.end : end;
  }
  const framer = from.createFramer!(mode.limits);
  framer.position = text.start;
  return framer.advance(text) ? skipBlanks(text, framer.position) : text.end;
}

/** The test by which detection tells whether a format fits an input that has a header or a trailer. */
export function whyFramedUnreadable(part: Part): typeof whyUnreadable {
  return (input, format, mode, charset) => {
    if (part.skip > 0 && !format.spellsCbor) return new TagwireError('syntax', 'It has no bytes to skip.');
    // Nearly any text starts with a well-formed item, so text is binary CBOR only if the item ends it.
    const frame =
      !format.isText && isPrintableText(input, charset) ? { ...part, ignoresTrailing: false } : part;
    return whyUnreadable(input, format, mode, charset, (source, from, lenient, _charset, scratch) =>
      readFramed(frame, source, { from, mode: lenient, charset }, scratch),
    );
  };
}
