import { IncomingMessage } from 'node:http';
import { MessageChannel, type MessagePort } from 'node:worker_threads';
import type { Allocator } from '../../core/buffers/pool.js';

/** Less than this is not worth the call, and may be a part of the memory that small Buffers share. */
const MIN_FREED_BYTES = 2 ** 14;
/** Buffers of this size mostly just pass through a worker. */
const MIN_MAPPED_BYTES = 2 ** 21;

let closedPort: MessagePort | undefined;

/**
 * Gives memory back at once, where the garbage collector would let tens of megabytes of it wait. Its views become empty.
 * Node 20 has no call for that, but what is transferred to a closed port is discarded.
 */
function free(memory: ArrayBuffer): void {
  if (memory.byteLength < MIN_FREED_BYTES) return;
  if (closedPort === undefined) {
    closedPort = new MessageChannel().port1;
    closedPort.close();
  }
  closedPort.postMessage(undefined, [memory]);
}

/** For a chunk that Node has read, and that nobody else has seen. */
export function freeChunk({ buffer, length }: Buffer): void {
  if (length === buffer.byteLength) free(buffer as ArrayBuffer);
}

/** For a chunk of a body that is done with. One that was injected, or that a hook listens to, is not ours alone. */
export function freeBodyChunk(request: IncomingMessage, chunk: Buffer, ownListeners: number): void {
  const listeners = request.listenerCount('data') + request.listenerCount('readable');
  if (request instanceof IncomingMessage && listeners <= ownListeners) freeChunk(chunk);
}

/** For a worker's pool. Resizable memory slows down the loops that read it, so it is not for a program that shares the pool. */
export function createAllocator(isOwnProcess: boolean): Allocator {
  return {
    // The engine maps a resizable buffer itself. What `malloc` has given often stays resident after it is freed.
    allocate: (size) =>
      isOwnProcess && size >= MIN_MAPPED_BYTES
        ? new ArrayBuffer(size, { maxByteLength: size })
        : new ArrayBuffer(size),
    // Whoever has just outgrown a buffer may still copy from it.
    free(memory): void {
      queueMicrotask(() => {
        free(memory);
      });
    },
  };
}
