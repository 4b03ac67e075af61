import type { Source } from '../../core/buffers/source.js';
import type { Type } from '../model.js';
import type { Item } from './items.js';

/**
 * `item` is the one that is wrong, except that it is the array that is `short` and the map that `lacks` a key.
 * `expected` lists the types that would have done. For an `unknown-key` it is the map's.
 */
export interface MatchError {
  readonly reason: 'mismatch' | 'short' | 'lacks' | 'unknown-key';
  readonly item: Item;
  readonly expected: readonly Expectation[];
  /** How many bytes matched before it. Of several errors, the one that got furthest says most. */
  readonly progress: number;
  /** What is wrong with the CBOR that `item` embeds. */
  readonly embedded?:
    | { readonly source: Source; readonly isSequence: boolean; readonly cause: MatchError | string }
    | undefined;
}

/** A type, or the end of an array. */
export type Expectation = Type | { readonly kind: 'end'; readonly place: Type['place'] };

/** More than a message shows. */
const MAX_EXPECTED = 32;

export function matchError(
  reason: MatchError['reason'],
  item: Item,
  expected: Expectation,
  progress = 0,
): MatchError {
  return { reason, item, expected: [expected], progress, embedded: undefined };
}

/** A part's error, as the error of what holds it. */
export function after(bytes: number, { reason, item, expected, progress, embedded }: MatchError): MatchError {
  return { reason, item, expected, progress: progress + bytes, embedded };
}

/** The one that got further. Two that stopped at one item are folded into one. */
export function furthest(best: MatchError | undefined, other: MatchError): MatchError {
  if (best === undefined || other.progress > best.progress) return other;
  if (other.progress < best.progress || other.item !== best.item || other.reason !== best.reason) return best;
  if (best.expected.length >= MAX_EXPECTED) return best;
  return { ...best, expected: [...new Set([...best.expected, ...other.expected])] };
}
