import { isBytes, type Source } from '../core/buffers/source.js';
import { amend, asTagwireError } from '../core/errors.js';
import { MAX_BYTES } from '../core/limits.js';
import { type Declarations, wholeNumber } from '../core/options/declare.js';
import type { Reading } from '../formats/convert.js';
import { Batches } from '../formats/stream/batches.js';
import { rejectWarnings } from '../formats/warnings.js';

/** What a stream that reads bytes takes beside its other options. */
export interface StreamOptions {
  /** The size in bytes of the largest item, which has to be held until it is whole. Default 64 MiB. */
  readonly maxItemBytes?: number;
}

const DEFAULT_MAX_ITEM_BYTES = 64 * 2 ** 20;
const POLL_MILLISECONDS = 4;

export const STREAM_OPTIONS: Declarations<StreamOptions> = { maxItemBytes: wholeNumber(1, MAX_BYTES) };

interface Controller<Chunk> {
  readonly desiredSize: number | null;
  enqueue(chunk: Chunk): void;
}

/** An error discards the chunks that a stream has queued, and no event tells when its reader has taken them all. */
async function drained<Chunk>(controller: Controller<Chunk>): Promise<void> {
  while ((controller.desiredSize ?? 0) < 0)
    await new Promise((resolve) => setTimeout(resolve, POLL_MILLISECONDS));
}

/**
 * The transformer that gives what `read` makes of each batch of whole items, and then what `finish` gives.
 * If `read` throws, it must have changed nothing.
 */
export function batchTransformer<Chunk>(
  reading: Reading,
  maxItemBytes: number = DEFAULT_MAX_ITEM_BYTES,
  read: (batch: Source) => readonly Chunk[],
  finish: () => Iterable<Chunk> = () => [],
): ConstructorParameters<typeof TransformStream<Uint8Array, Chunk>>[0] {
  let output: Controller<Chunk>;
  const batches = new Batches(reading, maxItemBytes, (batch, position) => {
    try {
      for (const chunk of read(batch.source())) output.enqueue(chunk);
      return undefined;
    } catch (caught) {
      const error = asTagwireError(caught);
      return amend(error, position.placeOf(error));
    }
  });
  async function fail(caught: unknown): Promise<never> {
    batches.release();
    await drained(output);
    throw caught;
  }
  const transformer = {
    start(controller: Controller<Chunk>): void {
      output = controller;
    },
    transform(chunk: Uint8Array): Promise<void> {
      return isBytes(chunk)
        ? batches.write(chunk).catch(fail)
        : fail(new TypeError('Each chunk must be a Uint8Array.'));
    },
    async flush(): Promise<void> {
      try {
        await batches.end();
        rejectWarnings(reading.warnings, reading.mode);
        for (const chunk of finish()) output.enqueue(chunk);
        batches.release();
      } catch (caught) {
        await fail(caught);
      }
    },
    cancel(): void {
      batches.release();
    },
  };
  return transformer;
}
