import { Kind } from '../../core/wire/constants.js';
import type { Item } from '../match/document.js';
import { after, furthest, type MatchError, matchError, within } from '../match/match-error.js';
import { nested, type Task } from '../match/tasks.js';
import type { Entry, Group, Member, TypeOf } from '../model.js';
import { type Encoded, encodeHead, isError, itemsWithin, type ReadResult } from './encoded.js';
import type { Reader } from './reader.js';

/** For each number of elements that can have been read so far, their CBOR. */
type Prefixes = Map<number, Encoded>;

/**
 * Reads an array from an array of JSON. There `[? tstr, bstr]` has two strings, so an occurrence cannot be greedy.
 * All ways are followed side by side, and of those that meet, the first is kept.
 */
export class ArrayReader {
  readonly #elements: readonly Item[];
  #error: MatchError | undefined;
  #mostRead = 0;

  constructor(
    readonly reader: Reader,
    readonly type: TypeOf<'array'>,
    readonly array: Item,
  ) {
    this.#elements = itemsWithin(array);
  }

  *read(): Task<ReadResult> {
    const { length } = this.#elements;
    const only = onlyMemberOf(this.type.group);
    const whole =
      only === undefined
        ? (yield* this.#group(this.type.group, new Map([[0, []]]))).get(length)
        : yield* this.#all(only);
    if (whole !== undefined) return [encodeHead(Kind.Array, length), whole];
    const surplus = this.#elements[this.#mostRead];
    if (surplus === undefined) {
      const { document, offset } = this.array;
      const progress = document.endOf(offset) - offset;
      const needed = Math.max(length + 1, requiredCountOf(this.type.group));
      return { ...matchError('short', this.array, this.type, progress), needed };
    }
    const progress = surplus.offset - this.array.offset;
    if (this.#error !== undefined && this.#error.progress >= progress) return this.#error;
    return matchError('mismatch', surplus, { kind: 'end', place: this.type.place }, progress);
  }

  /** There is just one way through an array such as `[* record]`. */
  *#all(member: Member): Task<Encoded | undefined> {
    const all: Encoded[] = [];
    for (const element of this.#elements) {
      if (all.length === member.max) return undefined;
      const result = yield* this.reader.piece(member.value, element);
      if (isError(result)) {
        this.#note(member, element, result);
        return undefined;
      }
      this.#mostRead = all.push(result);
    }
    return all.length < member.min ? undefined : all;
  }

  *#group({ alternatives }: Group, before: Prefixes): Task<Prefixes> {
    const all: Prefixes = new Map();
    for (const entries of alternatives) {
      let prefixes = before;
      for (const entry of entries) if (prefixes.size > 0) prefixes = yield* this.#entry(entry, prefixes);
      this.reader.matcher.budget.spend(1 + entries.length + prefixes.size);
      for (const [count, encoded] of prefixes) if (!all.has(count)) all.set(count, encoded);
    }
    return all;
  }

  *#entry(entry: Entry, before: Prefixes): Task<Prefixes> {
    const all: Prefixes = new Map();
    let latest = before;
    for (let round = 0; latest.size > 0; round++) {
      this.reader.matcher.budget.spend(latest.size);
      if (round >= entry.min) {
        latest = new Map([...latest].filter(([count]) => !all.has(count)));
        for (const [count, encoded] of latest) all.set(count, encoded);
      }
      if (round === entry.max || latest.size === 0) break;
      latest = yield* entry.group === undefined
        ? this.#member(entry, latest)
        : nested(this.#group(entry.group, latest));
    }
    return all;
  }

  *#member(member: Member, before: Prefixes): Task<Prefixes> {
    const longer: Prefixes = new Map();
    for (const [count, encoded] of before) {
      const element = this.#elements[count];
      if (element === undefined) continue;
      const result = yield* this.reader.piece(member.value, element);
      if (isError(result)) {
        this.#note(member, element, result);
      } else {
        longer.set(count + 1, [encoded, result]);
        this.#mostRead = Math.max(this.#mostRead, count + 1);
      }
    }
    return longer;
  }

  #note(member: Member, { offset }: Item, error: MatchError): void {
    this.#error = furthest(this.#error, after(offset - this.array.offset, within(member, offset, error)));
  }
}

/** The fewest elements that the group's own members need. */
function requiredCountOf({ alternatives }: Group): number {
  const counts = alternatives.map((entries) =>
    entries.reduce((sum, { group, min }) => sum + (group === undefined ? min : 0), 0),
  );
  return counts.length === 0 ? 0 : counts.reduce((a, b) => Math.min(a, b));
}

function onlyMemberOf({ alternatives }: Group): Member | undefined {
  const entry = alternatives.length === 1 && alternatives[0]!.length === 1 ? alternatives[0]![0] : undefined;
  return entry?.group === undefined ? entry : undefined;
}
