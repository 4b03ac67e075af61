import type { Source } from '../core/buffers/source.js';
import { amend, TagwireError } from '../core/errors.js';
import { MAX_BYTES } from '../core/limits.js';
import { type Declarations, wholeNumber } from '../core/options/declare.js';
import { isBytes } from '../core/realms.js';
import type { Reading } from '../formats/convert.js';
import { Batches } from '../formats/stream/batches.js';
import { rejectWarnings } from '../formats/warnings.js';

/** What a stream that reads bytes takes beside its other options. */
export interface StreamOptions {
  /** The size in bytes of the largest item, which has to be held until it is whole. Default 64 MiB. */
  readonly maxItemBytes?: number;
}

const DEFAULT_MAX_ITEM_BYTES = 64 * 2 ** 20;

export const STREAM_OPTIONS: Declarations<StreamOptions> = { maxItemBytes: wholeNumber(1, MAX_BYTES) };

/** What a stream makes of its input. */
export interface BatchReader<Chunk> {
  /** Gets whole items. If it throws, it must have changed nothing. */
  read(batch: Source): readonly Chunk[];
  finish?(): readonly Chunk[];
}

/** The chunks of one batch, or a function to call once all before it have been read. */
type Parcel<Chunk> = readonly Chunk[] | (() => void);

/** Reads a sequence in chunks of any size. If it fails, it has first given all that came before the fault. */
export class BatchStream<Chunk> extends TransformStream<Uint8Array, Chunk> {
  constructor(reading: Reading, reader: BatchReader<Chunk>, maxItemBytes: number = DEFAULT_MAX_ITEM_BYTES) {
    let parcels: { enqueue(parcel: Parcel<Chunk>): void };
    let stopWaiting: (() => void) | undefined;
    const batches = new Batches(reading, maxItemBytes, (batch, position) => {
      try {
        parcels.enqueue(reader.read(batch.source()));
        return undefined;
      } catch (caught) {
        if (!(caught instanceof TagwireError)) throw caught;
        return amend(caught, position.placeOf(caught));
      }
    });
    // An error discards what a stream has queued.
    async function fail(caught: unknown): Promise<never> {
      batches.release();
      // Once the reader has cancelled, `enqueue` throws.
      await new Promise<void>((resolve) => {
        parcels.enqueue((stopWaiting = resolve));
      }).catch(() => undefined);
      throw caught;
    }
    const transformer = {
      start(controller: unknown): void {
        parcels = controller as typeof parcels;
      },
      transform: (chunk: Uint8Array): Promise<void> =>
        isBytes(chunk)
          ? batches.write(chunk).catch(fail)
          : fail(new TypeError('Each chunk must be a Uint8Array.')),
      async flush(): Promise<void> {
        try {
          await batches.end();
          rejectWarnings(reading.warnings, reading.mode);
          parcels.enqueue(reader.finish?.() ?? []);
          batches.release();
        } catch (caught) {
          await fail(caught);
        }
      },
      cancel(): void {
        batches.release();
      },
    };
    super(transformer);
    // A transformer does not hear when its chunks are read, and the source of a stream does.
    const value = unpacked(this.readable as ReadableStream<Parcel<Chunk>>, () => stopWaiting?.());
    Object.defineProperty(this, 'readable', { value });
  }
}

function unpacked<Chunk>(
  parcels: ReadableStream<Parcel<Chunk>>,
  onCancel: () => void,
): ReadableStream<Chunk> {
  const reader = parcels.getReader();
  return new ReadableStream<Chunk>(
    {
      async pull(controller) {
        let parcel = (await reader.read()).value;
        for (; typeof parcel === 'function' || parcel?.length === 0; parcel = (await reader.read()).value)
          if (typeof parcel === 'function') parcel();
        if (parcel === undefined) controller.close();
        else for (const chunk of parcel) controller.enqueue(chunk);
      },
      cancel(reason) {
        onCancel();
        // A reader that has left need not hear of a fault further on.
        return reader.cancel(reason).catch(() => undefined);
      },
    },
    { highWaterMark: 0 },
  );
}
