// The tags that other encoders put on a value, and that a schema reads without asking for them.
import { decimalOfDouble } from '../../core/notation/decimal.js';
import { TagNumber } from '../../core/tags/numbers.js';
import { dateTimeText, instantAt } from '../../core/text/date-time.js';
import { uuidText } from '../../core/text/uuid.js';
import type { Descriptor } from '../descriptor.js';
import type { Decoder } from '../format.js';
import { unexpected } from './value-error.js';

/** RFC 8746. */
const UINT8_ARRAY_TAG = 64;
const UUID_BYTES = 16;

const TAGS_BY_FORMAT = new Map<string | undefined, readonly (number | bigint)[]>([
  ['date-time', [TagNumber.DateTime, TagNumber.EpochTime]],
  ['uuid', [TagNumber.Uuid]],
]);

/** Whether the tag only repeats what the schema says, so that its content is read as if it stood alone. */
export function isRedundantTag(
  { kind, isBinary, format, asArray }: Descriptor,
  tag: number | bigint,
): boolean {
  if (tag === UINT8_ARRAY_TAG) return kind === 'bytes' || isBinary || format === 'byte';
  return tag === TagNumber.Map && (kind === 'map' || (kind === 'object' && !asArray));
}

/** Whether the tag is CBOR's own form of a text's `format`. */
export function isTagOfFormat({ format, isBinary }: Descriptor, tag: number | bigint): boolean {
  return !isBinary && TAGS_BY_FORMAT.get(format)?.includes(tag) === true;
}

/** Reads the content of such a tag, as text in the format. */
export function readFormatted(decoder: Decoder, descriptor: Descriptor, tag: number | bigint): string {
  const token = decoder.peek();
  if (tag === TagNumber.DateTime && token === 'text') return decoder.text(descriptor);
  if (tag === TagNumber.EpochTime && (token === 'integer' || token === 'float'))
    return epochTimeText(Number(decoder[token](descriptor)));
  const bytes = tag === TagNumber.Uuid && token === 'bytes' ? decoder.bytes!(descriptor) : undefined;
  if (bytes?.length === UUID_BYTES) return uuidText(bytes);
  throw unexpected(`a ${descriptor.format!} under tag ${tag}`, 'other content');
}

/** As `toISOString` writes it, and with every further digit of the fraction, so that nothing is rounded. */
function epochTimeText(seconds: number): string {
  const instant = Number.isFinite(seconds) ? instantAt(decimalOfDouble(seconds)) : undefined;
  const text = instant && dateTimeText({ ...instant, fraction: (instant.fraction ?? '').padEnd(3, '0') });
  if (text !== undefined) return text;
  throw unexpected('a time that RFC 3339 can spell', String(seconds), 'out-of-range');
}
