import { createInputBuffer, type Output } from '../../core/buffers/output.js';
import type { TagwireError } from '../../core/errors.js';
import type { StreamPosition } from './position.js';

/**
 * Gets whole items, as a sequence in UTF-8. It must leave the batch as it is, and not keep it.
 * If it returns an error, it must have done nothing.
 */
export type OnBatch = (batch: Output, position: StreamPosition) => Refusal | Promise<Refusal>;
export type Refusal = TagwireError | undefined;

/** Hands batches on. One that is refused goes again in halves, so that every item before the fault gets through. */
export class Delivery {
  constructor(
    readonly onBatch: OnBatch,
    readonly position: StreamPosition,
    readonly isText: boolean,
  ) {}

  /** `ends` says where each item of the batch ends. */
  async deliver(batch: Output, ends: readonly number[]): Promise<void> {
    const { position } = this;
    const refusal = await this.onBatch(batch, position);
    if (refusal === undefined) {
      position.pass(batch.source(), ends.length, this.isText);
      return;
    }
    if (ends.length === 1) throw refusal;
    const middle = ends.length >> 1;
    await this.#deliverPart(batch, position.start, ends.slice(0, middle));
    await this.#deliverPart(batch, ends[middle - 1]!, ends.slice(middle));
  }

  async #deliverPart(batch: Output, start: number, ends: readonly number[]): Promise<void> {
    const prefixLength = this.position.start;
    const part = createInputBuffer();
    try {
      part.append(batch.bytes, 0, prefixLength);
      part.append(batch.bytes, start, ends.at(-1));
      await this.deliver(
        part,
        ends.map((end) => prefixLength + end - start),
      );
    } finally {
      part.release();
    }
  }
}
