import type { Limits } from '../../core/limits.js';
import type { Type } from '../model.js';
import type { Failure } from './failure.js';
import type { Item } from './items.js';

/** What the matchers of arrays, maps and controls need of the matcher of types. */
export interface Judge {
  readonly limits: Limits;
  /** How many items have been read for the one being judged. */
  readonly tally: { items: number };
  /** Undefined for a match. */
  match(type: Type, item: Item): Failure | undefined;
  /** Throws when the budget is used up. */
  spend(steps: number): void;
}
