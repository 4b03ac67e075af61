import type { Label, Member } from '../model.js';
import type { Item } from './items.js';
import { after, furthest, type MatchError } from './match-error.js';
import type { TypeMatcher } from './type-matcher.js';

export interface Pair {
  readonly key: Item;
  readonly value: Item;
  /** `barred` if a cut keeps it from the entries that follow. */
  state: 'free' | 'taken' | 'barred';
  /** How many of the open entries may have it: those that came before a cut. */
  reach: number;
  /** Why the entries that its key fits did not take it. */
  error: MatchError | undefined;
}

/** Up to this many pairs, a search is quicker than an index. */
const MAX_SEARCHED = 8;

/** A map's pairs, and which are spoken for. Changes can be taken back. */
export class Pairs {
  readonly all: Pair[] = [];
  takenBytes = 0;
  readonly #changed: Pair[] = [];
  #byLabel: Map<Label | undefined, Pair[]> | undefined;

  constructor(
    readonly matcher: TypeMatcher,
    { children }: Item,
  ) {
    matcher.spend(children.length);
    for (let index = 0; index < children.length; index += 2)
      this.all.push({
        key: children[index]!,
        value: children[index + 1]!,
        state: 'free',
        reach: Infinity,
        error: undefined,
      });
  }

  get mark(): number {
    return this.#changed.length;
  }

  /** The pairs whose key may be this label. */
  candidates(label: Label): readonly Pair[] {
    if (this.all.length <= MAX_SEARCHED) return this.all;
    if (this.#byLabel === undefined) {
      this.#byLabel = new Map();
      for (const pair of this.all) {
        const key = pair.key.label;
        if (this.#byLabel.get(key)?.push(pair) === undefined) this.#byLabel.set(key, [pair]);
      }
    }
    return this.#byLabel.get(label) ?? [];
  }

  hasKey({ key, label }: Member, pair: Pair): boolean {
    if (label !== undefined) return pair.key.label === label;
    return key !== undefined && this.matcher.match(key, pair.key) === undefined;
  }

  hasValue({ value }: Member, pair: Pair): boolean {
    const found = this.matcher.match(value, pair.value);
    if (found !== undefined)
      pair.error = furthest(pair.error, after(pair.value.offset - pair.key.offset, found));
    return found === undefined;
  }

  set(pair: Pair, state: 'taken' | 'barred'): void {
    pair.state = state;
    if (state === 'taken') this.takenBytes += sizeOf(pair);
    this.#changed.push(pair);
  }

  /** Frees what was set since the mark, and says whether there was any. */
  undo(mark: number): boolean {
    if (mark === this.mark) return false;
    for (const pair of this.#changed.splice(mark)) {
      if (pair.state === 'taken') this.takenBytes -= sizeOf(pair);
      pair.state = 'free';
    }
    return true;
  }
}

export function sizeOf({ key, value }: Pair): number {
  return value.end - key.offset;
}
