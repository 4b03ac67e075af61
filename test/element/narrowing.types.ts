// Compiled, not run, by types.test.ts, against the published declarations.
import { Cbor, type CborElement, type CborMap } from 'tagwire';

export function size(element: CborElement): number {
  switch (element.kind) {
    case 'integer':
      return element.toNumber();
    case 'float':
    case 'simple':
      return element.value;
    case 'text':
    case 'bytes':
      return element.value.length;
    case 'array':
      return element.items.length;
    case 'map':
      return element.size;
    case 'boolean':
    case 'null':
    case 'undefined':
      return 0;
    default:
      return element satisfies never;
  }
}

export const map: CborMap = Cbor.map().withTags(1).asMap();
// @ts-expect-error A map is no text.
export const text: string = map.value;
// @ts-expect-error Tags cannot be changed.
map.tags.push(1n);
