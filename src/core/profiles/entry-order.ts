import type { Output } from '../buffers/output.js';
import { keyRank } from './rules.js';
import type { Profile } from './table.js';

interface Entry {
  /** The first and the last of its pieces. */
  readonly first: number;
  last: number;
  keyLength: number;
  rank: number;
}

/**
 * Sorts the maps of a draft without moving a byte. The draft is cut into pieces at each entry and after each map,
 * and sorting relinks them; so each byte is copied once at the end, however many maps enclose it.
 */
export class EntryOrder {
  readonly #starts: number[] = [0];
  readonly #next: number[] = [1];
  readonly #maps: Entry[][] = [];

  constructor(
    readonly draft: Output,
    readonly profile: Profile,
  ) {}

  openMap(): void {
    this.#maps.push([]);
  }

  startKey(): void {
    const first = this.#cut();
    this.#maps.at(-1)!.push({ first, last: first, keyLength: 0, rank: 0 });
  }

  startValue(): void {
    const entry = this.#maps.at(-1)!.at(-1)!;
    const start = this.#starts[entry.first]!;
    entry.keyLength = this.draft.position - start;
    entry.rank = keyRank(this.profile, this.draft.bytes[start]!, entry.keyLength);
  }

  closeMap(): void {
    const entries = this.#maps.pop()!;
    if (entries.length === 0) return;
    const after = this.#cut();
    entries.forEach((entry, index) => (entry.last = (entries[index + 1]?.first ?? after) - 1));
    let previous = entries[0]!.first - 1;
    entries.sort((a, b) => a.rank - b.rank || this.#compareKeys(a, b));
    for (const { first, last } of entries) {
      this.#next[previous] = first;
      previous = last;
    }
    this.#next[previous] = after;
  }

  copyTo(output: Output): void {
    output.reserve(this.draft.position);
    for (let piece = 0; piece < this.#starts.length; piece = this.#next[piece]!) {
      output.append(this.draft.bytes, this.#starts[piece], this.#endOf(piece));
    }
  }

  #cut(): number {
    this.#next.push(this.#starts.push(this.draft.position));
    return this.#starts.length - 1;
  }

  #endOf(piece: number): number {
    return this.#starts[piece + 1] ?? this.draft.position;
  }

  /** A key that holds a map lies in several pieces. */
  #compareKeys(a: Entry, b: Entry): number {
    const { bytes } = this.draft;
    let [pieceA, pieceB] = [a.first, b.first];
    let [atA, atB] = [this.#starts[pieceA]!, this.#starts[pieceB]!];
    for (let left = Math.min(a.keyLength, b.keyLength); left > 0; left--) {
      while (atA === this.#endOf(pieceA)) atA = this.#starts[(pieceA = this.#next[pieceA]!)]!;
      while (atB === this.#endOf(pieceB)) atB = this.#starts[(pieceB = this.#next[pieceB]!)]!;
      const order = bytes[atA++]! - bytes[atB++]!;
      if (order !== 0) return order;
    }
    return 0;
  }
}
