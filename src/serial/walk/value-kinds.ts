import { isBuiltIn, isBytes, isPlainObject } from '../../core/realms.js';
import { ElementBase } from '../../element/base.js';
import type { Descriptor, DescriptorKind, Field } from '../descriptor.js';
import type { Token } from '../format.js';
import { describeValue, getMember, type Members } from './members.js';
import { unexpected, type ValueError } from './value-error.js';

const TYPE_NAMES: Partial<Record<DescriptorKind, string>> = {
  boolean: 'a boolean',
  integer: 'a safe integer',
  float: 'a number',
  text: 'a string',
  bytes: 'a Uint8Array',
  array: 'an array',
  object: 'an object',
  map: 'a Map',
  element: 'a CborElement',
  converted: 'a value that its serializer takes',
  union: 'nothing',
};

/** An object whose content is its properties. */
export function isMembers(value: unknown): value is Members {
  if (typeof value !== 'object' || value === null) return false;
  return (
    value.constructor === Object ||
    (Object.prototype.toString.call(value) === '[object Object]' && !(value instanceof ElementBase))
  );
}

/** An object of some class, as opposed to a literal or an array. */
export function isInstance(value: unknown): value is object {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return false;
  return !isPlainObject(value);
}

/** Whether a value is of the descriptor's type, without looking inside it. */
export function mayHold(descriptor: Descriptor, value: unknown): boolean {
  switch (descriptor.kind) {
    case 'boolean':
      return typeof value === 'boolean';
    case 'null':
      return value === null;
    case 'undefined':
      return value === undefined;
    case 'integer':
      return descriptor.isBigint
        ? typeof value === 'bigint'
        : Number.isSafeInteger(value) && !Object.is(value, -0);
    case 'float':
      return typeof value === 'number';
    case 'text':
      return typeof value === 'string';
    case 'bytes':
      return isBytes(value);
    case 'array':
      return Array.isArray(value);
    case 'map':
      return isBuiltIn(value, 'Map');
    case 'element':
      return value instanceof ElementBase;
    case 'object':
      return isMembers(value) && hasConstants(descriptor, value);
    case 'union':
      return descriptor.alternatives.some((alternative) => mayHold(alternative, value));
    case 'converted':
      if (descriptor.check !== undefined) return mayHold(descriptor.item!, value);
      return descriptor.conversion!.is?.(value) ?? value !== undefined;
    case 'any':
      return value !== undefined;
  }
}

function hasConstants({ fields }: Descriptor, source: Members): boolean {
  return fields.every((field) => {
    const value = field.descriptor.values && getMember(source, field);
    return value === undefined || field.descriptor.rules[0]!.holds(value as never);
  });
}

export function wrongType({ kind, isBigint }: Descriptor, value: unknown): ValueError {
  return unexpected(isBigint ? 'a bigint' : (TYPE_NAMES[kind] ?? kind), describeValue(value));
}

/** In an object written as an array, `undefined` stands for an absent field. */
export function isGap({ descriptor, isRequired }: Field, token: Token): boolean {
  return token === 'undefined' && !(isRequired && mayHoldUndefined(descriptor));
}

function mayHoldUndefined({ kind, alternatives }: Descriptor): boolean {
  return kind === 'undefined' || kind === 'element' || alternatives.some(mayHoldUndefined);
}
