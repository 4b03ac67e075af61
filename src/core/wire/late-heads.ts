import { grown } from '../buffers/grown.js';
import type { Output } from '../buffers/output.js';
import { Initial, type Kind } from './constants.js';
import { headLength, shortestInfo, writeHead } from './head.js';

/** The slots of a head's note. */
const enum Note {
  Position = 0,
  /** What the heads that were closed before this one opened still have to grow by. */
  GrowthBefore = 1,
  Argument = 2,
  Size = 3,
}

const INITIAL_SLOTS = 4096;
const MAX_KEPT_SLOTS = 1 << 20;

/**
 * Text gives a count or a length only at the end of an item, so its head gets one byte at first. Widening a head on the
 * spot would move the content once for each enclosing level; this notes the heads, and widens them all in one pass.
 */
export class LateHeads {
  /** In the order of position. */
  #notes: Int32Array = new Int32Array(INITIAL_SLOTS);
  #length = 0;
  #growth = 0;

  /** Forgets all heads, and the memory that unusually many took. */
  reset(): void {
    this.#length = this.#growth = 0;
    if (this.#notes.length > MAX_KEPT_SLOTS) this.#notes = new Int32Array(INITIAL_SLOTS);
  }

  /** Writes the one byte of a head, and returns the number by which to close it. */
  open(output: Output): number {
    const head = this.#length;
    this.#length += Note.Size;
    if (this.#length > this.#notes.length) this.#notes = grown(this.#notes, this.#length);
    this.#notes[head + Note.Position] = output.position;
    this.#notes[head + Note.GrowthBefore] = this.#growth;
    output.byte(0);
    return head;
  }

  /** The final length of what was written since the head was opened. */
  contentLength(output: Output, head: number): number {
    const written = output.position - this.#notes[head + Note.Position]! - 1;
    return written + this.#growth - this.#notes[head + Note.GrowthBefore]!;
  }

  close(output: Output, head: number, kind: Kind, argument: number, info = shortestInfo(argument)): void {
    output.bytes[this.#notes[head + Note.Position]!] = (kind << 5) | info;
    this.#notes[head + Note.Argument] = argument;
    const growth = headLength(info) - 1;
    this.#growth += growth;
    if (growth === 0 && head + Note.Size === this.#length) this.#length = head;
  }

  /** Takes back the output from `position` on, where all heads must be closed. */
  discardFrom(output: Output, position: number): void {
    while (this.#length > 0 && this.#notes[this.#length - Note.Size + Note.Position]! >= position) {
      this.#length -= Note.Size;
      this.#growth = this.#notes[this.#length + Note.GrowthBefore]!;
    }
    output.position = position;
  }

  /** Gives each head its full width. All must be closed. */
  widen(output: Output): void {
    let shift = this.#growth;
    if (shift === 0) return;
    output.reserve(shift);
    const finalEnd = output.position + shift;
    let end = output.position;
    for (let head = this.#length - Note.Size; shift > 0; head -= Note.Size) {
      const position = this.#notes[head + Note.Position]!;
      const initial = output.bytes[position]!;
      const info = initial & Initial.InfoMask;
      if (headLength(info) === 1) continue;
      output.bytes.copyWithin(position + 1 + shift, position + 1, end);
      shift -= headLength(info) - 1;
      output.position = position + shift;
      writeHead(output, initial >> 5, this.#notes[head + Note.Argument]!, info);
      end = position;
    }
    output.position = finalEnd;
  }
}
