import { isAnyArrayBuffer, isBoxedPrimitive } from 'node:util/types';
import { type Limits, tooDeep } from '../../core/limits.js';
import { isBuiltIn, isBytes } from '../../core/realms.js';
import { ElementBase } from '../../element/base.js';
import { Cbor } from '../../element/cbor.js';
import { fromPlainValue } from '../../element/from-value.js';
import type { CborElement } from '../../element/kinds.js';
import { encode } from '../../values/codec.js';
import { SimpleValue, TaggedValue } from '../../values/wrappers.js';

// What a handler returns where no schema gives its type. The rules are those of JSON.stringify, but for what that mangles.

export type Target = 'json' | 'cbor';

/** The value after `toJSON`. That of a Buffer only stands in for a type that JSON lacks. */
export function afterToJson(value: unknown, key: string): unknown {
  if (typeof value !== 'bigint' && (typeof value !== 'object' || value === null)) return value;
  const { toJSON } = value as { toJSON?: unknown };
  const isStandIn = toJSON === (Buffer.prototype as { toJSON: unknown }).toJSON;
  const result: unknown = typeof toJSON === 'function' && !isStandIn ? toJSON.call(value, key) : value;
  return isBoxedPrimitive(result) ? (result as object).valueOf() : result;
}

function isBeyondJson(value: unknown, target: Target): boolean {
  if (typeof value === 'bigint') return true;
  if (typeof value === 'number')
    return target === 'cbor' && (!(Math.abs(value) <= Number.MAX_SAFE_INTEGER) || Object.is(value, -0));
  return (
    typeof value === 'object' &&
    (ArrayBuffer.isView(value) ||
      isAnyArrayBuffer(value) ||
      isBuiltIn(value, 'Map') ||
      isBuiltIn(value, 'Set') ||
      value instanceof TaggedValue ||
      value instanceof SimpleValue ||
      value instanceof ElementBase)
  );
}

/** Whether the response would be wrong if it were made from the value's `JSON.stringify`. */
export function isMangledByStringify(root: unknown, target: Target): boolean {
  const pending: object[] = [{ '': root }];
  const seen = new Set<unknown>();
  for (let holder = pending.pop(); holder !== undefined; holder = pending.pop()) {
    if (target === 'cbor' && Array.isArray(holder) && holder.includes(undefined)) return true;
    for (const key of Object.keys(holder)) {
      const member = (holder as Record<string, unknown>)[key];
      if (typeof member === 'object' && seen.size === seen.add(member).size) continue;
      const value = afterToJson(member, key);
      if (isBeyondJson(value, target)) return true;
      if (typeof value === 'object' && value !== null) pending.push(value);
    }
  }
  return false;
}

export function elementOf(root: unknown, limits: Limits): CborElement {
  const plain = (given: unknown, key: string, depth: number): unknown => {
    const value = afterToJson(given, key);
    if (typeof value === 'function' || typeof value === 'symbol') return undefined;
    if (typeof value !== 'object' || value === null || value instanceof ElementBase) return value;
    if (value instanceof TaggedValue || value instanceof SimpleValue)
      return Cbor.decode(encode(value, { limits }));
    const bytes = bytesOf(value);
    if (bytes !== undefined) return bytes;
    if (depth >= limits.maxDepth) throw tooDeep(limits);
    const inner = (member: unknown, name: unknown): unknown =>
      plain(member, typeof name === 'string' || typeof name === 'number' ? String(name) : '', depth + 1);
    if (isBuiltIn(value, 'Map'))
      return new Map([...value].map(([name, member]) => [inner(name, ''), inner(member, name)]));
    if (Array.isArray(value) || isBuiltIn(value, 'Set') || ArrayBuffer.isView(value))
      return Array.from(value as Iterable<unknown>, inner);
    const members = Object.entries(value).map(([name, member]) => [name, inner(member, name)] as const);
    return new Map(members.filter(([, member]) => member !== undefined));
  };
  return fromPlainValue(plain(root, '', 0));
}

function bytesOf(value: object): Uint8Array | undefined {
  if (isAnyArrayBuffer(value)) return new Uint8Array(value);
  return isBytes(value) || value instanceof Uint8ClampedArray || isBuiltIn(value, 'DataView')
    ? new Uint8Array(value.buffer, value.byteOffset, value.byteLength)
    : undefined;
}
