import type { Entry, Member, Subgroup, TypeOf } from '../model.js';
import { hasFewKeys } from './keys.js';
import { MapErrors } from './map-errors.js';
import type { Pair, Pairs, Taker } from './pairs.js';
import type { Mismatch, Search } from './search.js';
import { shareOut } from './share-out.js';
import { nested, type Task } from './tasks.js';

/** Matches the rest of the map. */
type Rest = () => Task<boolean> | boolean;

interface Context {
  /** Within a repetition, an open key takes its pairs at once, since the count of rounds depends on it. */
  readonly isRepeated: boolean;
  /** The mark at which an optional group began. That nothing of it is there is no error. */
  readonly optionalSince: number;
}

/**
 * A map matches if some choice of alternatives accounts for all its pairs.
 * Entries with one key take their pairs first, and those with open keys share what is left.
 */
export class MapMatch {
  readonly search: Search;
  readonly #open: Taker[] = [];
  readonly #errors: MapErrors | undefined;
  /** For an open key in a repetition, where its search goes on. */
  #searched: Map<Member, number> | undefined;

  constructor(
    readonly pairs: Pairs,
    readonly type: TypeOf<'map'>,
  ) {
    this.search = pairs.search;
    this.#errors = this.search.explains ? new MapErrors(pairs, type) : undefined;
  }

  *run(): Task<Mismatch> {
    const context = { isRepeated: false, optionalSince: -1 };
    if (yield* this.#anyOf(this.type.group.alternatives, context, () => this.#isComplete())) return undefined;
    return this.#errors?.result ?? false;
  }

  *#anyOf(alternatives: readonly (readonly Entry[])[], context: Context, rest: Rest): Task<boolean> {
    const [mark, open] = [this.pairs.mark, this.#open.length];
    for (const entries of alternatives) {
      const before = this.#errors?.best;
      if (yield* nested(this.#sequence(entries, 0, context, rest))) return true;
      if (this.pairs.undo(mark)) this.#searched = undefined;
      this.#open.length = open;
      this.#errors?.noteConstants(entries, before);
    }
    return false;
  }

  *#sequence(entries: readonly Entry[], start: number, context: Context, rest: Rest): Task<boolean> {
    this.search.spend(4);
    for (let index = start; index < entries.length; index++) {
      const entry = entries[index]!;
      if (entry.group !== undefined && entry.max === 1)
        return yield* this.#once(entry, context, () => this.#sequence(entries, index + 1, context, rest));
      if (!(yield* entry.group === undefined ? this.#member(entry, context) : this.#repeat(entry, context)))
        return false;
    }
    return yield* proceed(rest);
  }

  *#once({ group, min }: Subgroup, context: Context, rest: Rest): Task<boolean> {
    if (min > 0) return yield* this.#anyOf(group.alternatives, context, rest);
    const open = this.#open.length;
    let mayBeAbsent = true as boolean;
    const isPresent = yield* this.#anyOf(
      group.alternatives,
      { ...context, optionalSince: this.pairs.mark },
      () => {
        // An occurrence is greedy. But whether an open key finds its pairs shows only at the end.
        if (this.#open.slice(open).every((entry) => entry.min === 0)) mayBeAbsent = false;
        return proceed(rest);
      },
    );
    return isPresent || (mayBeAbsent && (yield* proceed(rest)));
  }

  *#repeat({ group, min, max }: Subgroup, context: Context): Task<boolean> {
    const { pairs } = this;
    const isTable = ([entry, other]: readonly Entry[]): boolean =>
      max === Infinity &&
      !context.isRepeated &&
      other === undefined &&
      entry !== undefined &&
      entry.group === undefined &&
      entry.label === undefined &&
      entry.min <= 1 &&
      entry.max > 0;
    // A round is not taken back, so an alternative goes before one that may be a part of it.
    const all = group.alternatives.toSorted((a, b) => b.length - a.length);
    const others = all.filter((entries) => !isTable(entries));
    this.search.spend(group.alternatives.length);
    for (let count = 0; count < max; count++) {
      const { takenBytes, mark } = pairs;
      const isRequired = count < min;
      const round = { isRepeated: true, optionalSince: isRequired ? context.optionalSince : mark };
      let canBeEmpty = !isRequired;
      const tookSome = (): boolean => {
        canBeEmpty ||= pairs.takenBytes === takenBytes;
        return pairs.takenBytes > takenBytes;
      };
      if (yield* this.#anyOf(isRequired ? all : others, round, tookSome)) continue;
      if (!canBeEmpty) return false;
      break;
    }
    for (const [entry] of group.alternatives.filter(isTable))
      this.#open.push({ member: entry as Member, min: 0, max: Infinity, canRepeat: true });
    return true;
  }

  *#member(member: Member, context: Context): Task<boolean> {
    const { pairs } = this;
    const { label, min, max } = member;
    const taker = { member, min, max, canRepeat: label === undefined && (max > 1 || context.isRepeated) };
    const isOpen = !hasFewKeys(member);
    // An earlier open key that needs pairs may need this one's.
    const canWait = isOpen || (min === 0 && this.#open.some((earlier) => earlier.min > 0));
    this.search.spend(1 + this.#open.length);
    if (canWait && !context.isRepeated && (min === 0 || (yield* pairs.someHasKey(member)))) {
      this.#open.push(taker);
      return true;
    }
    const candidates = label === undefined ? pairs.all : pairs.candidates(member);
    const first = this.#searched?.get(member) ?? 0;
    let wrongValue: Pair | undefined;
    let count = 0;
    let index = first;
    for (; index < candidates.length && count < max; index++) {
      const pair = candidates[index]!;
      if (pair.state !== 'free' || (isOpen && pair.reach < Infinity)) continue;
      if (label === undefined ? !(yield* pairs.hasKey(member, pair)) : !pairs.hasLabel(member, pair))
        continue;
      if (label === undefined && pairs.isRequired(pair, this.type.group)) continue;
      if (yield* pairs.hasValue(member, pair)) {
        pairs.take(pair, taker);
        count++;
        continue;
      }
      wrongValue ??= pair;
      if (member.isCut) pairs.bar(pair, this.#open.length);
    }
    this.search.spend(index - first);
    if (label === undefined) (this.#searched ??= new Map()).set(member, index);
    if (count >= min) return true;
    if (pairs.mark !== context.optionalSince) this.#errors?.noteMissing(member, wrongValue);
    return false;
  }

  *#isComplete(): Task<boolean> {
    const leftover = yield* shareOut(this.pairs, this.#open);
    if (leftover === undefined) return true;
    if ('entry' in leftover) this.#errors?.noteMissing(leftover.entry.member);
    else this.#errors?.noteSurplus(leftover.pair);
    return false;
  }
}

function* proceed(rest: Rest): Task<boolean> {
  const result = rest();
  return typeof result === 'boolean' ? result : yield* nested(result);
}
