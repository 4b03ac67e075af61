// Where a schema allows anything, the code of `encode` and `decode` does the work.
import type { Output } from '../../core/buffers/output.js';
import type { Source } from '../../core/buffers/source.js';
import type { TagwireError } from '../../core/errors.js';
import { isStackFull, type Limits, tooDeep } from '../../core/limits.js';
import { TagNumber } from '../../core/tags/numbers.js';
import { checkItems } from '../../values/check.js';
import { ValueDecoder } from '../../values/decoder.js';
import { Unwritable, ValueEncoder } from '../../values/encoder.js';
import { type TagCodec, valueOfTag } from '../../values/tags.js';
import { TaggedValue } from '../../values/wrappers.js';
import { errorOf } from '../../values/write.js';
import type { Dialect } from '../options.js';
import { toValueError, type ValueError } from '../walk/value-error.js';

const NO_TAGS: readonly TagCodec[] = [];
/** The head of tag 259. */
const MAP_TAG = [0xd9, 0x01, 0x03];
/** The maps that were read under tag 259, and are written back under it. */
const TAGGED_MAPS = new WeakSet<object>();

/** Data that is only passed on must lose nothing, so what a Date would round or a URL would respell keeps its tag. */
const USUAL_TAGS = new Map<number, TagCodec>(
  [TagNumber.DateTime, TagNumber.EpochTime, TagNumber.Uri].map((tag) => [
    tag,
    {
      tag,
      decode(content) {
        const value = valueOfTag(tag, content);
        return isExact(value, content) ? value : new TaggedValue(tag, content);
      },
    },
  ]),
);

function isExact(value: unknown, content: unknown): boolean {
  if (value instanceof URL) return value.href === content;
  if (!(value instanceof Date)) return true;
  return typeof content === 'string'
    ? !/\.\d{3}0*[1-9]|:60/.test(content)
    : value.getTime() / 1000 === content;
}

/** Shared values are numbered through the whole input, so a part of it cannot tell which one is meant. */
const TAGS_OF_A_PART = new Map<number, TagCodec>([
  ...USUAL_TAGS,
  ...[TagNumber.Shareable, TagNumber.SharedReference].map((tag): [number, TagCodec] => [
    tag,
    { tag, decode: (content) => new TaggedValue(tag, content) },
  ]),
]);

class AnyValueDecoder extends ValueDecoder {
  override read(depth: number): unknown {
    const { source, position } = this;
    if (source.bytes[position] !== MAP_TAG[0]) return super.read(depth);
    const isMapTag = MAP_TAG.every((byte, index) => source.bytes[position + index] === byte);
    const value = super.read(depth);
    if (isMapTag && value instanceof Map) TAGGED_MAPS.add(value);
    return value;
  }
}

export function writeAnyValue(
  output: Output,
  value: unknown,
  { limits, serialize }: Dialect,
  depth: number,
): void {
  const start = output.position;
  const encoder = new ValueEncoder(output, limits, NO_TAGS, false, serialize, TAGGED_MAPS);
  try {
    encoder.write(value, depth);
  } catch (caught) {
    throw caught instanceof Unwritable
      ? valueErrorOf(errorOf(caught))
      : isStackFull(caught)
        ? tooDeep(limits)
        : caught;
  }
  try {
    if (encoder.needsCheck) checkItems(output.source().range(start, output.position), limits, false, true);
  } catch (caught) {
    throw toValueError(caught);
  }
}

/** An error of `encode`, with its path. */
export function valueErrorOf(cause: TagwireError): ValueError {
  const error = toValueError(cause);
  for (const segment of (cause.path ?? '').split('/').slice(1).reverse())
    error.under(segment.replaceAll('~1', '/').replaceAll('~0', '~'));
  return error;
}

/** A decoder for the values of `source` from `position` on. It can be moved forward, but not back. */
export function anyValueDecoder(source: Source, position: number, limits: Limits): ValueDecoder {
  return new AnyValueDecoder(source, limits, position === source.start ? USUAL_TAGS : TAGS_OF_A_PART);
}

export function readAnyValue(decoder: ValueDecoder, position: number, depth: number): unknown {
  const { source, limits } = decoder;
  decoder.position = position;
  try {
    const value = decoder.read(depth);
    if (decoder.hasObjectKeys) checkItems(source.range(position, decoder.position), limits, false);
    decoder.hasObjectKeys = false;
    return value;
  } catch (caught) {
    throw isStackFull(caught) ? tooDeep(limits) : caught;
  }
}
