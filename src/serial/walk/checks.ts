import { describeTag } from '../../core/tags/registry.js';
import { Info } from '../../core/wire/constants.js';
import { shortestFloatInfo } from '../../core/wire/float.js';
import { parseBytes } from '../../formats/base/text-bytes.js';
import type { Descriptor, DescriptorKind, Width } from '../descriptor.js';
import { showScalar } from '../schema/rules.js';
import { unexpected, ValueError } from './value-error.js';

const KIND_NAMES: Partial<Record<DescriptorKind, string>> = {
  boolean: 'a boolean',
  integer: 'an integer',
  float: 'a number',
  bytes: 'a byte string',
  array: 'an array',
  object: 'an object',
  map: 'a map',
};

/** What would fit, in words. A union gives each of its alternatives. */
export function expectations(descriptor: Descriptor, depth = 0): string[] {
  const { kind, tags, alternatives, values, rules, item, isBinary, asArray } = descriptor;
  if (tags.length > 0 && depth > 0) return [`tag ${describeTag(tags[0]!)}`];
  if (kind === 'converted') return expectations(item!, depth);
  if (values !== undefined) return [rules[0]!.expects];
  if (kind !== 'union' || depth > 1)
    return [KIND_NAMES[isBinary ? 'bytes' : asArray ? 'array' : kind] ?? kind];
  const all = alternatives.slice(0, 16).flatMap((each) => expectations(each, depth + 1));
  return all.length === 0 ? ['nothing'] : [...new Set(all)];
}

export function infoOfWidth(width: Width): Info {
  return Info.OneByte + (28 - Math.clz32(width));
}

export function checkRules({ rules }: Descriptor, value: unknown): void {
  for (let i = 0; i < rules.length; i++) {
    if (!rules[i]!.holds(value as never)) throw unexpected(rules[i]!.expects, showScalar(value));
  }
}

/** A width is that of the head's argument, so it reaches as far below zero as above. */
export function checkInteger(descriptor: Descriptor, value: number | bigint): void {
  const { width } = descriptor;
  if (width !== undefined && !(value < 2 ** width && value >= -(2 ** width)))
    throw new ValueError('out-of-range', `${showScalar(value)} does not fit ${width} bits.`);
  checkRules(descriptor, value);
}

export function checkFloat(descriptor: Descriptor, value: number): void {
  const { width } = descriptor;
  if (width !== undefined && width < 64 && shortestFloatInfo(value) > infoOfWidth(width))
    throw new ValueError('out-of-range', `${value} does not fit a float of ${width} bits exactly.`);
  checkRules(descriptor, value);
}

export function checkCount({ minCount, maxCount }: Descriptor, count: number, unit: string): void {
  if (count >= minCount && count <= maxCount) return;
  const bound = count < minCount ? `at least ${minCount}` : `at most ${maxCount}`;
  throw unexpected(`${minCount === maxCount ? minCount : bound} ${unit}`, String(count));
}

/** The bytes of a text whose schema has a `contentEncoding`. */
export function spelledBytes({ encoding }: Descriptor, text: string): Uint8Array {
  const bytes = parseBytes(text, encoding!);
  // The text stays out of the message: bytes are often a key or a payload.
  if (bytes === undefined) throw unexpected(`${encoding!} text`, 'other text');
  return bytes;
}

/** Checks a property's name against `propertyNames`. */
export function checkName({ key }: Descriptor, name: string): void {
  if (key !== undefined && !allowsName(key, name))
    throw new ValueError('schema-mismatch', 'The schema does not allow this name.');
}

function allowsName(descriptor: Descriptor, name: string): boolean {
  const { kind, rules, alternatives, isUnique } = descriptor;
  if (kind !== 'union')
    return kind === 'any' || (kind === 'text' && rules.every((rule) => rule.holds(name as never)));
  const count = alternatives.filter((each) => allowsName(each, name)).length;
  return isUnique ? count === 1 : count > 0;
}

export const missing = (): ValueError => new ValueError('schema-mismatch', 'A required property is missing.');
export const unknownKey = (): ValueError =>
  new ValueError('schema-mismatch', 'The schema has no such property.');
export const repeatedKey = (): ValueError =>
  new ValueError('duplicate-key', 'The key occurs twice in one map.');
export const repeatedItem = (): ValueError =>
  new ValueError('schema-mismatch', 'The item occurs twice in the array.');
export const ambiguous = (): ValueError =>
  new ValueError('schema-mismatch', 'More than one alternative of oneOf fits.');
export const elementSupport = (): ValueError =>
  new ValueError('schema-mismatch', 'The format cannot hold a value without a type.');
