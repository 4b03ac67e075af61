import { behindNames, type Entry, type Member, type TypeOf } from '../model.js';
import { hasFewKeys } from './keys.js';
import { after, furthest, type MatchError, matchError, within } from './match-error.js';
import type { Pair, Pairs } from './pairs.js';

/** Of the ways in which a map failed to match, keeps the one that says most. */
export class MapErrors {
  best: MatchError | undefined;
  readonly #wrongConstants = new Map<Pair, MatchError>();
  readonly #rightConstants = new Set<Pair>();

  constructor(
    readonly pairs: Pairs,
    readonly type: TypeOf<'map'>,
  ) {}

  get result(): MatchError | undefined {
    const { best } = this;
    if (best?.keysOf === undefined && best?.discriminator === undefined) return best;
    // If no alternative allows a discriminator's value, the keys and constants of another are beside the point.
    const wrong = [...this.#wrongConstants].filter(([pair]) => !pair.wasAccepted).map(([, error]) => error);
    const error = wrong.find(({ item }) => item.offset === best.item.offset) ?? wrong[0];
    // The constants that are right may be in other groups than the one that is wrong.
    return error === undefined ? best : { ...error, progress: progressOf(this.#rightConstants.size) };
  }

  noteMissing(member: Member, wrongValue?: Pair): void {
    this.#note(
      wrongValue?.error ?? {
        ...matchError('lacks', this.pairs.map, this.pairs.expectedKey(member)),
        missing: member,
      },
      wrongValue?.error === undefined,
    );
  }

  noteSurplus(pair: Pair): void {
    const { all } = this.pairs;
    const shared = all
      .slice(0, all.indexOf(pair))
      .reduce((sum, { state, size }) => sum + (state === 'taken' ? 0 : size), 0);
    this.#note(
      after(shared, pair.error ?? matchError('unknown-key', pair.key, this.type, 1)),
      pair.error === undefined,
    );
  }

  /** A wrong constant says that another alternative was meant, whatever else these entries found since `before`. */
  noteConstants(entries: readonly Entry[], before: MatchError | undefined): void {
    const { search } = this.pairs;
    const wrong: [Member, Pair][] = [];
    let right = 0;
    for (const member of entries) {
      search.spend(1);
      if (member.group !== undefined || !isDiscriminator(member)) continue;
      const pair = this.#freePairOf(member);
      if (pair === undefined) continue;
      if (this.pairs.hasConstant(member, pair)) {
        pair.wasAccepted = true;
        this.#rightConstants.add(pair);
        right++;
      } else {
        wrong.push([member, pair]);
      }
    }
    // Beside a constant that is right, a choice of values is an ordinary member.
    const [member, pair] =
      wrong.find(([{ value }]) => behindNames(value).kind === 'constant') ??
      (right === 0 ? wrong[0] : undefined) ??
      [];
    if (member === undefined || pair === undefined) return;
    const mismatch = matchError('mismatch', pair.value, member.value, progressOf(right));
    const error = { ...within(member, pair.value.offset, mismatch, pair.label), discriminator: pair.label };
    this.#wrongConstants.set(pair, furthest(this.#wrongConstants.get(pair), error));
    this.best = furthest(before, error);
  }

  #freePairOf(member: Member): Pair | undefined {
    const { pairs } = this;
    const candidates = pairs.candidates(member);
    pairs.search.spend(1 + (candidates.length >> 3));
    return candidates.find((each) => each.state === 'free' && pairs.hasLabel(member, each));
  }

  #note(found: MatchError, isAboutKeys: boolean): void {
    const error = after(1 + this.pairs.takenBytes, found);
    this.best = furthest(this.best, isAboutKeys ? { ...error, keysOf: this.type.group } : error);
  }
}

/** That of a wrong constant: less than any other progress, and more for each constant that is right. */
function progressOf(rightConstants: number): number {
  return 1 - 1 / (2 + rightConstants);
}

function isDiscriminator(member: Member): boolean {
  const value = behindNames(member.value);
  const isFixed = value.kind === 'constant' || (value.kind === 'choice' && value.others.length === 0);
  return isFixed && member.min > 0 && hasFewKeys(member);
}
