import { Kind } from '../../core/wire/constants.js';
import { Loss } from '../../formats/loss.js';
import type { Item } from '../match/document.js';
import { nested, type Task } from '../match/tasks.js';
import { itemsWithin } from './encoded.js';

/** Compares an item with what came back for it, as data: lengths of heads and widths of floats do not count. */
export class Differences {
  losses: number = Loss.None;
  /** Of the items that came back as others. */
  readonly offsets: number[] = [];

  *compare(sent: Item, back: Item, isKey = false): Task<void> {
    const kind = sent.document.kindAt(sent.offset);
    const otherKind = back.document.kindAt(back.offset);
    if (kind !== otherKind || !hasSameHead(sent, back, kind)) {
      const kinds = [kind, otherKind];
      const loss = kinds.includes(Kind.Tag)
        ? Loss.Tags
        : kinds.includes(Kind.Bytes)
          ? Loss.Bytes
          : Loss.Values;
      this.losses |= isKey ? Loss.Keys : loss;
      this.offsets.push(sent.offset);
    }
    if (kind === Kind.Tag || otherKind === Kind.Tag) {
      yield* nested(this.compare(untagged(sent), untagged(back), isKey));
    } else if (kind === otherKind && (kind === Kind.Array || kind === Kind.Map)) {
      const others = itemsWithin(back);
      for (const [index, item] of itemsWithin(sent).slice(0, others.length).entries()) {
        if (!isSame(item, others[index]!))
          yield* nested(this.compare(item, others[index]!, isKey || (kind === Kind.Map && index % 2 === 0)));
      }
    }
  }
}

/** A string's content counts as part of its head. */
function hasSameHead({ document, offset }: Item, other: Item, kind: Kind): boolean {
  if (kind === Kind.Float) return Object.is(document.floatAt(offset), other.document.floatAt(other.offset));
  if (kind === Kind.Bytes || kind === Kind.Text)
    return document.hasPayload(offset, other.document.payloadAt(other.offset));
  return document.exactArgumentAt(offset) === other.document.exactArgumentAt(other.offset);
}

function untagged(item: Item): Item {
  return item.document.kindAt(item.offset) === Kind.Tag ? item.document.tagContentAt(item.offset) : item;
}

/** Whether two items have the same bytes. */
export function isSame({ document, offset }: Item, other: Item): boolean {
  const [bytes, others] = [document.bytes, other.document.bytes];
  const length = document.endOf(offset) - offset;
  document.budget.spend(length >> 6);
  // An item is never the start of a longer one.
  for (let index = 0; index < length; index++)
    if (bytes[offset + index] !== others[other.offset + index]) return false;
  return true;
}
