import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { pool } from '../../core/buffers/pool.js';
import { limitKernelMemory } from '../../kernel/kernel.js';

type Collector = (options?: { readonly type: 'minor' }) => void;

let collector: Collector | undefined;

function getCollector(): Collector {
  if (collector !== undefined) return collector;
  setFlagsFromString('--expose-gc');
  return (collector = runInNewContext('gc') as Collector);
}

/** Left to itself, the engine lets hundreds of megabytes of dead buffers stay resident. */
export function collectGarbage(): void {
  getCollector()();
}

const MAX_CHUNK_GARBAGE_BYTES = 8 * 2 ** 20;
let chunkBytes = 0;

/** Hears of the chunks of a body. They die young, and to collect only the young takes less than a millisecond. */
export function noteChunk(bytes: number): void {
  chunkBytes += bytes;
  if (chunkBytes < MAX_CHUNK_GARBAGE_BYTES) return;
  chunkBytes = 0;
  getCollector()({ type: 'minor' });
}

/** Bounds what this thread keeps for reuse. */
export function keepAtMost(bytes: number): void {
  pool.limitKeptBytes(bytes);
  limitKernelMemory(bytes);
}

const MAX_GARBAGE_BYTES = 32 * 2 ** 20;
let garbageBytes = 0;

/** Hears of large buffers that have been let go, and collects them once there are enough. */
export function noteGarbage(bytes: number): void {
  const wasDue = garbageBytes >= MAX_GARBAGE_BYTES;
  garbageBytes += bytes;
  if (wasDue || garbageBytes < MAX_GARBAGE_BYTES) return;
  // The caller still has them in its hands.
  setImmediate(() => {
    garbageBytes = 0;
    collectGarbage();
  });
}
