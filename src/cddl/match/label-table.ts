import { Info, Initial, Kind } from '../../core/wire/constants.js';
import type { Integer, Label } from '../model.js';
import type { Document } from './document.js';
import { equalBytes, utf8Bytes } from '#platform/bytes';

interface Text<Value> {
  readonly bytes: Uint8Array;
  readonly value: Value;
  /** The one that was last found after it. */
  next: Text<Value> | undefined;
}

/** Looks up an item among labels, without making a string of it. */
export class LabelTable<Value> {
  /** Those that their first byte holds. */
  readonly #small: (Value | undefined)[] = Array.from({ length: Info.OneByte }, () => undefined);
  readonly #integers = new Map<Integer | undefined, Value>();
  readonly #texts = new Map<number, Text<Value>[]>();
  #last: Text<Value> | undefined = undefined;
  #maxLength = -1;

  add(label: Label, value: Value): void {
    if (typeof label !== 'string') {
      if (typeof label === 'number' && label >= 0 && label < this.#small.length) this.#small[label] = value;
      this.#integers.set(label, value);
      return;
    }
    const text = { bytes: utf8Bytes(label), value, next: undefined };
    const hash = hashOf(text.bytes, 0, text.bytes.length);
    if (this.#texts.get(hash)?.push(text) === undefined) this.#texts.set(hash, [text]);
    this.#maxLength = Math.max(this.#maxLength, text.bytes.length);
  }

  has(label: string): boolean {
    const bytes = utf8Bytes(label);
    return (
      this.#texts.get(hashOf(bytes, 0, bytes.length))?.some((each) => equalBytes(each.bytes, bytes)) === true
    );
  }

  find(document: Document, offset: number): Value | undefined {
    const { bytes } = document;
    const initial = bytes[offset]!;
    if (initial < Info.OneByte) return this.#small[initial];
    if (initial >> 5 !== Kind.Text)
      return this.#integers.size === 0 ? undefined : this.#integers.get(document.integerAt(offset));
    // The keys of records mostly come in the same order each time.
    const last = this.#last;
    const expected = last?.next;
    const length = initial & Initial.InfoMask;
    if (
      expected?.bytes.length === length &&
      length < Info.OneByte &&
      startsWith(bytes, offset + 1, expected.bytes)
    ) {
      this.#last = expected;
      return expected.value;
    }
    const found = this.#search(document, offset);
    if (found === undefined) return undefined;
    if (last !== undefined) last.next = found;
    this.#last = found;
    return found.value;
  }

  #search(document: Document, offset: number): Text<Value> | undefined {
    const length = document.argumentAt(offset);
    if (length > this.#maxLength) return undefined;
    const isChunked = document.isIndefiniteAt(offset);
    const bytes = isChunked ? document.payloadAt(offset) : document.bytes;
    const start = isChunked ? 0 : document.contentOf(offset);
    // A short text costs the same whether it was expected or not, so that earlier inputs have no say in the budget.
    document.budget.spend(length >> 5);
    const candidates = this.#texts.get(hashOf(bytes, start, length));
    if (candidates === undefined) return undefined;
    if (candidates.length > 1) document.budget.spend(candidates.length * (1 + (length >> 4)));
    for (const text of candidates)
      if (text.bytes.length === length && startsWith(bytes, start, text.bytes)) return text;
    return undefined;
  }
}

export function startsWith(bytes: Uint8Array, at: number, start: Uint8Array): boolean {
  for (let index = 0; index < start.length; index++) if (bytes[at + index] !== start[index]) return false;
  return true;
}

/** FNV-1a, cut to what the engine keeps as a small integer. */
function hashOf(bytes: Uint8Array, start: number, length: number): number {
  let hash = 0x811c9dc5 | 0;
  for (let at = start; at < start + length; at++) hash = Math.imul(hash ^ bytes[at]!, 0x01000193);
  return hash >>> 2;
}
