// The readable form of one item, short enough to stand beside it in a listing.
import { withOutput } from '../../core/buffers/output.js';
import type { Source } from '../../core/buffers/source.js';
import { asTagwireError, undefinedOnError } from '../../core/errors.js';
import type { Limits } from '../../core/limits.js';
import { floatText } from '../../core/notation/float-text.js';
import { tagDefinition } from '../../core/tags/registry.js';
import { Char } from '../../core/text/constants.js';
import { abridged } from '../../core/text/escape.js';
import { readableOf, unmetTagRule } from '../../core/validity/tag-content.js';
import { Info, Kind } from '../../core/wire/constants.js';
import { itemEnd, payloadSource, type Scanner } from '../../core/wire/scanner.js';
import { createMode } from '../mode.js';
import { isPrintableText } from '../text/printable.js';
import { printReadable, readableFloat } from './print.js';
import { utf8Text } from '#platform/bytes';

export const MAX_PREVIEW_LENGTH = 120;
const MAX_PREVIEW_BYTES = 4 * (MAX_PREVIEW_LENGTH + 1);

/** A listing has a preview for every tag, so each must be cheap. The exponents of all doubles still fit. */
const PREVIEW_LIMITS = { maxIntegerBytes: 136, maxOutputBytes: 1024 };

/** For the tag or float that the scanner has just read. Undefined if it has no readable form, or is damaged. */
export function previewOf(item: Scanner): string | undefined {
  if (item.kind === Kind.Float) {
    const text = item.info === Info.EightBytes ? undefined : readableFloat(item);
    return text === undefined || text === floatText(Number(item.float())) ? undefined : text;
  }
  if (item.kind !== Kind.Tag || tagDefinition(item.argument)?.readable === undefined) return undefined;
  if (unmetTagRule(item) !== undefined) return undefined;
  const { argument, source, position, offset } = item;
  const limits = { ...item.limits, ...PREVIEW_LIMITS };
  const text = undefinedOnError(() => {
    const readable = readableOf({ argument, source, position, offset, limits });
    if (readable === undefined || 'text' in readable) return readable?.text;
    return startOfJson(source.range(offset, itemEnd(source, offset, limits)), limits);
  });
  return text && abridged(text, MAX_PREVIEW_LENGTH);
}

function startOfJson(cbor: Source, limits: Limits): string | undefined {
  const mode = createMode({ limits, interprets: 'all', expandsEmbedded: true, keepsDuplicates: true });
  return withOutput(limits, (output) => {
    try {
      printReadable(cbor, output, mode, Char.Comma);
    } catch (caught) {
      if (asTagwireError(caught).code !== 'too-large' || output.position < MAX_PREVIEW_BYTES)
        return undefined;
    }
    return utf8Text(output.written(), 0, MAX_PREVIEW_BYTES);
  });
}

/** Whether the scanner has just read a byte string that reads as text. */
export function isPrintableBytes(item: Scanner): boolean {
  return item.kind === Kind.Bytes && item.argument > 0 && isPrintableText(payloadSource(item));
}

/** The start of that text. */
export function textPreviewOf(item: Scanner): string | undefined {
  if (!isPrintableBytes(item)) return undefined;
  return abridged(utf8Text(item.payload(), 0, MAX_PREVIEW_BYTES), MAX_PREVIEW_LENGTH);
}
