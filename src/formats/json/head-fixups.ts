import { grown } from '../../core/buffers/grown.js';
import type { Output } from '../../core/buffers/output.js';
import type { Kind } from '../../core/wire/constants.js';
import { headLength, putHead, shortestInfo } from '../../core/wire/head.js';

const INITIAL_SLOTS = 4096;
const MAX_KEPT_SLOTS = 1 << 20;

/**
 * Text gives a count only at a container's end, so its head gets one byte at first. Widening a head on the spot
 * would move the content once for each enclosing level; this notes the heads and widens them all in one pass.
 */
export class HeadFixups {
  /** The position and count of each head, in the order of position. */
  #records: Int32Array = new Int32Array(INITIAL_SLOTS);
  #length = 0;
  #extraBytes = 0;

  reset(): void {
    this.#length = this.#extraBytes = 0;
    if (this.#records.length > MAX_KEPT_SLOTS) this.#records = new Int32Array(INITIAL_SLOTS);
  }

  /** Keeps a place in the order for a container that opens. */
  open(): number {
    return this.#length++;
  }

  /** Completes the one-byte head at `position`, or notes that it must be widened. */
  close(view: DataView, slot: number, position: number, kind: Kind, count: number): void {
    view.setUint8(position, (kind << 5) | (count & 0x1f));
    if (count < 24 && slot === this.#length - 1) this.#length = slot;
    else this.#note(slot, position, count);
  }

  apply(output: Output): void {
    let shift = this.#extraBytes;
    if (shift === 0) return;
    output.reserve(shift);
    const { bytes, view } = output;
    let end = output.position;
    output.position += shift;
    for (let slot = this.#length - 1; shift > 0; slot--) {
      const position = this.#records[2 * slot]!;
      const count = this.#records[2 * slot + 1]!;
      if (count < 24) continue;
      const kind: Kind = bytes[position]! >> 5;
      bytes.copyWithin(position + 1 + shift, position + 1, end);
      shift -= headLength(shortestInfo(count)) - 1;
      putHead(view, position + shift, kind, count);
      end = position;
    }
  }

  #note(slot: number, position: number, count: number): void {
    if (2 * slot + 2 > this.#records.length) this.#records = grown(this.#records, 2 * slot + 2);
    this.#records[2 * slot] = position;
    this.#records[2 * slot + 1] = count;
    this.#extraBytes += headLength(shortestInfo(count)) - 1;
  }
}
