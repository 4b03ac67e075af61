// The tags that stand for JavaScript's own types.
import { TagNumber } from '../core/tags/numbers.js';
import { nearestDate, parseDateTime } from '../core/text/date-time.js';
import { bignumValue, isBignumTag } from '../core/wire/integer.js';
import { readTypedArray } from './typed-arrays.js';
import { TaggedValue } from './wrappers.js';

/**
 * A class of your own under a tag.
 *
 * @example
 * const point: TagCodec<Point> = {
 *   tag: 40_100,
 *   type: Point,
 *   encode: ({ x, y }) => [x, y],
 *   decode: (content) => new Point(...(content as [number, number])),
 * };
 */
export interface TagCodec<Value = unknown> {
  readonly tag: number | bigint;
  /** Instances of this class, and of its subclasses, are written with `encode`. */
  readonly type?: abstract new (...args: never[]) => Value;
  /** Gives the content of the tag. Without it, the tag is only read. */
  encode?(value: Value): unknown;
  /** Gives the value for the content, which it has to check. Without it, the tag is only written. */
  decode?(content: unknown): Value;
}

/** The value of a tag over its content. Where JavaScript has no type for it, the content keeps its tag. */
export function valueOfTag(tag: number | bigint, content: unknown): unknown {
  if (tag === TagNumber.SelfDescribed) return content;
  return builtInValue(Number(tag), content) ?? new TaggedValue(tag, content);
}

function builtInValue(tag: number, content: unknown): unknown {
  if (content instanceof Uint8Array)
    return isBignumTag(tag) ? bignumValue(tag, content) : readTypedArray(tag, content);
  if (typeof content === 'number') return tag === TagNumber.EpochTime ? nearestDate(content) : undefined;
  if (typeof content !== 'string') return undefined;
  if (tag === TagNumber.Uri) return URL.canParse(content) ? new URL(content) : undefined;
  const instant = tag === TagNumber.DateTime ? parseDateTime(content) : undefined;
  return instant && nearestDate(instant);
}
