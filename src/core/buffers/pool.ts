import { viewOf } from '#platform/bytes';

/** A buffer with the view that the hot loops use, so that neither is made per call. */
export interface Block {
  readonly memory: ArrayBuffer;
  readonly bytes: Uint8Array<ArrayBuffer>;
  readonly size: number;
  readonly view: DataView<ArrayBuffer>;
}

export interface Allocator {
  allocate(size: number): ArrayBuffer;
  /** Gets the memory that the pool does not keep. */
  free(memory: ArrayBuffer): void;
}

export interface PoolStats {
  /** Requests served from a kept buffer. */
  readonly hits: number;
  /** Requests that had to allocate. */
  readonly misses: number;
  /** Buffers taken and not yet given back. */
  readonly outstanding: number;
  /** The bytes kept for reuse. */
  readonly keptBytes: number;
}

const SMALLEST_CLASS = 12;
const DEFAULT_MAX_KEPT_BYTES = 128 * 2 ** 20;
/** Bounds the objects kept after a burst of small requests. */
const MAX_KEPT_PER_CLASS = 256;

export function blockOf(memory: ArrayBuffer): Block {
  return {
    memory,
    size: memory.byteLength,
    bytes: viewOf(memory, 0, memory.byteLength),
    view: new DataView(memory),
  };
}

function sizeClassOf(size: number): number {
  return size <= 1 << SMALLEST_CLASS ? SMALLEST_CLASS : 32 - Math.clz32(size - 1);
}

/** Reuses buffers in power-of-two size classes, and keeps at most `maxKeptBytes` of them. */
export class BufferPool {
  allocator: Allocator = { allocate: (size) => new ArrayBuffer(size), free: () => undefined };
  readonly #free: Block[][] = Array.from({ length: 33 }, () => []);
  #maxKeptBytes: number;
  #classesInUse = 0;
  readonly #stats = { hits: 0, misses: 0, outstanding: 0, keptBytes: 0 };

  constructor(maxKeptBytes: number = DEFAULT_MAX_KEPT_BYTES) {
    this.#maxKeptBytes = maxKeptBytes;
  }

  get stats(): PoolStats {
    return { ...this.#stats };
  }

  limitKeptBytes(maxBytes: number): void {
    this.#maxKeptBytes = Math.min(this.#maxKeptBytes, maxBytes);
  }

  /** A block of at least `size` bytes. It still holds what its last user wrote. */
  take(size: number): Block {
    const sizeClass = sizeClassOf(size);
    const kept = this.#free[sizeClass]!.pop();
    this.#classesInUse |= 1 << sizeClass;
    const block = kept ?? blockOf(this.allocator.allocate(2 ** sizeClass));
    if (kept === undefined) this.#stats.misses++;
    else this.#stats.hits++;
    this.#stats.keptBytes -= kept?.size ?? 0;
    this.#stats.outstanding++;
    return block;
  }

  /** Stops waiting for a block that will not come back. */
  forget(): void {
    this.#stats.outstanding--;
  }

  give(block: Block): void {
    this.#stats.outstanding--;
    const { size } = block;
    const free = this.#free[sizeClassOf(size)]!;
    if (this.#stats.keptBytes + size > this.#maxKeptBytes || free.length === MAX_KEPT_PER_CLASS) {
      this.allocator.free(block.memory);
      return;
    }
    free.push(block);
    this.#stats.keptBytes += size;
  }

  /** Drops the blocks of each size that nobody has asked for since the last call. */
  trim(): void {
    for (const [sizeClass, free] of this.#free.entries()) {
      if (this.#classesInUse & (1 << sizeClass)) continue;
      for (const { size, memory } of free.splice(0)) {
        this.#stats.keptBytes -= size;
        this.allocator.free(memory);
      }
    }
    this.#classesInUse = 0;
  }
}

/** The pool of this thread. */
export const pool = new BufferPool();
