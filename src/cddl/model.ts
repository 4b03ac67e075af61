import type { Kind } from '../core/wire/constants.js';
import { normalInteger } from '../core/wire/integer.js';
import type { Pattern } from '../serial/schema/pattern.js';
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
}

export type Constraint =
  | { readonly control: 'size' | 'bits' | 'cbor' | 'cborseq' | 'and'; readonly controller: Type }
  | {
      readonly control: 'eq' | 'ne' | 'default';
      readonly controller: Type;
      readonly number: Integer | undefined;
    }
  | { readonly control: (typeof COMPARISONS)[number]; readonly number: Integer }
  | { readonly control: 'regexp'; readonly pattern: Pattern };

export interface Group {
  readonly place: Place;
  alternatives: readonly (readonly Entry[])[];
}

export interface Member extends Occurrence {
  readonly group?: undefined;
  readonly key: Type | undefined;
  /** Set if only one key can match. */
  readonly label: Label | undefined;
  readonly isCut: boolean;
  readonly value: Type;
}

export interface Subgroup extends Occurrence {
  readonly group: Group;
}

export type Entry = Member | Subgroup;

export function labelOf(constant: Constant | undefined): Label | undefined {
  if (constant?.type === 'integer') return normalInteger(constant.value);
  return constant?.type === 'text' ? constant.value.toString() : undefined;
}

export function behindNames(type: Type): Type {
  let found = type;
  while (found.kind === 'name') found = found.definition.type;
  return found;
}
