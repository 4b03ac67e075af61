import type { Kind } from '../core/wire/constants.js';
import { normalInteger } from '../core/wire/integer.js';
import type { Pattern } from '../serial/schema/linear-patterns.js';
import type { Abnf } from './abnf/compile.js';
import type { BaseControl } from './controls/bases.js';
import type { Conversion } from './controls/printf-format.js';
import type { COMPARISONS, Constant, Occurrence, Place } from './syntax/tree.js';

/** An integer is a number where that is exact. */
export type Integer = number | bigint;

/** An integer or a text, as the key of a JavaScript map. */
export type Label = Integer | string;

/** A type, with names followed and generics expanded. The graph has cycles, but only through arrays, maps, tags and embedded CBOR. */
export type Type = { readonly place: Place } & Shape;

export type Shape =
  | { readonly kind: 'any' }
  | { readonly kind: 'major'; readonly major: Kind; readonly info: number | undefined }
  | { readonly kind: 'simple'; readonly number: Type }
  | { readonly kind: 'constant'; readonly constant: Constant; readonly label: Label | undefined }
  | {
      readonly kind: 'range';
      readonly isFloat: boolean;
      readonly low: Integer;
      readonly high: Integer;
      readonly isOpen: boolean;
    }
  | { readonly kind: 'name'; readonly definition: { type: Type } }
  | Choice
  | { readonly kind: 'array'; readonly group: Group }
  | { readonly kind: 'map'; readonly group: Group }
  | { readonly kind: 'tag'; readonly number: Type | undefined; readonly content: Type }
  | { readonly kind: 'control'; readonly target: Type; readonly constraint: Constraint };

export type TypeOf<Kind extends Type['kind']> = Type & { readonly kind: Kind };

interface Choice {
  readonly kind: 'choice';
  alternatives: readonly Type[];
  /** The alternatives again: those that are one label, so that a long list costs one look, and the rest. */
  labels: ReadonlySet<Label>;
  others: readonly Type[];
  /** Of an enumeration: the entries that its alternatives come from. */
  members?: readonly Member[];
}

export type Constraint =
  | { readonly control: 'size' | 'bits' | 'and' | 'join'; readonly controller: Type }
  | Embedding
  | {
      readonly control: 'eq' | 'ne' | 'default';
      readonly controller: Type;
      readonly number: Integer | undefined;
    }
  | { readonly control: (typeof COMPARISONS)[number]; readonly number: Integer }
  | { readonly control: 'regexp'; readonly pattern: Pattern; readonly looksAnchored: boolean }
  | { readonly control: 'abnf' | 'abnfb'; readonly grammar: Abnf }
  | { readonly control: 'printf'; readonly parts: readonly PrintfPart[] }
  | { readonly control: 'feature'; readonly name: string; readonly detail: string | undefined };

/** The string encodes another item, which must match the controller. */
export interface Embedding {
  readonly control: 'cbor' | 'cborseq' | 'json' | 'base10' | BaseControl;
  readonly controller: Type;
  readonly isEmbedding: true;
}

/** Literal text, or a conversion with the type of its argument. */
export type PrintfPart = Uint8Array | { readonly conversion: Conversion; readonly argument: Type };

export interface Group {
  readonly place: Place;
  alternatives: readonly (readonly Entry[])[];
}

export interface Member extends Occurrence {
  readonly group?: undefined;
  /** What the schema calls it. */
  readonly name: string | undefined;
  /** What `names=all` calls it otherwise: the name in its comment, or that of the rule that is its type. */
  readonly comment?: string | undefined;
  readonly typeName?: string | undefined;
  /** Set if `name` only says which member of its array it is. */
  readonly isIndex?: boolean;
  readonly key: Type | undefined;
  /** Set if only one key can match. */
  readonly label: Label | undefined;
  readonly isCut: boolean;
  readonly value: Type;
}

export interface Subgroup extends Occurrence {
  readonly group: Group;
  /** The rule that it is. */
  readonly typeName?: string | undefined;
}

export type Entry = Member | Subgroup;

export function labelOf(constant: Constant | undefined): Label | undefined {
  if (constant?.type === 'integer') return normalInteger(constant.value);
  return constant?.type === 'text' ? constant.value.toString() : undefined;
}

export function choiceShape(alternatives: readonly Type[]): Shape {
  return { kind: 'choice', alternatives, labels: new Set(), others: alternatives };
}

export function withoutNames(type: Type): Exclude<Type, { kind: 'name' }> {
  let found = type;
  while (found.kind === 'name') found = found.definition.type;
  return found;
}

export function isFeature(type: Type): boolean {
  return type.kind === 'control' && type.constraint.control === 'feature';
}

/** What decides the verdict: a `.feature` changes it no more than a name does. */
export function behindNames(type: Type): Type {
  let found = withoutNames(type);
  while (found.kind === 'control' && isFeature(found)) found = withoutNames(found.target);
  return found;
}

/** The one number that a tag can have, if there is just one. */
export function fixedNumberOf({ number }: TypeOf<'tag'>): Integer | undefined {
  let type = number && withoutNames(number);
  while (type?.kind === 'choice' && type.alternatives.length === 1)
    type = withoutNames(type.alternatives[0]!);
  return type?.kind === 'constant' && typeof type.label !== 'string' ? type.label : undefined;
}
