import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { pool } from '../../core/buffers/pool.js';
import { limitKernelMemory } from '../../kernel/kernel.js';

let collect: (() => void) | undefined;

/** Left to itself, the engine lets hundreds of megabytes of dead buffers stay resident. */
export function collectGarbage(): void {
  if (collect === undefined) {
    setFlagsFromString('--expose-gc');
    collect = runInNewContext('gc') as () => void;
  }
  collect();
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
