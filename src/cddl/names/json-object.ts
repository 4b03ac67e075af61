import type { Item } from '../match/document.js';
import { after, furthest, type MatchError, matchError } from '../match/match-error.js';
import type { Member, Type } from '../model.js';
import { type Encoded, itemsWithin } from './encoded.js';

export interface Property {
  readonly name: string;
  readonly key: Item;
  readonly value: Item;
  /** Set while a member of the schema has taken it. */
  encoded: Encoded | undefined;
}

/** An object of JSON whose properties are being given to members, and the error that got furthest. */
export class JsonObject {
  readonly properties: Property[] = [];
  /** In the order in which they were taken. */
  readonly taken: Property[] = [];
  error: MatchError | undefined;
  readonly #byName = new Map<string, Property>();
  #takenBytes = 0;

  constructor(
    readonly item: Item,
    readonly type: Type,
  ) {
    const items = itemsWithin(item);
    for (let index = 0; index < items.length; index += 2) {
      const [key, value] = [items[index]!, items[index + 1]!];
      const property = { name: key.document.textAt(key.offset), key, value, encoded: undefined };
      this.properties.push(property);
      if (!this.#byName.has(property.name)) this.#byName.set(property.name, property);
    }
  }

  free(name: string): Property | undefined {
    const property = this.#byName.get(name);
    return property?.encoded === undefined ? property : undefined;
  }

  take(property: Property, encoded: Encoded): void {
    property.encoded = encoded;
    this.taken.push(property);
    this.#takenBytes += sizeOf(property);
  }

  /** Frees all but the first `count` that were taken. */
  undo(count: number): void {
    for (const property of this.taken.splice(count)) {
      property.encoded = undefined;
      this.#takenBytes -= sizeOf(property);
    }
  }

  /** What is wrong with a property's value. */
  valueError({ key, value }: Property, error: MatchError): MatchError {
    return after(value.offset - key.offset, error);
  }

  note(error: MatchError): false {
    this.error = furthest(this.error, after(1 + this.#takenBytes, error));
    return false;
  }

  noteMissing({ key, value, name }: Member): false {
    return this.note(matchError('lacks', this.item, textType(name!, (key ?? value).place)));
  }

  noteUnknown({ key }: Property): false {
    return this.note(matchError('unknown-key', key, this.type));
  }
}

/** For an error that names a key as the JSON has it. */
export function textType(name: string, place: Type['place']): Type {
  return { place, kind: 'constant', constant: { type: 'text', value: Buffer.from(name) }, label: name };
}

function sizeOf({ key, value }: Property): number {
  return value.document.endOf(value.offset) - key.offset;
}
