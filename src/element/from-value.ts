import { DEFAULT_LIMITS, tooDeep } from '../core/limits.js';
import { isBuiltIn, isBytes, isPlainObject } from '../core/realms.js';
import { TagNumber } from '../core/tags/numbers.js';
import { bytesOfMagnitude, magnitudeOf } from '../core/wire/integer.js';
import { MAX_ARGUMENT } from '../core/wire/kinds.js';
import { settingsOf } from '../values/options.js';
import type { Serialize } from '../values/serializable.js';
import { withEncoded } from '../values/write.js';
import { ElementBase, NO_TAGS } from './base.js';
import { CborArray } from './containers.js';
import { boolean, bytes, float, integer, NULL, text, UNDEFINED, uniqueMap } from './create.js';
import { decodeElements } from './decode.js';
import { UNLIMITED } from './encode.js';
import type { CborElement } from './kinds.js';

const WITHOUT_TYPE_TAGS = settingsOf({ typeTags: false });

interface Unfinished {
  readonly isMap: boolean;
  /** For a map, its keys and values in turn. */
  readonly values: readonly unknown[];
  readonly items: CborElement[];
}

/** The element for a plain JavaScript value. The depth limit also stops a cycle. */
export function fromPlainValue(root: unknown, serialize?: Serialize): CborElement {
  const open: Unfinished[] = [{ isMap: false, values: [root], items: [] }];
  for (;;) {
    const { isMap, values, items } = open.at(-1)!;
    if (items.length < values.length) {
      const value = values[items.length];
      const container = openContainer(value);
      if (container === undefined) items.push(otherFrom(value, serialize));
      else if (open.push(container) > DEFAULT_LIMITS.maxDepth + 1) throw tooDeep(DEFAULT_LIMITS);
    } else if (open.length === 1) {
      return items[0]!;
    } else {
      open.pop();
      open.at(-1)!.items.push(isMap ? uniqueMap(items) : new CborArray(items, NO_TAGS));
    }
  }
}

function openContainer(value: unknown): Unfinished | undefined {
  if (Array.isArray(value)) return { isMap: false, values: value, items: [] };
  if (typeof value !== 'object' || value === null || value instanceof ElementBase) return undefined;
  if (isPlainObject(value)) return { isMap: true, values: Object.entries(value).flat(), items: [] };
  return isBuiltIn(value, 'Map') ? { isMap: true, values: [...value].flat(), items: [] } : undefined;
}

function otherFrom(value: unknown, serialize: Serialize | undefined): CborElement {
  if (value instanceof ElementBase) return value as CborElement;
  if (value === null) return NULL;
  if (value === undefined) return UNDEFINED;
  if (typeof value === 'boolean') return boolean(value);
  if (typeof value === 'string') return text(value);
  if (typeof value === 'number')
    return Number.isSafeInteger(value) && !Object.is(value, -0) ? integer(value) : float(value);
  if (typeof value === 'bigint') {
    if (magnitudeOf(value) <= MAX_ARGUMENT) return integer(value);
    return bytes(bytesOfMagnitude(magnitudeOf(value))).withTags(
      value < 0n ? TagNumber.NegativeBignum : TagNumber.PositiveBignum,
    );
  }
  if (isBytes(value)) return bytes(value);
  // The rarer types are what `encode` makes of them.
  return withEncoded(
    value,
    WITHOUT_TYPE_TAGS,
    (output) => decodeElements(output.source(), UNLIMITED, false)[0]!,
    serialize,
  );
}
