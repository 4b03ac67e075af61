import { Kind } from '../../core/wire/constants.js';
import { Derivation } from '../match/derivation.js';
import type { Item } from '../match/document.js';
import { matchError } from '../match/match-error.js';
import { nested, type Task } from '../match/tasks.js';
import type { Entry, Group, Member, TypeOf } from '../model.js';
import { type Encoded, encodeHead, isError, itemOf, itemsWithin, type ReadResult } from './encoded.js';
import { JsonObject, type Property } from './json-object.js';
import { ArrayReader } from './read-array.js';
import type { Reader } from './reader.js';

/** Reads an array whose members have distinct names from an object of JSON. */
export class RecordReader {
  readonly #object: JsonObject;
  /** For a member that repeats, how many elements its property gave. */
  readonly #counts = new Map<Property, number>();
  /** The members that have room for another element, each with the index of the property that follows. */
  readonly #gaps: { readonly member: Member; readonly next: number }[] = [];

  constructor(
    readonly reader: Reader,
    readonly type: TypeOf<'array'>,
    item: Item,
  ) {
    this.#object = new JsonObject(item, type);
  }

  *read(): Task<ReadResult> {
    const object = this.#object;
    const isMatch = yield* this.#group(this.type.group);
    const unknown = object.properties.find(({ encoded }) => encoded === undefined);
    if (isMatch && unknown === undefined) {
      const length = object.taken.reduce((sum, property) => sum + this.#counts.get(property)!, 0);
      const array = [encodeHead(Kind.Array, length), object.taken.map(({ encoded }) => encoded!)];
      if (!this.#mayShift() || this.#keepsNames(array)) return array;
    } else if (isMatch) {
      object.noteUnknown(unknown!);
    }
    return object.error ?? matchError('mismatch', object.item, this.type);
  }

  /** Mostly an element does not fit the gap before it, which saves matching the whole array. */
  #mayShift(): boolean {
    const { matcher } = this.reader;
    return this.#gaps.some(({ member, next }) => {
      const property = this.#object.taken[next];
      if (property === undefined) return false;
      if (this.#counts.get(property) !== 1) return true;
      return matcher.accepts(member.value, itemOf(property.encoded!, matcher.budget));
    });
  }

  /** An array has no gaps: in `[? x: int, ? y: int]`, a `y` without an `x` would become the `x`. */
  #keepsNames(array: Encoded): boolean {
    const object = this.#object;
    const { matcher } = this.reader;
    const item = itemOf(array, matcher.budget);
    // That is reported when the whole item is matched.
    if (!matcher.accepts(this.type, item)) return true;
    const owners = object.taken.flatMap((property) =>
      Array.from({ length: this.#counts.get(property)! }, () => property),
    );
    let index = 0;
    for (const { member } of new Derivation(matcher, this.type, item).children()) {
      const owner = owners[index++]!;
      if (member!.name === owner.name) continue;
      const isGiven = object.properties.some(({ name }) => name === member!.name);
      return isGiven ? object.noteUnknown(owner) : object.noteMissing(member!);
    }
    return true;
  }

  /** No later member has any of the group's names, so the alternative that takes the most is the one. */
  *#group({ alternatives }: Group): Task<boolean> {
    const object = this.#object;
    const start = object.taken.length;
    let best: [Property, Encoded, number][] | undefined;
    for (const entries of alternatives) {
      this.reader.matcher.budget.spend(1 + entries.length);
      if ((yield* this.#sequence(entries)) && object.taken.length - start > (best?.length ?? -1))
        best = object.taken.slice(start).map((each) => [each, each.encoded!, this.#counts.get(each)!]);
      object.undo(start);
    }
    for (const [property, encoded, count] of best ?? []) this.#take(property, encoded, count);
    return best !== undefined;
  }

  *#sequence(entries: readonly Entry[]): Task<boolean> {
    for (const entry of entries) {
      if (entry.max === 0) continue;
      const isMatch = yield* entry.group === undefined
        ? this.#member(entry)
        : nested(this.#group(entry.group));
      if (!isMatch && entry.min > 0) return false;
    }
    return true;
  }

  *#member(member: Member): Task<boolean> {
    const object = this.#object;
    const property = object.free(member.name!);
    if (property === undefined || member.max > 1)
      this.#gaps.push({ member, next: object.taken.length + (property === undefined ? 0 : 1) });
    if (property === undefined) return member.min > 0 && object.noteMissing(member);
    const result = yield* member.max > 1
      ? this.#repeated(member, property.value)
      : this.reader.piece(member.value, property.value);
    if (isError(result)) return object.note(object.valueError(property, result));
    if (member.max === 1) this.#take(property, result, 1);
    else this.#take(property, (result as readonly Encoded[]).slice(1), itemsWithin(property.value).length);
    return true;
  }

  /** Gives the head of an array, and then its elements. */
  *#repeated(member: Member, item: Item): Task<ReadResult> {
    const { place } = member.value;
    const type = { place, kind: 'array', group: { place, alternatives: [[member]] } } as const;
    if (item.document.kindAt(item.offset) !== Kind.Array) return matchError('mismatch', item, type);
    return yield* new ArrayReader(this.reader, type, item).read();
  }

  #take(property: Property, encoded: Encoded, count: number): void {
    this.#object.take(property, encoded);
    this.#counts.set(property, count);
  }
}
