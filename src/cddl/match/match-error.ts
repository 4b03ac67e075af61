import type { Embedding, Group, Label, Member, Type } from '../model.js';
import type { Item } from './document.js';
import { mentionedLabels } from './keys.js';

/**
 * `item` is the one that is wrong, except that it is the array that is `short` and the map that `lacks` a key.
 * `expected` lists the types that would have done. For `short` it is the array's, and for `unknown-key` the map's.
 */
export interface MatchError {
  readonly reason: 'mismatch' | 'short' | 'lacks' | 'unknown-key';
  readonly item: Item;
  readonly expected: readonly Expectation[];
  /** How many bytes matched before it. Of several errors, the one that got furthest says most. */
  readonly progress: number;
  /** How many elements a short array would need at least. */
  readonly needed: number;
  /** The member that a short array or a map is without. */
  readonly missing: Member | undefined;
  /** The nearest member with a name that the item is, or lies in. */
  readonly holder: { readonly name: string; readonly offset: number; readonly isInPath: boolean } | undefined;
  /** What is wrong with the item that `item` encodes. */
  readonly embedded:
    { readonly control: Embedding['control']; readonly cause: MatchError | string } | undefined;
  /** If a key of the map just matched has the wrong constant, that key. */
  readonly discriminator: Label | undefined;
  /** If the map just matched has too few keys or too many, its group. */
  readonly keysOf: Group | undefined;
  /** If what was expected comes from several rules, the type that has them all. */
  readonly common?: Type | undefined;
}

/** A type, or the end of an array. */
export type Expectation = Type | { readonly kind: 'end'; readonly place: Type['place'] };

/** A message picks from these. WebDriver BiDi has about 80 commands. */
export const MAX_EXPECTED = 128;

export function matchError(
  reason: MatchError['reason'],
  item: Item,
  expected: Expectation,
  progress = 0,
): MatchError {
  return {
    reason,
    item,
    expected: [expected],
    progress,
    needed: 0,
    missing: undefined,
    holder: undefined,
    embedded: undefined,
    discriminator: undefined,
    keysOf: undefined,
  };
}

/** A part's error, as the error of what holds it. */
export function after(bytes: number, found: MatchError): MatchError {
  return { ...found, progress: found.progress + bytes, discriminator: undefined, keysOf: undefined };
}

/** The error of the member at `offset`, which has this key if it is in a map. */
export function within({ name }: Member, offset: number, found: MatchError, key?: Label): MatchError {
  if (name === undefined || found.holder !== undefined) return found;
  return { ...found, holder: { name, offset, isInPath: name === key } };
}

/** The error of a type, which is the one to cite if the error has just come to span several rules. */
export function withinType(type: Type, found: MatchError): MatchError {
  const { expected, common } = found;
  const isSpanning = expected.some(({ place }) => place.rule !== expected[0]!.place.rule);
  return isSpanning && common === undefined ? { ...found, common: type } : found;
}

/** The one that got further. Two that stopped at one item are folded into one. */
export function furthest(best: MatchError | undefined, other: MatchError): MatchError {
  if (best === undefined || other.progress > best.progress) return other;
  if (
    other.progress < best.progress ||
    other.item.offset !== best.item.offset ||
    other.reason !== best.reason
  )
    return best;
  if (best.reason === 'short') return other.needed < best.needed ? other : best;
  if (best.expected.length >= MAX_EXPECTED) return best;
  return {
    ...best,
    expected: [...new Set([...best.expected, ...other.expected])],
    common: undefined,
    missing: best.missing?.name === other.missing?.name ? best.missing : undefined,
    holder: best.holder?.name === other.holder?.name ? best.holder : undefined,
  };
}

/** Where a map has a discriminator, an alternative that does not know that key was not meant. */
export function bestOfChoice(errors: readonly MatchError[]): MatchError | undefined {
  const key = errors.find(({ discriminator }) => discriminator !== undefined)?.discriminator;
  return errors
    .filter(({ keysOf }) => key === undefined || keysOf === undefined || mentionedLabels(keysOf).has(key))
    .reduce<MatchError | undefined>(furthest, undefined);
}
