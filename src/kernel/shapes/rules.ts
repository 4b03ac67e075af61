// What the kernel knows of a schema. Each type becomes a shape, which has a rule for each sort of item.
// A rule must give the verdict of the schema's own matcher, or hand the item over to that.
import { type Sort, Test } from '../abi.js';

/** Both ends are included. */
export interface Bounds {
  readonly min: number;
  readonly max: number;
}

/** A run of an array's elements. */
export interface Run<Type> extends Bounds {
  readonly type: Type;
}

/** One key of a map. */
export interface KeyRule<Type> {
  /** As CBOR, in its shortest form. */
  readonly key: Uint8Array;
  readonly writtenKey?: Uint8Array | undefined;
  /** Without one, a map that has the key is handed over. */
  readonly value: Type | undefined;
  /** The same for all keys that stand for one field. */
  readonly field: number;
  readonly isRequired: boolean;
  /** Whether a wrong value refuses the map. If not, the map is handed over. */
  readonly isCut: boolean;
}

export type Rule<Type> =
  | { readonly test: Test.Accept | Test.Refuse | Test.HandOver }
  /** The value of a number, which may be an integer to be written as a float; or the size of a string. */
  | ({
      readonly test: Test.Range | Test.AsShortestFloat | Test.AsDouble | Test.Length | Test.Characters;
    } & Bounds)
  /** Integers and strings, as CBOR in its shortest form. */
  | { readonly test: Test.Literals; readonly items: readonly Uint8Array[] }
  /** An element that does not match ends its run with `Repetitions`, and refuses the array with `Positions`. */
  | ({ readonly test: Test.Repetitions | Test.Positions; readonly runs: readonly Run<Type>[] } & Bounds)
  /** The bounds are on the count of pairs. A map is handed over for a pair that `others` does not take. */
  | ({
      readonly test: Test.Fields;
      readonly keys: readonly KeyRule<Type>[];
      readonly others: { readonly key: Type; readonly value: Type } | undefined;
    } & Bounds)
  | ({ readonly test: Test.Tag; readonly content: Type } & Bounds)
  /** Replaces the heads of tags. If it cannot decide on the content, the whole item is handed over. */
  | {
      readonly test: Test.Retag;
      readonly read: Uint8Array;
      readonly written: Uint8Array | undefined;
      readonly content: Type;
    }
  /** The first alternative that does not refuse decides, or the only one that accepts. */
  | { readonly test: Test.First | Test.Only; readonly alternatives: readonly Rule<Type>[] };

/** What a language has at hand while it makes a rule for one sort of item. */
export interface RuleContext<Type> {
  readonly sort: Sort;
  /** The rule of another type. It is remembered, and it is `HAND_OVER` once the work has been too much. */
  readonly ruleOf: (type: Type) => Rule<Type>;
  /** Counts work in steps of about a key, before it is done. Gives false if it is too much. */
  readonly affords: (steps: number) => boolean;
}

export type Language<Type> = (type: Type, context: RuleContext<Type>) => Rule<Type>;

export const ACCEPT = { test: Test.Accept } as const;
export const REFUSE = { test: Test.Refuse } as const;
export const HAND_OVER = { test: Test.HandOver } as const;
export const UNBOUNDED: Bounds = { min: -Infinity, max: Infinity };

export function choiceOf<Type>(test: Test.First | Test.Only, rules: readonly Rule<Type>[]): Rule<Type> {
  const alternatives = rules.filter((rule) => rule.test !== Test.Refuse);
  const [first = REFUSE] = alternatives;
  const isSettled = first.test === Test.HandOver || (first.test === Test.Accept && test === Test.First);
  return isSettled || alternatives.length < 2 ? first : { test, alternatives };
}

export function intersection(first: Bounds, second: Bounds): Bounds {
  return { min: Math.max(first.min, second.min), max: Math.min(first.max, second.max) };
}

/** A bound past 2^53 is rounded. That changes no verdict, because so large a number is handed over. */
export function boundsOf(comparison: 'lt' | 'le' | 'gt' | 'ge', bound: number | bigint): Bounds {
  const value = Number(bound);
  if (comparison === 'le' || comparison === 'lt')
    return { min: -Infinity, max: comparison === 'le' ? value : -nextAbove(-value) };
  return { min: comparison === 'ge' ? value : nextAbove(value), max: Infinity };
}

function nextAbove(value: number): number {
  if (value === 0 || value === Infinity) return value || Number.MIN_VALUE;
  const float = Float64Array.of(value);
  new BigInt64Array(float.buffer)[0]! += value > 0 ? 1n : -1n;
  return float[0]!;
}
