// The alternatives of a type, sorted once by what they take, so that most items have only one to try.
import { Source } from '../../core/buffers/source.js';
import { Info, Kind } from '../../core/wire/constants.js';
import { isBignumTag } from '../../core/wire/integer.js';
import { Document } from '../match/document.js';
import { LabelTable } from '../match/label-table.js';
import { Matcher } from '../match/matcher.js';
import { NO_MATCH, type Plan, planOf } from '../match/plan.js';
import { fixedNumberOf, type Integer, type Label, type Type, type TypeOf, withoutNames } from '../model.js';
import { areApart, type ArrayForm, type MapForm } from './containers.js';
import type { Naming } from './naming.js';
import { encodeLabel } from './scalars.js';
import { inReadingOrder, isBytesType, listWays, type Way } from './ways.js';

/** How an alternative shows in JSON. A tag and an embedding show as their content. */
export const enum Form {
  AsItIs,
  Bytes,
  Tag,
  Embedding,
  Array,
  Map,
}

/** Sets of kinds, with a bit for each. JSON is read as the CBOR that it gives without a schema, so it has kinds too. */
export const Kinds = {
  Integer: (1 << Kind.Unsigned) | (1 << Kind.Negative),
  Bytes: 1 << Kind.Bytes,
  Text: 1 << Kind.Text,
  Array: 1 << Kind.Array,
  Map: 1 << Kind.Map,
  Tag: 1 << Kind.Tag,
  Simple: 1 << Kind.Simple,
  Float: 1 << Kind.Float,
  Number: (1 << Kind.Unsigned) | (1 << Kind.Negative) | (1 << Kind.Tag) | (1 << Kind.Float),
  All: (2 << Kind.Float) - 1,
  /** Tags and embeddings may lead back to the type without taking a level of the JSON. */
  Circular: 2 << Kind.Float,
} as const;

const ALL_KINDS = Array.from({ length: Kind.Float + 1 }, (_, kind): Kind => kind);
/** Tags and embeddings that lie deeper within each other are treated as if they made a circle. */
const MAX_IMPLIED_LEVELS = 8;
/** Among more alternatives of one kind, each is taken for a rival of the others. */
const MAX_COMPARED = 256;

export class Alternative implements Way {
  readonly type: Type;
  readonly control: Type | undefined;
  readonly embedding: Way['embedding'];
  readonly tagName: string | undefined;
  readonly floatInfo: number | undefined;
  readonly isForJson: boolean;
  readonly form: Form;
  readonly plan: Plan;
  readonly controlPlan: Plan | undefined;
  /** Those of its items in CBOR. */
  readonly kinds: number;
  /** Set for a tag with one number. */
  readonly tag: Integer | undefined;
  /** Whether it is a tag or an embedding that the reader puts back around its content. */
  readonly isImplied: boolean;
  #content: Choice | undefined;
  #array: ArrayForm | undefined;
  #map: MapForm | undefined;

  constructor(
    way: Way,
    readonly naming: Naming,
  ) {
    const { type, embedding } = way;
    this.type = type;
    this.control = way.control;
    this.embedding = embedding;
    this.tagName = way.tagName;
    this.floatInfo = way.floatInfo;
    this.isForJson = way.isForJson;
    this.form = embedding === undefined ? formOf(type) : Form.Embedding;
    this.plan = planOf(type);
    this.controlPlan = way.control && planOf(way.control);
    this.kinds = kindsOf(type) & (embedding === undefined ? Kinds.All : Kinds.Bytes);
    this.tag = type.kind === 'tag' ? fixedNumberOf(type) : undefined;
    this.isImplied = embedding !== undefined || (this.tag !== undefined && !isBignumTag(Number(this.tag)));
  }

  /** Of a tag or an embedding. */
  get content(): Choice {
    return (this.#content ??= this.naming.choiceOf(
      this.embedding?.constraint.controller ?? (this.type as TypeOf<'tag'>).content,
    ));
  }

  get array(): ArrayForm {
    return (this.#array ??= this.naming.arrayFormOf(this.type as TypeOf<'array'>));
  }

  get map(): MapForm {
    return (this.#map ??= this.naming.mapFormOf(this.type as TypeOf<'map'>));
  }

  /** Where an item of CBOR ends if it is of this alternative, or `NO_MATCH`. */
  test(matcher: Matcher, document: Document, offset: number): number {
    const { plan, controlPlan, embedding } = this;
    let end = NO_MATCH;
    if (plan.kind !== 'choice') end = matcher.test(plan, document, offset);
    else if (matcher.hasLabel(plan, document, offset)) end = document.endOf(offset);
    if (end !== NO_MATCH && embedding !== undefined) end = matcher.test(planOf(embedding), document, offset);
    return end === NO_MATCH || controlPlan === undefined ? end : matcher.test(controlPlan, document, offset);
  }

  /** The kinds of JSON that it may be read from. */
  jsonKinds(level = 0): number {
    if (this.isImplied) return this.content.jsonKinds(level + 1);
    if (this.form === Form.Bytes) return Kinds.Text;
    return this.form === Form.Array && this.array.isRecord
      ? Kinds.Array | Kinds.Map
      : this.kinds & ~Kinds.Bytes;
  }

  /** Whether no JSON can be read as both, unless it gives the same bytes. */
  isApartFrom(other: Alternative): boolean {
    if (this.form === Form.AsItIs && other.form === Form.AsItIs)
      return this.floatInfo === other.floatInfo || (this.kinds & other.kinds & Kinds.Float) === 0;
    const constantsOf = (each: Alternative): ArrayForm['constants'] | undefined =>
      each.form === Form.Array
        ? each.array.constants
        : each.form === Form.Map
          ? each.map.constants
          : undefined;
    return areApart(constantsOf(this), constantsOf(other));
  }
}

/** The names of a type's integers, both as encoded items. */
export interface Enumeration {
  readonly names: LabelTable<Uint8Array>;
  readonly values: LabelTable<Uint8Array>;
}

/** An alternative among those that JSON of one kind is tried against. */
export interface Candidate {
  readonly alternative: Alternative;
  /** Whether a later one may read the same JSON as something else. */
  readonly hasLaterRival: boolean;
}

/** All that a type can be. */
export class Choice {
  readonly plan: Plan;
  readonly inReadingOrder: readonly Alternative[];
  /** Those of its items in CBOR. */
  readonly kinds: number;
  readonly valueNames: ReadonlyMap<Label, string>;
  readonly enumeration: Enumeration | undefined;
  /** Whether a tag may be given as an object with its rule's name. */
  readonly namesTags: boolean;
  readonly #ofKind: readonly (readonly Alternative[])[];
  readonly #candidates: (readonly Candidate[] | undefined)[] = ALL_KINDS.map(() => undefined);
  readonly #rivalled = new Map<Alternative, boolean>();
  readonly #parts = new Map<number, Choice>();
  #jsonKinds: number | undefined;
  #copiedKinds: number | undefined;

  private constructor(
    readonly type: Type,
    readonly alternatives: readonly Alternative[],
    readonly naming: Naming,
  ) {
    this.plan = planOf(type);
    this.inReadingOrder = inReadingOrder(alternatives);
    this.kinds = alternatives.reduce((all, { kinds }) => all | kinds, 0);
    this.namesTags = alternatives.length > 1 && alternatives.some(({ tagName }) => tagName !== undefined);
    this.#ofKind = ALL_KINDS.map((kind) => alternatives.filter(({ kinds }) => kinds & (1 << kind)));
    this.valueNames = naming.valueNamesOf(type);
    this.enumeration = this.valueNames.size === 0 ? undefined : enumerationOf(this);
  }

  static of(type: Type, naming: Naming): Choice {
    return new Choice(
      type,
      listWays(type, naming.budget).map((way) => new Alternative(way, naming)),
      naming,
    );
  }

  get isCircular(): boolean {
    return (this.jsonKinds() & Kinds.Circular) !== 0;
  }

  /** The kinds of scalar that are the same in CBOR and in JSON, whichever alternative takes them. */
  get copiedKinds(): number {
    return (this.#copiedKinds ??= this.#findCopiedKinds());
  }

  #findCopiedKinds(): number {
    const isCopied = (kind: Kind): boolean =>
      [...this.#ofKind[kind]!, ...this.candidatesFor(kind).map(({ alternative }) => alternative)].every(
        ({ form, floatInfo }) => form === Form.AsItIs && floatInfo === undefined,
      );
    const labels = this.enumeration === undefined ? [Kind.Unsigned, Kind.Negative, Kind.Text] : [];
    const kinds = [...labels, Kind.Simple, Kind.Float].filter(isCopied);
    return kinds.reduce((all, kind) => all | (1 << kind), 0);
  }

  /** The same with one alternative alone. */
  only(index: number): Choice {
    return this.#part(index, () => this.alternatives.slice(index, index + 1));
  }

  /** The same without its tags. */
  get untagged(): Choice {
    return this.#part(-1, () => this.alternatives.filter(({ form }) => form !== Form.Tag));
  }

  /** The first that takes an item of CBOR, which is known to match one. */
  alternativeFor(matcher: Matcher, document: Document, offset: number): Alternative {
    const kind = document.kindAt(offset);
    const all = this.#ofKind[kind]!;
    if (all.length === 1) return all[0]!;
    const number = kind === Kind.Tag ? document.exactArgumentAt(offset) : undefined;
    let found: Alternative | undefined;
    for (const alternative of all) {
      if (alternative.tag !== undefined && number !== undefined && alternative.tag !== number) continue;
      // The last that is left needs no test.
      if (found !== undefined && found.test(matcher, document, offset) !== NO_MATCH) break;
      found = alternative;
    }
    return found!;
  }

  /** In the order in which they are tried. With `exact`, a string is first of all text. */
  candidatesFor(kind: Kind): readonly Candidate[] {
    return (this.#candidates[kind] ??= this.#findCandidates(kind));
  }

  #findCandidates(kind: Kind): Candidate[] {
    const all = this.inReadingOrder.filter((each) => each.jsonKinds() & (1 << kind));
    const { isExact } = this.naming.style;
    if (isExact && kind === Kind.Text)
      all.sort((a, b) => Number(b.form === Form.AsItIs) - Number(a.form === Form.AsItIs));
    this.naming.budget.spend(this.alternatives.length);
    return all.map((alternative, index) => ({
      alternative,
      hasLaterRival: !isExact && (all.length > MAX_COMPARED || areRivals(alternative, all.slice(index + 1))),
    }));
  }

  /** Whether the JSON of the alternative may be read as another. */
  hasRival(alternative: Alternative): boolean {
    let hasRival = this.#rivalled.get(alternative);
    if (hasRival !== undefined) return hasRival;
    const kinds =
      alternative.jsonKinds() &
      ~(alternative.form === Form.Array && alternative.array.isRecord ? Kinds.Array : 0);
    const isTakenForName =
      this.enumeration !== undefined && alternative.form !== Form.AsItIs && (kinds & Kinds.Text) !== 0;
    hasRival =
      isTakenForName ||
      (this.namesTags && (kinds & Kinds.Map) !== 0) ||
      ALL_KINDS.some((kind) => {
        const all = kinds & (1 << kind) ? this.candidatesFor(kind).map((each) => each.alternative) : [];
        return all.length > MAX_COMPARED || areRivals(alternative, all.slice(0, all.indexOf(alternative)));
      });
    this.#rivalled.set(alternative, hasRival);
    return hasRival;
  }

  /** The kinds of JSON that it may be read from. */
  jsonKinds(level = 0): number {
    return this.#jsonKinds ?? this.#findJsonKinds(level);
  }

  #findJsonKinds(level: number): number {
    // This stays for those that meet the type within itself.
    this.#jsonKinds = Kinds.All | Kinds.Circular;
    if (level > MAX_IMPLIED_LEVELS) return this.#jsonKinds;
    let kinds = this.alternatives.reduce((all, each) => all | each.jsonKinds(level), 0);
    if (kinds & Kinds.Number) kinds |= Kinds.Number | (this.naming.style.quotesBigints ? Kinds.Text : 0);
    return (this.#jsonKinds = kinds | (this.enumeration ? Kinds.Text : 0) | (this.namesTags ? Kinds.Map : 0));
  }

  #part(key: number, alternatives: () => Alternative[]): Choice {
    const part = this.#parts.get(key) ?? new Choice(this.type, alternatives(), this.naming);
    // The plan is that of the whole type.
    part.#copiedKinds = 0;
    this.#parts.set(key, part);
    return part;
  }
}

function areRivals(alternative: Alternative, others: readonly Alternative[]): boolean {
  return others.some((other) => !alternative.isApartFrom(other));
}

/** A name that the type also takes as text is left out. */
function enumerationOf({ type, valueNames, naming: { budget } }: Choice): Enumeration | undefined {
  const enumeration = { names: new LabelTable<Uint8Array>(), values: new LabelTable<Uint8Array>() };
  const used = new Set<string>();
  for (const [label, name] of valueNames) {
    const text = encodeLabel(name);
    const item = { document: new Document(Source.of(text), false, budget), offset: 0 };
    if (used.has(name) || new Matcher(budget, true).accepts(type, item)) continue;
    used.add(name);
    enumeration.names.add(label, text);
    enumeration.values.add(name, encodeLabel(label));
  }
  return used.size === 0 ? undefined : enumeration;
}

function formOf(type: Type): Form {
  if (type.kind === 'tag') return Form.Tag;
  if (type.kind === 'array') return Form.Array;
  if (type.kind === 'map') return Form.Map;
  return isBytesType(type) ? Form.Bytes : Form.AsItIs;
}

function kindsOf(type: Type): number {
  switch (type.kind) {
    case 'major':
      return type.major === Kind.Simple ? Kinds.Simple | Kinds.Float : 1 << type.major;
    case 'simple': {
      const number = withoutNames(type.number);
      if (number.kind !== 'constant' || typeof number.label !== 'number') return Kinds.Simple | Kinds.Float;
      return number.label >= Info.TwoBytes && number.label <= Info.EightBytes ? Kinds.Float : Kinds.Simple;
    }
    case 'constant':
      if (type.label !== undefined) return kindsOfLabel(type.label);
      return type.constant.type === 'float' ? Kinds.Float : Kinds.Bytes;
    case 'range':
      return type.isFloat ? Kinds.Float : kindsOfLabel(type.low) | kindsOfLabel(type.high);
    case 'choice':
      return [...type.labels].reduce<number>((all, label) => all | kindsOfLabel(label), 0);
    case 'array':
      return Kinds.Array;
    case 'map':
      return Kinds.Map;
    case 'tag':
      return Kinds.Tag;
    default:
      return Kinds.All;
  }
}

function kindsOfLabel(label: Label): number {
  if (typeof label === 'string') return Kinds.Text;
  return Kinds.Integer | (label >= 2n ** 64n || label < -(2n ** 64n) ? Kinds.Tag : 0);
}
