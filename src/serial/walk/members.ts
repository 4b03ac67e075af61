import { isBuiltIn, isBytes, isPlainObject } from '../../core/realms.js';
import { ElementBase } from '../../element/base.js';
import { spellBytes } from '../../formats/base/text-bytes.js';
import type { Field } from '../descriptor.js';
import { isRecord } from '../schema/keywords.js';

export type Members = Record<string, unknown>;

export function getMember(source: Members, { name, isInherited }: Field): unknown {
  return isInherited && !Object.hasOwn(source, name) ? undefined : source[name];
}

export function setMember(target: Members, name: string, value: unknown): void {
  // Assigning to "__proto__" would set the prototype.
  if (name === '__proto__')
    Object.defineProperty(target, name, { value, writable: true, enumerable: true, configurable: true });
  else target[name] = value;
}

/** A default that its receiver may change. Instances of other classes are shared. */
export function copyOf(value: unknown): unknown {
  if (typeof value === 'function') return (value as () => unknown)();
  if (Array.isArray(value)) return value.map(copyOf);
  if (isBytes(value)) return new Uint8Array(value);
  if (isBuiltIn(value, 'Date')) return new Date(value);
  if (isBuiltIn(value, 'Map')) return new Map([...value].map((entry) => copyOf(entry) as [unknown, unknown]));
  if (!isRecord(value) || Object.getPrototypeOf(value) === null || !isPlainObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([name, member]) => [name, copyOf(member)]));
}

/** A map's key in a path. One without a short name goes by its index. */
export function nameOfKey(key: unknown, index: number): string | number {
  if (isBytes(key)) return spellBytes(key, 'base64url');
  if (key instanceof ElementBase) return key.toString();
  const isPrintable =
    typeof key === 'string' || typeof key === 'number' || typeof key === 'bigint' || typeof key === 'boolean';
  return isPrintable ? String(key) : index;
}

export function describeValue(value: unknown): string {
  if (value === null || value === undefined) return String(value);
  if (typeof value === 'number') return `the number ${value}`;
  if (typeof value !== 'object') return `a ${typeof value}`;
  return Array.isArray(value)
    ? 'an array'
    : `an instance of ${Object.prototype.toString.call(value).slice(8, -1)}`;
}
