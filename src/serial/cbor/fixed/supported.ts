import { Descriptor, type DescriptorKind } from '../../descriptor.js';

// Generated code must not pass over a demand, so all that it honours is listed here, and the rest is declined.

const OF_EVERY_KIND = ['kind', 'annotations', 'tags', 'width', 'isIndefinite'] as const;
const OF_SCALARS = ['rules', 'values'] as const;
const OF_COUNTED = ['minCount', 'maxCount'] as const;
const BY_KIND: Partial<Record<DescriptorKind, readonly (keyof Descriptor)[]>> = {
  null: OF_SCALARS,
  boolean: OF_SCALARS,
  integer: [...OF_SCALARS, 'isBigint'],
  float: OF_SCALARS,
  text: [...OF_SCALARS, 'format'],
  bytes: OF_COUNTED,
  array: [...OF_COUNTED, 'prefix', 'item'],
  object: [...OF_COUNTED, 'fields', 'item', 'asArray', 'byName', 'byKey'],
  union: ['alternatives', 'isUnique', 'nullIndex', 'height', 'cost'],
  converted: ['item', 'conversion', 'height'],
};
const OF_FIELDS = 'name descriptor isRequired index key keyTags encodedKey keyWords fallback'.split(' ');
/** A rule is called as the general walk calls it. Its comparison only repeats what it holds. */
const OF_RULES = ['expects', 'holds', 'comparison'];

/** Whether generated code knows all that a descriptor demands, apart from what those within it do. */
export function isSupported(descriptor: Descriptor): boolean {
  const { kind, annotations, fields, rules } = descriptor;
  const known = BY_KIND[kind];
  return (
    known !== undefined &&
    setsOnly(descriptor, [...OF_EVERY_KIND, ...known], new Descriptor(kind, annotations)) &&
    fields.every((field) => setsOnly(field, OF_FIELDS, { isInherited: false })) &&
    rules.every((rule) => setsOnly(rule, OF_RULES, { cost: 0 }))
  );
}

function setsOnly(given: object, known: readonly string[], defaults: object): boolean {
  return Object.entries(given).every(([name, value]) => {
    const unset: unknown = Reflect.get(defaults, name);
    return known.includes(name) || value === unset || (isEmptyList(value) && isEmptyList(unset));
  });
}

function isEmptyList(value: unknown): boolean {
  return Array.isArray(value) && value.length === 0;
}
