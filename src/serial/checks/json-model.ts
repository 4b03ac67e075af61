// Values as JSON Schema sees them. One that JSON lacks, such as a Date, is of none of its types.
import { isBuiltIn } from '../../core/realms.js';
import { SimpleValue, TaggedValue } from '../../values/wrappers.js';
import { isScalar } from '../schema/keywords.js';
import type { Members } from '../walk/members.js';
import { isMembers } from '../walk/value-kinds.js';
import type { Evaluation } from './evaluation.js';
import { latin1Text } from '#platform/bytes';

function isObject(value: unknown): value is Members | Map<unknown, unknown> {
  return (
    isBuiltIn(value, 'Map') ||
    (isMembers(value) && !(value instanceof TaggedValue || value instanceof SimpleValue))
  );
}

export function hasType(value: unknown, type: string): boolean {
  if (type === 'null') return value === null;
  if (type === 'array') return Array.isArray(value);
  if (type === 'object') return isObject(value);
  if (type === 'integer') return typeof value === 'bigint' || Number.isInteger(value);
  return typeof value === type || (type === 'number' && typeof value === 'bigint');
}

/** The properties of an object. A map counts as one, so that a key which is not text gets nothing past a check. */
export function membersOf(value: unknown, { budget }: Evaluation): Members | undefined {
  if (!isObject(value)) return undefined;
  if (!isBuiltIn(value, 'Map')) return value;
  budget.spend(8 * value.size);
  return Object.fromEntries(
    [...value].map(([key, member], index) => [isScalar(key) ? String(key) : `?${index}`, member]),
  );
}

export function hasMember(members: Members, name: string): boolean {
  return Object.hasOwn(members, name) && members[name] !== undefined;
}

export function namesOf(members: Members, { budget }: Evaluation): string[] {
  const names = Object.keys(members);
  budget.spend(2 * names.length);
  return names.filter((name) => members[name] !== undefined);
}

/** Text that is the same for two values just if they are equal. 1 equals 1.0, and the order of properties is nothing. */
export function identityOf(value: unknown, evaluation: Evaluation): string {
  evaluation.enter();
  const identity = spell(value, (part) => identityOf(part, evaluation));
  evaluation.leave();
  evaluation.budget.spend(4 + (identity.length >> 2));
  return identity;
}

function spell(value: unknown, inner: (part: unknown) => string): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (hasType(value, 'integer')) return `#${BigInt(value as number | bigint).toString(16)}`;
  if (typeof value !== 'object' || value === null) return String(value);
  if (Array.isArray(value)) return `[${value.map(inner).join()}]`;
  if (isBuiltIn(value, 'Set')) return `Set(${[...value].map(inner).sort().join()})`;
  if (isBuiltIn(value, 'Date') || isBuiltIn(value, 'URL'))
    return `${value.constructor.name}(${inner(value.toJSON())})`;
  if (ArrayBuffer.isView(value)) {
    const bytes = new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
    return `${Object.prototype.toString.call(value)}(${inner(latin1Text(bytes))})`;
  }
  const entries = isBuiltIn(value, 'Map')
    ? [...value]
    : Object.entries(value).filter(([, member]) => member !== undefined);
  const members = entries.map(([key, member]) => `${inner(key)}:${inner(member)}`);
  return `${isObject(value) ? '' : 'Other'}{${members.sort().join()}}`;
}
