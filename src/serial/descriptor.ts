import type { TagList } from '../core/wire/writer.js';
import type { BytesEncoding } from '../formats/base/text-bytes.js';
import type { Annotations } from './schema/annotations.js';
import type { Pattern } from './schema/linear-patterns.js';
import type { Rule } from './schema/rules.js';
import type { Conversion } from './schema/special.js';
import type { Budget } from './walk/budget.js';
import type { ValueError } from './walk/value-error.js';

/** What a descriptor stands for. `converted` is written as its `item`, after a conversion or a check. */
export type DescriptorKind =
  | 'null'
  | 'undefined'
  | 'boolean'
  | 'integer'
  | 'float'
  | 'text'
  | 'bytes'
  | 'array'
  | 'object'
  | 'map'
  | 'union'
  | 'converted'
  | 'element'
  | 'any';

export type Width = 8 | 16 | 32 | 64;

/** Says what is wrong with a whole value, by the keywords that have no say in how it is written. */
export type Check = (value: unknown, budget: Budget) => ValueError | undefined;

/** A property of an object. */
export interface Field {
  readonly name: string;
  readonly descriptor: Descriptor;
  readonly isRequired: boolean;
  /** @internal */
  readonly index: number;
  /** @internal The name or the label that is written. */
  readonly key: string | number | bigint;
  /** @internal */
  readonly keyTags: TagList;
  /** @internal The key with its tags, as CBOR. */
  readonly encodedKey: Uint8Array;
  /** @internal The same as little-endian words, the last filled up with zeros. */
  readonly keyWords: Int32Array;
  /** @internal Undefined if there is no default. */
  readonly fallback: unknown;
  /** @internal Whether every object has a member of this name, as with `constructor`. */
  readonly isInherited: boolean;
}

const NONE: readonly never[] = [];
const NO_FIELDS: ReadonlyMap<never, Field> = new Map<never, Field>();

/** A schema as prepared for one format. All kinds share one class, so that the walks over them stay fast. */
export class Descriptor {
  /** The schema's `x-` keywords, title and the like. Those of the use have won over those of the declaration. */
  readonly annotations: Annotations;
  readonly kind: DescriptorKind;
  /** The bits of a number, or of a length. */
  width: Width | undefined = undefined;
  /** An object's properties, in their order. */
  fields: readonly Field[] = NONE;
  /** A tuple's first items. */
  prefix: readonly Descriptor[] = NONE;
  /** An array's other items, a map's values, an object's other properties, or what a conversion writes. */
  item: Descriptor | undefined = undefined;
  /** A map's keys, or the names of an object's properties. */
  key: Descriptor | undefined = undefined;
  alternatives: readonly Descriptor[] = NONE;

  /** @internal */
  tags: TagList = NONE;
  /** @internal */
  rules: readonly Rule[] = NONE;
  /** @internal Set by `const` and `enum`. */
  values: ReadonlySet<unknown> | undefined = undefined;
  /** @internal Of items, pairs or bytes. */
  minCount = 0;
  /** @internal */
  maxCount = Infinity;
  /** @internal */
  isBigint = false;
  /** @internal Set if the text spells bytes. */
  encoding: BytesEncoding | undefined = undefined;
  /** @internal Whether that text is written as the bytes that it spells. */
  isBinary = false;
  /** @internal */
  isIndefinite = false;
  /** @internal */
  asArray = false;
  /** @internal Whether an array's items must differ, or just one of a union's alternatives may fit. */
  isUnique = false;
  /** @internal */
  byName: ReadonlyMap<string, Field> = NO_FIELDS;
  /** @internal */
  byKey: ReadonlyMap<unknown, Field> = NO_FIELDS;
  /** @internal */
  patterns: readonly (readonly [Pattern, Descriptor])[] = NONE;
  /** @internal */
  conversion: Conversion | undefined = undefined;
  /** @internal Set on a conversion that leaves the value as it is. */
  check: Check | undefined = undefined;
  /** @internal Another form that a conversion reads, and never writes. */
  alsoRead: Descriptor | undefined = undefined;
  /** @internal Of a text. */
  format: string | undefined = undefined;
  /** @internal For a union of null and one other, the index of null; else -1. */
  nullIndex = -1;
  /** @internal How many unions and conversions lead down to a plain kind. */
  height = 0;
  /** @internal The most steps that one character of a text can take in it. */
  cost = 0;

  /** @internal */
  constructor(kind: DescriptorKind, annotations: Annotations) {
    this.kind = kind;
    this.annotations = annotations;
  }
}

/** Stands for an object's key in calls to a format. */
export const KEY = new Descriptor('any', {});

/** What is written for a descriptor, beneath its conversions. */
export function unconverted(descriptor: Descriptor): Descriptor {
  return descriptor.kind === 'converted' ? unconverted(descriptor.item!) : descriptor;
}

/** The schemas that a property without a field must meet. None means that the object is silent on it. */
export function schemasOfOther(object: Descriptor, name: string): Descriptor[] {
  const { patterns, item } = object;
  const matching = patterns.filter(([pattern]) => pattern.test(name)).map(([, value]) => value);
  return matching.length > 0 || item === undefined ? matching : [item];
}

export function isNever({ kind, alternatives }: Descriptor): boolean {
  return kind === 'union' && alternatives.length === 0;
}
