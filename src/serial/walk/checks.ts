import { describeTag } from '../../core/tags/names.js';
import { Info } from '../../core/wire/constants.js';
import { shortestFloatInfo } from '../../core/wire/float.js';
import { parseBytes } from '../../formats/base/text-bytes.js';
import type { Descriptor, DescriptorKind, Width } from '../descriptor.js';
import { showScalar } from '../schema/rules.js';
import type { Budget } from './budget.js';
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
  if (count < minCount || count > maxCount) throw wrongCount(minCount, maxCount, count, unit)!;
}

export function wrongCount(min: number, max: number, count: number, unit: string): ValueError | undefined {
  if (count >= min && count <= max) return undefined;
  const bound = count < min ? `at least ${min}` : `at most ${max}`;
  return unexpected(`${min === max ? min : bound} ${unit}`, String(count));
}

/** Applies the keywords that only check, if the descriptor has them. */
export function checkWhole({ check }: Descriptor, value: unknown, budget: Budget): void {
  const error = check?.(value, budget);
  if (error !== undefined) throw error;
}

/** The bytes of a text whose schema has a `contentEncoding`. */
export function spelledBytes({ encoding }: Descriptor, text: string): Uint8Array {
  const bytes = parseBytes(text, encoding!);
  // The text stays out of the message: bytes are often a key or a payload.
  if (bytes === undefined) throw unexpected(`${encoding!} text`, 'other text');
  return bytes;
}

/** Checks a property's name against `propertyNames`. */
export function checkName({ key }: Descriptor, name: string, budget: Budget): void {
  if (key !== undefined && !allowsName(key, name, budget)) throw forbiddenName();
}

function allowsName(descriptor: Descriptor, name: string, budget: Budget): boolean {
  const { kind, rules, alternatives, isUnique, check, item } = descriptor;
  if (check !== undefined) return allowsName(item!, name, budget) && check(name, budget) === undefined;
  if (kind !== 'union')
    return kind === 'any' || (kind === 'text' && rules.every((rule) => rule.holds(name as never)));
  const count = alternatives.filter((each) => allowsName(each, name, budget)).length;
  return isUnique ? count === 1 : count > 0;
}

export const forbiddenName = (): ValueError =>
  new ValueError('schema-mismatch', 'The schema does not allow this name.');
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
