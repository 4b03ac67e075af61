import type { Source } from '../../core/buffers/source.js';
import { asTagwireError, isUnreadable } from '../../core/errors.js';
import type { Limits } from '../../core/limits.js';
import { itemEnd } from '../../core/wire/scanner.js';
import { NOT_WELL_FORMED, skipItems } from '../../core/wire/skip.js';
import type { Format } from '../format.js';
import { whyUnreadable } from '../hints.js';
import { JsonFramer } from '../json/framers.js';
import type { Mode } from '../mode.js';
import { skipBlanks } from '../json/parse-value.js';

/**
 * Where the first item that is not well-formed starts in a sequence, or else where that ends.
 * It is binary CBOR, or UTF-8 in one of the kinds of JSON.
 */
export function wholeItemsEnd(sequence: Source, from: Format, mode: Mode): number {
  return from.isText ? wholeValuesEnd(sequence, from, mode) : wholeCborEnd(sequence, mode.limits);
}

function wholeCborEnd(cbor: Source, limits: Limits): number {
  for (let at = cbor.start; at < cbor.end;) {
    const end = skipItems(cbor, at, 1, limits);
    if (end === NOT_WELL_FORMED) return isDamaged(cbor, at, limits) ? at : cbor.end;
    at = end;
  }
  return cbor.end;
}

/** An item that only passes a limit is data, and must get its error. */
function isDamaged(cbor: Source, start: number, limits: Limits): boolean {
  try {
    itemEnd(cbor, start, limits);
    return false;
  } catch (caught) {
    return isUnreadable(asTagwireError(caught));
  }
}

function wholeValuesEnd(text: Source, from: Format, mode: Mode): number {
  const offset = whyUnreadable(text, from, mode, 'utf-8')?.offset;
  if (offset === undefined) return text.end;
  const framer = new JsonFramer();
  let end = (framer.position = text.start);
  while (framer.advance(text) && framer.position <= offset) end = framer.position;
  return skipBlanks(text, end);
}
