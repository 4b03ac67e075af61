import { tooManyItems } from '../../core/limits.js';
import type { Group, Label, Member, Type } from '../model.js';
import type { Item } from './document.js';
import { labelsOf, requiredLabels } from './keys.js';
import { after, furthest, type MatchError, within } from './match-error.js';
import type { Mismatch, Search } from './search.js';
import type { Task } from './tasks.js';

/** A member at one of the places where it occurs in a map. */
export interface Taker {
  readonly member: Member;
  readonly min: number;
  readonly max: number;
  /** Whether it can take more than one pair. */
  readonly canRepeat: boolean;
}

export interface Pair {
  readonly key: Item;
  readonly label: Label | undefined;
  readonly value: Item;
  /** In bytes. */
  readonly size: number;
  /** `barred` if a cut keeps it from the entries that follow. */
  state: 'free' | 'taken' | 'barred';
  /** How many of the open entries may have it: those that came before a cut. */
  reach: number;
  /** Who had it last, which after a match is who has it. */
  taker: Taker | undefined;
  /** Whether an entry that names its key has ever found the value right. */
  wasAccepted: boolean;
  /** Why the entries that its key fits did not take it. */
  error: MatchError | undefined;
}

/** Up to this many pairs, a search is quicker than an index. */
const MAX_SEARCHED = 8;

/** A map's pairs, and which are spoken for. Changes can be taken back. Named JSON has its own way to read keys and values. */
export class Pairs {
  readonly all: Pair[] = [];
  takenBytes = 0;
  readonly #changed: Pair[] = [];
  #byLabel: Map<Label | undefined, Pair[]> | undefined;

  constructor(
    readonly search: Search,
    readonly map: Item,
  ) {
    const { document, offset } = map;
    const { limits } = document.budget;
    const count = document.argumentAt(offset);
    if (2 * count > limits.maxItems) throw tooManyItems(limits, offset);
    for (let at = document.contentOf(offset); this.all.length < count;) {
      search.spend(2);
      const value = { document, offset: document.endOf(at) };
      const size = document.endOf(value.offset) - at;
      this.all.push({
        key: { document, offset: at },
        label: document.labelAt(at),
        value,
        size,
        state: 'free',
        reach: Infinity,
        taker: undefined,
        wasAccepted: false,
        error: undefined,
      });
      at += size;
    }
  }

  get mark(): number {
    return this.#changed.length;
  }

  /** The pairs that may have a key of a member with few keys. */
  candidates({ label }: Member): readonly Pair[] {
    return label === undefined ? this.all : this.withLabel(label);
  }

  /** For a member with few keys. */
  hasLabel(member: Member, { label }: Pair): boolean {
    return member.label === undefined
      ? label !== undefined && labelsOf(member).has(label)
      : label === member.label;
  }

  /** Whether the group needs the pair for another entry, whichever way it matches. */
  isRequired(pair: Pair, group: Group): boolean {
    return requiredLabels(group).has(pair.label);
  }

  /** For a member whose value is one of a few constants. */
  hasConstant(member: Member, pair: Pair): boolean {
    return this.search.matcher.accepts(member.value, pair.value);
  }

  /** What an error calls the member's key. */
  expectedKey({ key, value }: Member): Type {
    return key ?? value;
  }

  protected matchValue(member: Member, pair: Pair): Task<Mismatch> {
    return this.search.match(member.value, pair.value);
  }

  /** The pairs whose key may be this label. */
  protected withLabel(label: Label): readonly Pair[] {
    if (this.all.length <= MAX_SEARCHED) return this.all;
    if (this.#byLabel === undefined) {
      this.#byLabel = new Map();
      for (const pair of this.all)
        if (this.#byLabel.get(pair.label)?.push(pair) === undefined) this.#byLabel.set(pair.label, [pair]);
    }
    return this.#byLabel.get(label) ?? [];
  }

  *hasKey({ key, label }: Member, pair: Pair): Task<boolean> {
    if (label !== undefined) return pair.label === label;
    return key !== undefined && (yield* this.search.accepts(key, pair.key));
  }

  *someHasKey(member: Member): Task<boolean> {
    for (const pair of this.all) if (yield* this.hasKey(member, pair)) return true;
    return false;
  }

  *hasValue(member: Member, pair: Pair): Task<boolean> {
    const { key, value, label } = pair;
    const found = yield* this.matchValue(member, pair);
    if (found)
      pair.error = furthest(
        pair.error,
        after(value.offset - key.offset, within(member, value.offset, found, label)),
      );
    return found === undefined;
  }

  take(pair: Pair, taker: Taker): void {
    pair.state = 'taken';
    pair.taker = taker;
    pair.wasAccepted = true;
    this.takenBytes += pair.size;
    this.#changed.push(pair);
  }

  bar(pair: Pair, reach: number): void {
    pair.state = 'barred';
    pair.reach = Math.min(pair.reach, reach);
    this.#changed.push(pair);
  }

  /** Frees what was set since the mark, and says whether there was any. */
  undo(mark: number): boolean {
    if (mark === this.mark) return false;
    for (const pair of this.#changed.splice(mark)) {
      if (pair.state === 'taken') this.takenBytes -= pair.size;
      pair.state = 'free';
    }
    return true;
  }
}
