import type { Group, Member, TypeOf } from '../model.js';
import type { Item } from './items.js';
import { after, furthest, type MatchError, matchError } from './match-error.js';
import type { TypeMatcher } from './type-matcher.js';

const NO_MATCH = -1;

/** An array matches as a parsing expression grammar does: a repetition is greedy, and the first choice that fits is kept. */
export class ArrayMatch {
  #best: MatchError | undefined;

  constructor(
    readonly matcher: TypeMatcher,
    readonly array: Item,
  ) {}

  run({ group, place }: TypeOf<'array'>): MatchError | undefined {
    const end = this.#group(group, 0);
    const { children, offset } = this.array;
    if (end === children.length) return undefined;
    const surplus = children[end];
    if (surplus === undefined)
      return this.#best ?? matchError('mismatch', this.array, { kind: 'end', place });
    // That the array could have ended there says less than why the element did not match.
    const progress = surplus.offset - offset;
    if (this.#best !== undefined && this.#best.progress >= progress) return this.#best;
    return matchError('mismatch', surplus, { kind: 'end', place }, progress);
  }

  /** Gives the index after the elements that it took. */
  #group({ alternatives }: Group, start: number): number {
    for (const entries of alternatives) {
      let index = start;
      this.matcher.spend(1 + entries.length);
      for (let next = 0; next < entries.length && index !== NO_MATCH; next++) {
        const entry = entries[next]!;
        let count = 0;
        while (count < entry.max) {
          const end =
            entry.group === undefined
              ? this.#element(entry, index, count < entry.min)
              : this.#group(entry.group, index);
          if (end === NO_MATCH) break;
          // What matches nothing does so any number of times.
          count = end === index ? Infinity : count + 1;
          index = end;
        }
        if (count < entry.min) index = NO_MATCH;
      }
      if (index !== NO_MATCH) return index;
    }
    return NO_MATCH;
  }

  #element({ value }: Member, index: number, isRequired: boolean): number {
    const { array } = this;
    const element = array.children[index];
    if (element === undefined) {
      const reached = (array.children.at(-1)?.end ?? array.offset + 1) - array.offset;
      if (isRequired) this.#best = furthest(this.#best, matchError('short', array, value, reached));
      return NO_MATCH;
    }
    const found = this.matcher.match(value, element);
    if (found === undefined) return index + 1;
    this.#best = furthest(this.#best, after(element.offset - array.offset, found));
    return NO_MATCH;
  }
}
