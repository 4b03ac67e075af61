import { Descriptor } from '../descriptor.js';
import { ambiguous } from './checks.js';
import { asMismatch, furthest, type Mismatch } from './mismatch.js';
import { wrongType } from './value-kinds.js';

interface Choice {
  readonly union: Descriptor;
  readonly ignoresUnknown: boolean;
  readonly outcome: Descriptor | Mismatch;
}

/** Says what is wrong with a value, if anything. */
type Trial = (descriptor: Descriptor, value: unknown, ignoresUnknown: boolean) => Mismatch | undefined;

/** Finds the alternative of a union that a value is written as. One serves one value, and all within it. */
export class Chooser {
  /** Trials of the enclosing unions come by the same value again and again. */
  readonly #choices = new Map<unknown, Choice[]>();

  constructor(readonly tryOut: Trial) {}

  choose(
    union: Descriptor,
    candidates: readonly Descriptor[],
    value: unknown,
    ignoresUnknown: boolean,
  ): Descriptor {
    if (typeof value !== 'object') return this.#search(union, candidates, value, ignoresUnknown);
    const earlier = this.#choices.get(value) ?? [];
    let choice = earlier.find((each) => each.union === union && each.ignoresUnknown === ignoresUnknown);
    if (choice === undefined) {
      try {
        choice = { union, ignoresUnknown, outcome: this.#search(union, candidates, value, ignoresUnknown) };
      } catch (caught) {
        choice = { union, ignoresUnknown, outcome: asMismatch(caught) };
      }
      this.#choices.set(value, [...earlier, choice]);
    }
    if (choice.outcome instanceof Descriptor) return choice.outcome;
    throw choice.outcome.copy();
  }

  /** An alternative that knows every property comes before one that would drop some. */
  #search(
    union: Descriptor,
    candidates: readonly Descriptor[],
    value: unknown,
    mayIgnore: boolean,
  ): Descriptor {
    let failure: Mismatch | undefined;
    for (const ignoresUnknown of new Set([false, mayIgnore])) {
      let chosen: Descriptor | undefined;
      // With no candidate, the alternatives themselves say best what is wrong.
      for (const candidate of candidates.length > 0 ? candidates : union.alternatives) {
        const mismatch = this.tryOut(candidate, value, ignoresUnknown);
        if (mismatch !== undefined) failure = furthest(failure, mismatch);
        else if (!union.isUnique) return candidate;
        else if (chosen !== undefined) throw ambiguous();
        else chosen = candidate;
      }
      if (chosen !== undefined) return chosen;
    }
    throw failure ?? wrongType(union, value);
  }
}
