import { Descriptor } from '../descriptor.js';
import { ambiguous } from './checks.js';
import { asValueError, furthest, ValueError } from './value-error.js';
import { isInstance, wrongType } from './value-kinds.js';

interface Choice {
  readonly union: Descriptor;
  readonly ignoresUnknown: boolean;
  readonly result: Descriptor | ValueError;
  readonly guesses: number;
}

interface Fit {
  readonly candidate: Descriptor;
  readonly isGuess: boolean;
}

/** Says what is wrong with a value, if anything. */
type Trial = (descriptor: Descriptor, value: unknown, ignoresUnknown: boolean) => ValueError | undefined;

/** Finds the alternative of a union that a value is written as. One serves one value, and all within it. */
export class Chooser {
  /** Goes up when a trial meets a conversion that takes a value without knowing it for its own. */
  guesses = 0;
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
    const { guesses } = this;
    if (choice === undefined) {
      let result: Choice['result'];
      try {
        result = this.#search(union, candidates, value, ignoresUnknown);
      } catch (caught) {
        result = asValueError(caught);
      }
      choice = { union, ignoresUnknown, result, guesses: this.guesses - guesses };
      this.#choices.set(value, [...earlier, choice]);
    }
    this.guesses = guesses + choice.guesses;
    if (choice.result instanceof Descriptor) return choice.result;
    throw choice.result.copy();
  }

  /** An alternative that knows every property comes before one that would drop some. */
  #search(
    union: Descriptor,
    candidates: readonly Descriptor[],
    value: unknown,
    mayIgnore: boolean,
  ): Descriptor {
    const { guesses } = this;
    let furthestError: ValueError | undefined;
    for (const ignoresUnknown of new Set([false, mayIgnore])) {
      const fits: Fit[] = [];
      // With no candidate, the alternatives themselves say best what is wrong.
      for (const candidate of candidates.length > 0 ? candidates : union.alternatives) {
        const error = this.tryOut(candidate, value, ignoresUnknown);
        const isGuess = this.guesses > guesses;
        this.guesses = guesses;
        if (error !== undefined) {
          furthestError = furthest(furthestError, error);
          continue;
        }
        if (fits.push({ candidate, isGuess }) > 1 && union.isUnique) throw ambiguous();
        // The instance of a class fits an object's schema too, but may have a conversion further on.
        const mayYield = isGuess || (candidate.kind === 'object' && isInstance(value));
        if (fits.length === 1 && !mayYield && !union.isUnique) return candidate;
      }
      if (fits.length === 0) continue;
      const { candidate, isGuess } = bestOf(fits, value);
      if (isGuess) this.guesses++;
      return candidate;
    }
    throw furthestError ?? wrongType(union, value);
  }
}

/** A conversion that knows the value for its own wins. Without one, a guess must have no rival. */
function bestOf(fits: readonly Fit[], value: unknown): Fit {
  const [first, ...rivals] = fits as [Fit, ...Fit[]];
  const converting = rivals.filter(({ candidate }) => candidate.conversion?.is !== undefined);
  const owner = converting.find(({ candidate }) => candidate.conversion!.isUnsure?.(value) !== true);
  if (owner !== undefined) return owner;
  if (first.isGuess ? rivals.length === 0 : converting.every(({ isGuess }) => isGuess)) return first;
  throw new ValueError(
    'schema-mismatch',
    'Several alternatives of the union take the value, and cannot be told apart. Give each Serial.Convert an "is".',
  );
}
