// Descriptors as the kernel's shapes. The kernel does what `Rewriter` does for ordinary items, and hands the rest over.
import { Cbor } from '../../element/cbor.js';
import { Sort, Test } from '../../kernel/abi.js';
import {
  ACCEPT,
  type Bounds,
  boundsOf,
  choiceOf,
  HAND_OVER,
  intersection,
  type KeyRule,
  REFUSE,
  type Rule,
  type RuleContext,
  UNBOUNDED,
} from '../../kernel/shapes/rules.js';
import { ShapeTable } from '../../kernel/shapes/table.js';
import { Descriptor, isNever } from '../descriptor.js';
import type { Token } from '../format.js';
import { Fit, fitOfToken } from './alternatives.js';
import { nullableChoice } from './traversal.js';

/** One place of a schema, in the form that is read and in the form that is written. */
export interface Place {
  readonly from: Descriptor;
  readonly to: Descriptor;
  /** Set for what the tags of both enclose. */
  readonly isWithinTags: boolean;
}

/** `check` writes nothing. The plain form is only ever printed as JSON, so it may keep any encoding. */
export type Goal = 'check' | 'plain' | 'exact';

// prettier-ignore
const TOKENS: readonly Token[] = [
  'integer', 'integer', 'bytes', 'text', 'array', 'map', 'tag',
  'other', 'boolean', 'boolean', 'null', 'undefined', 'float', 'float', 'float',
];
const TEXT = new Descriptor('text', {});

export function shapesOf(from: Descriptor, to: Descriptor, goal: Goal): ShapeTable<Place> {
  const shapes = new Shapes(goal);
  return new ShapeTable(shapes.placeOf(from, to), (place, context) => shapes.ruleFor(place, context));
}

class Shapes {
  readonly #places = new Map<Descriptor, Place[]>();
  readonly #fits = new Map<Descriptor, (Fit | undefined)[]>();

  constructor(readonly goal: Goal) {}

  /** Shapes are shared by the identity of their places. */
  placeOf(from: Descriptor, to: Descriptor, isWithinTags = false): Place {
    const places = this.#places.get(from) ?? [];
    const known = places.find((place) => place.to === to && place.isWithinTags === isWithinTags);
    if (known === undefined) this.#places.set(from, [...places, { from, to, isWithinTags }]);
    return known ?? this.#places.get(from)!.at(-1)!;
  }

  ruleFor(place: Place, { sort, ruleOf, affords }: RuleContext<Place>): Rule<Place> {
    const { from, to } = place;
    if (!affords(sizeOf(from, sort))) return HAND_OVER;
    const written = this.goal === 'check' ? [] : to.tags;
    if (!place.isWithinTags && from.tags.length + written.length > 0) {
      const content = this.placeOf(from, to, true);
      if (from.tags.length > 0 ? sort !== Sort.Tag : ruleOf(content).test === Test.Refuse) return REFUSE;
      const heads = this.goal === 'check' ? undefined : headsOf(written);
      return { test: Test.Retag, read: headsOf(from.tags), written: heads, content };
    }
    if (from.kind === 'any') return ACCEPT;
    if (from.kind === 'union') return this.#unionRule(place, sort, ruleOf);
    // A tag may be a bignum, or one that the schema reads without asking for it.
    if (sort === Sort.Tag) return HAND_OVER;
    const fit = from.kind === 'converted' ? this.#fitOf(from.item!, sort) : fitOfToken(from, TOKENS[sort]!);
    if (fit === Fit.No) return REFUSE;
    return fit === Fit.Foreign ? HAND_OVER : (this.#typedRule(place, sort) ?? HAND_OVER);
  }

  #typedRule(place: Place, sort: Sort): Rule<Place> | undefined {
    const { from, to } = place;
    if (from.kind === 'float') return this.#floatRule(place, sort);
    if ((from.width ?? to.width) !== undefined || (this.goal === 'exact' && to.isIndefinite))
      return undefined;
    switch (from.kind) {
      case 'integer':
        return sort <= Sort.Negative ? valueRule(from, Test.Range) : undefined;
      case 'text':
        return from.encoding === undefined ? valueRule(from, Test.Characters) : undefined;
      case 'array':
        return this.#arrayRule(place);
      case 'object':
        return this.#objectRule(place);
      case 'boolean':
      case 'null':
        return from.rules.every(({ holds }) =>
          holds((sort === Sort.Null ? null : sort === Sort.True) as never),
        )
          ? ACCEPT
          : REFUSE;
      default:
        return undefined;
    }
  }

  /** On the way to the exact form a number is written anew. It comes from JSON, and so is in its shortest form. */
  #floatRule({ from, to }: Place, sort: Sort): Rule<Place> | undefined {
    const bounds = boundsBy(from);
    const width = sort >= Sort.Half ? 16 << (sort - Sort.Half) : 64;
    if (bounds === undefined || (from.width ?? 64) < width) return undefined;
    if (sort >= Sort.Half) {
      if (this.goal === 'exact' && (to.width ?? width) !== width) return undefined;
      return from.rules.length === 0 ? ACCEPT : { test: Test.Range, ...bounds };
    }
    // An integer that no float holds depends on a width, so the kernel must look at its size.
    if (this.goal !== 'exact')
      return (from.width ?? from.rules[0]) === undefined ? ACCEPT : { test: Test.Range, ...bounds };
    if ((to.width ?? 64) < 64) return undefined;
    return { test: to.width === undefined ? Test.AsShortestFloat : Test.AsDouble, ...bounds };
  }

  #arrayRule({ from, to }: Place): Rule<Place> | undefined {
    if (from.isUnique) return undefined;
    const runs = [
      ...from.prefix.map((item, index) => ({ type: this.placeOf(item, to.prefix[index]!), min: 0, max: 1 })),
      { type: this.placeOf(from.item!, to.item!), min: 0, max: Infinity },
    ];
    return { test: Test.Positions, runs, min: from.minCount, max: from.maxCount };
  }

  #objectRule({ from, to }: Place): Rule<Place> | undefined {
    const { fields, item, patterns } = from;
    if (from.asArray || to.asArray || from.key !== undefined || item === undefined) return undefined;
    if (patterns.length > 0 || fields.some(({ keyTags }) => keyTags.length > 0)) return undefined;
    const keys = fields.flatMap(
      ({ name, key, encodedKey, descriptor, index, isRequired }): KeyRule<Place>[] => {
        const target = to.fields[index]!;
        const own = {
          key: encodedKey,
          writtenKey: this.goal === 'check' ? undefined : target.encodedKey,
          value: this.placeOf(descriptor, target.descriptor),
          field: index,
          isRequired,
          isCut: true,
        };
        // The name of a property that has a label is no other key.
        return key === name ? [own] : [own, { ...own, key: Cbor.from(name).encode(), value: undefined }];
      },
    );
    const others = isNever(item)
      ? undefined
      : { key: this.placeOf(TEXT, TEXT), value: this.placeOf(item, to.item!) };
    return { test: Test.Fields, keys, others, min: from.minCount, max: from.maxCount };
  }

  /** The alternatives are tried in the order of `candidatesOf`. */
  #unionRule({ from, to }: Place, sort: Sort, ruleOf: (place: Place) => Rule<Place>): Rule<Place> {
    if (sort === Sort.Tag) return HAND_OVER;
    const ruleAt = (index: number): Rule<Place> =>
      ruleOf(this.placeOf(from.alternatives[index]!, to.alternatives[index]!));
    const choice = nullableChoice(from, TOKENS[sort]!);
    if (choice >= 0) return ruleAt(choice);
    const fits = from.alternatives.map((alternative) => this.#fitOf(alternative, sort));
    if (fits.includes(Fit.Foreign)) return HAND_OVER;
    const candidates = [Fit.Exact, Fit.Loose].flatMap((wanted) =>
      fits.flatMap((fit, index) => (fit === wanted ? [index] : [])),
    );
    return choiceOf(from.isUnique ? Test.Only : Test.First, candidates.map(ruleAt));
  }

  /** How well an item without a tag starts. */
  #fitOf(descriptor: Descriptor, sort: Sort): Fit {
    const { kind, tags, item, alternatives } = descriptor;
    if (tags.length > 0) return Fit.No;
    if (kind === 'converted') return this.#fitOf(item!, sort);
    if (kind !== 'union') return fitOfToken(descriptor, TOKENS[sort]!);
    const fits = this.#fits.get(descriptor) ?? [];
    this.#fits.set(descriptor, fits);
    return (fits[sort] ??= alternatives.reduce<Fit>(
      (best, each) => Math.max(best, this.#fitOf(each, sort)),
      Fit.No,
    ));
  }
}

/** About how many parts its rule can have. */
function sizeOf({ tags, alternatives, fields, prefix, values }: Descriptor, sort: Sort): number {
  const ofSort =
    sort === Sort.Map
      ? fields.length
      : sort === Sort.Array
        ? prefix.length
        : sort <= Sort.Text
          ? values?.size
          : 0;
  return tags.length + alternatives.length + (ofSort ?? 0);
}

function valueRule(descriptor: Descriptor, test: Test.Range | Test.Characters): Rule<Place> | undefined {
  const { rules, values } = descriptor;
  if (rules.length === 0) return ACCEPT;
  if (values !== undefined && rules.length === 1)
    return { test: Test.Literals, items: [...values].map((value) => Cbor.from(value).encode()) };
  const bounds = boundsBy(descriptor);
  return bounds && { test, ...bounds };
}

/** Undefined unless all its rules are bounds. */
function boundsBy({ rules }: Descriptor): Bounds | undefined {
  if (rules.some(({ comparison }) => comparison === undefined)) return undefined;
  return rules.map(({ comparison }) => boundsOf(...comparison!)).reduce(intersection, UNBOUNDED);
}

function headsOf(tags: Descriptor['tags']): Uint8Array {
  return Cbor.from(null)
    .withTags(...tags)
    .encode()
    .subarray(0, -1);
}
