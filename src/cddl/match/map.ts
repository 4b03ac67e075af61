import { behindNames, type Entry, type Member, type Subgroup, type TypeOf } from '../model.js';
import type { Item } from './items.js';
import { hasFewKeys, requiredLabels } from './keys.js';
import { after, furthest, type MatchError, matchError } from './match-error.js';
import { type Pair, Pairs, sizeOf } from './pairs.js';
import { shareOut } from './share-out.js';
import type { TypeMatcher } from './type-matcher.js';

/** Matches the rest of the map. */
type Rest = () => boolean;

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
  readonly #pairs: Pairs;
  readonly #open: Member[] = [];
  /** For an open key in a repetition, where its search goes on. */
  #searched: Map<Member, number> | undefined;
  #best: MatchError | undefined;

  constructor(
    readonly matcher: TypeMatcher,
    readonly map: Item,
    readonly type: TypeOf<'map'>,
  ) {
    this.#pairs = new Pairs(matcher, map);
  }

  run(): MatchError | undefined {
    const { type } = this;
    const context = { isRepeated: false, optionalSince: -1 };
    if (this.#anyOf(type.group.alternatives, context, () => this.#isComplete())) return undefined;
    return this.#best ?? matchError('mismatch', this.map, type);
  }

  #anyOf(alternatives: readonly (readonly Entry[])[], context: Context, rest: Rest): boolean {
    const [mark, open] = [this.#pairs.mark, this.#open.length];
    for (const entries of alternatives) {
      if (this.#sequence(entries, 0, context, rest)) return true;
      if (this.#pairs.undo(mark)) this.#searched = undefined;
      this.#open.length = open;
    }
    return false;
  }

  #sequence(entries: readonly Entry[], start: number, context: Context, rest: Rest): boolean {
    this.matcher.spend(4);
    for (let index = start; index < entries.length; index++) {
      const entry = entries[index]!;
      if (entry.group !== undefined && entry.max === 1)
        return this.#once(entry, context, () => this.#sequence(entries, index + 1, context, rest));
      if (!(entry.group === undefined ? this.#member(entry, context) : this.#repeat(entry, context)))
        return false;
    }
    return rest();
  }

  #once({ group, min }: Subgroup, context: Context, rest: Rest): boolean {
    if (min > 0) return this.#anyOf(group.alternatives, context, rest);
    const open = this.#open.length;
    let mayBeAbsent = true as boolean;
    const isPresent = this.#anyOf(group.alternatives, { ...context, optionalSince: this.#pairs.mark }, () => {
      // An occurrence is greedy. But whether an open key finds its pairs shows only at the end.
      if (this.#open.slice(open).every((entry) => entry.min === 0)) mayBeAbsent = false;
      return rest();
    });
    return isPresent || (mayBeAbsent && rest());
  }

  #repeat({ group, min, max }: Subgroup, context: Context): boolean {
    const pairs = this.#pairs;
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
    this.matcher.spend(group.alternatives.length);
    for (let count = 0; count < max; count++) {
      const { takenBytes, mark } = pairs;
      const isRequired = count < min;
      const round = { isRepeated: true, optionalSince: isRequired ? context.optionalSince : mark };
      let canBeEmpty = !isRequired;
      const tookSome = (): boolean => {
        canBeEmpty ||= pairs.takenBytes === takenBytes;
        return pairs.takenBytes > takenBytes;
      };
      if (this.#anyOf(isRequired ? all : others, round, tookSome)) continue;
      if (!canBeEmpty) return false;
      break;
    }
    for (const [entry] of group.alternatives.filter(isTable))
      this.#open.push({ ...(entry as Member), min: 0, max: Infinity });
    return true;
  }

  #member(entry: Member, context: Context): boolean {
    const pairs = this.#pairs;
    const { label, min, max } = entry;
    const isOpen = !hasFewKeys(entry);
    // An earlier open key that needs pairs may need this one's.
    const canWait = isOpen || (min === 0 && this.#open.some((earlier) => earlier.min > 0));
    this.matcher.spend(1 + this.#open.length);
    if (
      canWait &&
      !context.isRepeated &&
      (min === 0 || pairs.all.some((pair) => pairs.hasKey(entry, pair)))
    ) {
      // A copy, because one group can occur twice in a map.
      this.#open.push({ ...entry });
      return true;
    }
    const candidates = label === undefined ? pairs.all : pairs.candidates(label);
    const first = this.#searched?.get(entry) ?? 0;
    let wrongValue: Pair | undefined;
    let count = 0;
    let index = first;
    for (; index < candidates.length && count < max; index++) {
      const pair = candidates[index]!;
      if (pair.state !== 'free' || (isOpen && pair.reach < Infinity) || !pairs.hasKey(entry, pair)) continue;
      if (label === undefined && requiredLabels(this.type.group).has(pair.key.label)) continue;
      if (pairs.hasValue(entry, pair)) {
        pairs.set(pair, 'taken');
        count++;
        continue;
      }
      wrongValue ??= pair;
      if (!entry.isCut) continue;
      pairs.set(pair, 'barred');
      pair.reach = Math.min(pair.reach, this.#open.length);
    }
    this.matcher.spend(index - first);
    if (label === undefined) (this.#searched ??= new Map()).set(entry, index);
    if (count >= min) return true;
    if (pairs.mark === context.optionalSince) return false;
    const found = wrongValue?.error ?? matchError('lacks', this.map, entry.key ?? entry.value);
    // A wrong constant says that another alternative was meant, however much matched before it.
    if (wrongValue !== undefined && behindNames(entry.value).kind === 'constant')
      this.#best = furthest(this.#best, { ...found, progress: 1 });
    else this.#note(found, 0);
    return false;
  }

  #isComplete(): boolean {
    const leftover = shareOut(this.#pairs, this.#open);
    if (leftover === undefined) return true;
    if ('entry' in leftover) {
      this.#note(matchError('lacks', this.map, leftover.entry.key ?? leftover.entry.value), 0);
      return false;
    }
    const { pair } = leftover;
    const before = this.#pairs.all
      .slice(0, this.#pairs.all.indexOf(pair))
      .filter(({ state }) => state !== 'taken');
    this.#note(
      pair.error ?? matchError('unknown-key', pair.key, this.type, 1),
      before.reduce((sum, each) => sum + sizeOf(each), 0),
    );
    return false;
  }

  #note(found: MatchError, sharedBytes: number): void {
    this.#best = furthest(this.#best, after(1 + this.#pairs.takenBytes + sharedBytes, found));
  }
}
