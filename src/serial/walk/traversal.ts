import type { Descriptor, Field } from '../descriptor.js';
import type { Token } from '../format.js';
import { checkCount } from './checks.js';
import { Cursor } from './cursor.js';
import { ValueError, within } from './value-error.js';
import { isGap } from './value-kinds.js';

/**
 * Goes through the arrays and objects of the input: it keeps the depth, finds each field, checks the counts and gives
 * errors their path. A subclass says what becomes of each part, and keeps its work so far in the two kinds of state.
 */
export abstract class Traversal<ArrayState, ObjectState> extends Cursor {
  protected abstract readItem(item: Descriptor, index: number, state: ArrayState): void;

  /** Reads the value of a field, whose key has been read. */
  protected abstract readField(field: Field, state: ObjectState): void;

  /** Reads a pair, or an item of an object written as an array, that belongs to no field. */
  protected abstract readOther(object: Descriptor, index: number, state: ObjectState): void;

  /** Called for each field that the input lacks. */
  protected abstract handleAbsent(field: Field, state: ObjectState): void;

  /** Opens an array. A wrong count is reported before any item is read. */
  protected beginArray(array: Descriptor, token: Token): number {
    const count = this.begin(array, token);
    if (count >= 0) checkCount(array, count, 'items');
    return count;
  }

  /** Reads the items of an open array, and gives their number. `count` is -1 for an indefinite length. */
  protected readItems(array: Descriptor, count: number, state: ArrayState): number {
    this.nesting.enter(array);
    let index = 0;
    try {
      for (; this.hasMore(count, index); index++) this.readItem(itemAt(array, index), index, state);
    } catch (caught) {
      throw within(caught, index);
    }
    this.nesting.leave(array);
    checkCount(array, index, 'items');
    return index;
  }

  /** Reads the members of an open object, which is written as a map or as an array. */
  protected readMembers(object: Descriptor, count: number, state: ObjectState): void {
    const { fields, asArray } = object;
    const marks = this.openMarks(object);
    this.nesting.enter(object);
    let seen = 0;
    let found = 0;
    for (let guess = 0; this.hasMore(count, seen); seen++) {
      const { position } = this.decoder;
      const field = asArray ? fields[seen] : this.field(object, guess);
      if (field === undefined) {
        this.readOther(object, seen, state);
      } else if (asArray && isGap(field, this.decoder.peek())) {
        this.decoder.skip();
      } else {
        try {
          this.mark(marks, field);
          this.readField(field, state);
        } catch (caught) {
          throw within(caught instanceof ValueError ? caught.at(position) : caught, field.name);
        }
        guess = field.index + 1;
        found++;
      }
    }
    if (found < fields.length)
      for (const field of fields) if (this.marks[marks + field.index] === 0) this.handleAbsent(field, state);
    this.markCount = marks;
    this.nesting.leave(object);
    checkCount(object, asArray ? found : seen, 'properties');
  }
}

export function itemAt({ prefix, item }: Descriptor, index: number): Descriptor {
  return index < prefix.length ? prefix[index]! : item!;
}

/** The index of the alternative to read in a union of null and one other type. It is -1 if a search is needed. */
export function nullableChoice({ nullIndex }: Descriptor, token: Token): number {
  if (nullIndex < 0 || token === 'tag') return -1;
  return token === 'null' ? nullIndex : 1 - nullIndex;
}
