import { BufferTooSmallError, TagwireError } from './errors.js';
import { DEFAULT_LIMITS, type Limits } from './limits.js';
import { type Block, blockOf, pool } from './pool.js';
import { Source } from './source.js';

/** Gives a buffer of at least `size` bytes. */
export type BufferSupplier = (size: number) => Uint8Array;

/** A result in a pooled buffer. `bytes` must not be used after `release`. */
export interface PooledBytes {
  readonly bytes: Uint8Array;
  release(): void;
}

/** An output's memory on its way to another thread. */
export interface Parcel {
  readonly memory: ArrayBuffer;
  readonly length: number;
}

const NO_BLOCK = blockOf(new ArrayBuffer(0));
/** Below this a loop beats the call into native code. */
const SHORT_COPY = 48;

/** A growing run of bytes in a pooled buffer. Whoever makes one must `release` it. */
export class Output {
  bytes: Buffer<ArrayBuffer> = NO_BLOCK.bytes;
  view: DataView<ArrayBuffer> = NO_BLOCK.view;
  capacity = 0;
  position = 0;
  #block: Block = NO_BLOCK;
  readonly #maxBytes: number;

  constructor(limits: Limits = DEFAULT_LIMITS) {
    this.#maxBytes = limits.maxOutputBytes;
  }

  /** Makes room for `count` more bytes. It may replace `bytes` and `view`. */
  reserve(count: number): void {
    if (this.position + count > this.capacity) this.#grow(count);
  }

  /** Enforces the size limit, which growing alone would only do at a power of two. */
  checkSize(): void {
    if (this.position > this.#maxBytes) throw this.#tooLarge();
  }

  byte(value: number): void {
    this.reserve(1);
    this.bytes[this.position++] = value;
  }

  ascii(text: string): void {
    this.reserve(text.length);
    if (text.length > SHORT_COPY) this.position += this.bytes.write(text, this.position, 'latin1');
    else for (let i = 0; i < text.length; i++) this.bytes[this.position++] = text.charCodeAt(i);
  }

  utf8(text: string): void {
    const length = Buffer.byteLength(text);
    this.reserve(length);
    this.position += this.bytes.write(text, this.position, length);
  }

  append(bytes: Uint8Array, start = 0, end: number = bytes.length): void {
    this.reserve(end - start);
    copyBytes(bytes, start, end, this.bytes, this.position);
    this.position += end - start;
  }

  /** What was written, in place: valid until the next write or `release`. */
  written(): Buffer {
    return this.bytes.subarray(0, this.position);
  }

  /** What was written, as input for another step. */
  source(start = 0): Source {
    return new Source(this.bytes, this.view, start, this.position);
  }

  /** A copy that shares memory with nothing. */
  copy(): Uint8Array {
    return new Uint8Array(this.written());
  }

  copyInto(target: Uint8Array, offset: number): number {
    if (!Number.isInteger(offset) || offset < 0 || offset > target.length) {
      throw new RangeError(`${offset} is not an offset within ${target.length} bytes.`);
    }
    const length = this.position;
    if (length > target.length - offset) throw new BufferTooSmallError(length, target.length - offset);
    copyBytes(this.bytes, 0, length, target, offset);
    return length;
  }

  copyToSupplied(supplier: BufferSupplier): Uint8Array {
    const target = supplier(this.position);
    return target.subarray(0, this.copyInto(target, 0));
  }

  /** Hands the buffer to a new owner, and leaves this output empty. */
  lend(): PooledBytes {
    const bytes = this.written();
    let block = this.#block;
    this.#use(NO_BLOCK, 0);
    return {
      bytes,
      release(): void {
        if (block !== NO_BLOCK) pool.give(block);
        block = NO_BLOCK;
      },
    };
  }

  /** Takes the memory out of this thread's pool, to be transferred, and leaves this output empty. */
  pack(): Parcel {
    this.reserve(this.capacity === 0 ? 1 : 0);
    const parcel = { memory: this.bytes.buffer, length: this.position };
    pool.forget();
    this.#use(NO_BLOCK, 0);
    return parcel;
  }

  unpack({ memory, length }: Parcel): void {
    this.release();
    this.#use(pool.adopt(memory), length);
  }

  /** Returns the buffer to the pool. Safe to repeat, and the output can be written again. */
  release(): void {
    if (this.#block !== NO_BLOCK) pool.give(this.#block);
    this.#use(NO_BLOCK, 0);
  }

  #use(block: Block, position: number): void {
    this.#block = block;
    this.bytes = block.bytes;
    this.view = block.view;
    this.capacity = block.bytes.length;
    this.position = position;
  }

  #grow(count: number): void {
    this.checkSize();
    // Reservations are estimates, so only one far past the limit is refused.
    if (this.position + count >= 2 ** 31 - 1) throw this.#tooLarge();
    const block = pool.take(this.position + count);
    if (this.#block !== NO_BLOCK) {
      this.bytes.copy(block.bytes, 0, 0, this.position);
      pool.give(this.#block);
    }
    this.#use(block, this.position);
  }

  #tooLarge(): TagwireError {
    return new TagwireError('too-large', `The result passes the limit of ${this.#maxBytes} bytes.`);
  }
}

/** Runs `use` with a scratch output, and releases it whatever happens. */
export function withOutput<Result>(limits: Limits, use: (output: Output) => Result): Result {
  const output = new Output(limits);
  try {
    return use(output);
  } finally {
    output.release();
  }
}

function copyBytes(from: Uint8Array, start: number, end: number, to: Uint8Array, offset: number): void {
  if (end - start <= SHORT_COPY) for (let i = start, o = offset; i < end;) to[o++] = from[i++]!;
  else (Buffer.prototype as Buffer).copy.call(from, to, offset, start, end);
}
