import type { Limits } from '../../core/limits.js';
import type { Type } from '../model.js';
import type { Item } from './items.js';
import type { MatchError } from './match-error.js';

/** What the matchers of arrays, maps and controls need of the matcher of types. */
export interface TypeMatcher {
  readonly limits: Limits;
  /** How many items have been read for the one being matched. */
  readonly counter: { items: number };
  /** Undefined for a match. */
  match(type: Type, item: Item): MatchError | undefined;
  /** Throws when the budget is used up. */
  spend(steps: number): void;
}
