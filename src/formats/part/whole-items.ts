import type { Source } from '../../core/buffers/source.js';
import { asTagwireError, isUnreadable } from '../../core/errors.js';
import type { Limits } from '../../core/limits.js';
import { findErrors } from '../../core/validity/check.js';
import { itemEnd } from '../../core/wire/scanner.js';
import { NOT_WELL_FORMED, skipItems } from '../../core/wire/skip.js';
import type { Format } from '../format.js';
import { ERASED } from '../framing-hint.js';
import { whyUnreadable } from '../hints.js';
import { JsonFramer } from '../json/framers.js';
import { skipBlanks } from '../json/parse-value.js';
import type { Mode } from '../mode.js';

/**
 * Where the first item that is not well-formed starts in a sequence, or else where that ends.
 * It is binary CBOR, or UTF-8 in one of the kinds of JSON.
 */
export function wholeItemsEnd(sequence: Source, from: Format, mode: Mode): number {
  return from.isText ? wholeValuesEnd(sequence, from, mode) : wholeCborEnd(sequence, mode);
}

function wholeCborEnd(cbor: Source, mode: Mode): number {
  const { limits } = mode;
  for (let at = cbor.start; at < cbor.end;) {
    const end = skipItems(cbor, at, 1, limits);
    if (end === NOT_WELL_FORMED) return isDamaged(cbor, at, limits) ? at : cbor.end;
    const endsInErased = cbor.at(end - 1) === ERASED && (end === cbor.end || cbor.at(end) === ERASED);
    if (endsInErased && hasInvalidText(cbor.range(at, end), mode)) return at;
    at = end;
  }
  return cbor.end;
}

/** Erased flash completes a text string that was cut, but never as UTF-8. */
function hasInvalidText(item: Source, mode: Mode): boolean {
  return findErrors(item, mode, Infinity, 1)[0]?.code === 'invalid-utf8';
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
