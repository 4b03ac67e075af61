import { BufferTooSmallError } from '../errors.js';
import { DEFAULT_LIMITS, type Limits, MAX_BYTES, resultTooLarge } from '../limits.js';
import { type Block, blockOf, pool } from './pool.js';
import { Source } from './source.js';
import { utf8Length, writeLatin1, writeUtf8 } from '#platform/bytes';

/** Gives a buffer of at least `size` bytes. */
export type BufferSupplier = (size: number) => Uint8Array;

/** A result in a pooled buffer. `bytes` must not be used after `release`. */
export interface PooledBytes {
  readonly bytes: Uint8Array;
  release(): void;
}

const NO_BLOCK = blockOf(new ArrayBuffer(0));
/** Below this a loop beats the call into native code. */
const SHORT_COPY = 96;

/** A growing run of bytes in a pooled buffer. Whoever makes one must `release` it. */
export class Output {
  bytes: Uint8Array<ArrayBuffer>;
  view: DataView<ArrayBuffer>;
  capacity: number;
  position = 0;
  #block: Block;
  #span: Uint8Array = NO_BLOCK.bytes;
  readonly #own: Block;
  readonly #maxBytes: number;

  /** It writes to its `own` block until that is full. With one, it must not lend or detach. */
  constructor(limits: Limits = DEFAULT_LIMITS, own: Block = NO_BLOCK) {
    this.#block = this.#own = own;
    this.bytes = own.bytes;
    this.view = own.view;
    this.capacity = own.size;
    this.#maxBytes = limits.maxOutputBytes;
  }

  /** Makes room for `count` more bytes. It may replace `bytes` and `view`. */
  reserve(count: number): void {
    if (this.position + count > this.capacity) this.#grow(count);
  }

  /** Enforces the size limit, which growing alone would only do at a power of two. */
  checkSize(): void {
    if (this.position > this.#maxBytes) throw resultTooLarge(this.#maxBytes);
  }

  byte(value: number): void {
    this.reserve(1);
    this.bytes[this.position++] = value;
  }

  ascii(text: string): void {
    this.reserve(text.length);
    const { bytes, position } = this;
    if (text.length > SHORT_COPY) writeLatin1(text, bytes, position);
    else for (let i = 0; i < text.length; i++) bytes[position + i] = text.charCodeAt(i);
    this.position += text.length;
  }

  utf8(text: string, length: number = utf8Length(text)): void {
    this.reserve(length);
    writeUtf8(text, length, this.bytes, this.position);
    this.position += length;
  }

  append(bytes: Uint8Array, start = 0, end: number = bytes.length): void {
    this.reserve(end - start);
    const { bytes: target, position } = this;
    if (end - start > SHORT_COPY)
      target.set(end - start === bytes.length ? bytes : bytes.subarray(start, end), position);
    else for (let i = start, o = position; i < end;) target[o++] = bytes[i++]!;
    this.position += end - start;
  }

  /** What was written, in place: valid until the next write or `release`. */
  written(): Uint8Array {
    return this.bytes.subarray(0, this.position);
  }

  /** The same as a plain view, which is made once for all who ask at one length. */
  span(): Uint8Array {
    if (this.#span.length !== this.position)
      this.#span = new Uint8Array(this.#block.memory, 0, this.position);
    return this.#span;
  }

  /** What was written, as input for another step. */
  source(start = 0): Source {
    return new Source(this.bytes, this.view, start, this.position);
  }

  /** A copy that shares memory with nothing. */
  copy(): Uint8Array<ArrayBuffer> {
    if (this.position > SHORT_COPY) return new Uint8Array(this.span());
    const copy = new Uint8Array(this.position);
    this.copyInto(copy, 0);
    return copy;
  }

  copyInto(target: Uint8Array, offset: number): number {
    checkOffset(target, offset);
    const length = this.position;
    if (length > target.length - offset) throw new BufferTooSmallError(length, target.length - offset);
    if (length > SHORT_COPY) target.set(this.span(), offset);
    else for (let i = 0, { bytes } = this; i < length; i++) target[offset + i] = bytes[i]!;
    return length;
  }

  /** Hands the buffer to a new owner, and leaves this output empty. */
  lend(): PooledBytes {
    const bytes = this.span();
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

  /** Takes what was written out of the pool for good, and leaves this output empty. */
  detach(): Uint8Array {
    const bytes = this.written();
    if (this.#block !== NO_BLOCK) pool.forget();
    this.#use(NO_BLOCK, 0);
    return bytes;
  }

  /** Returns the buffer to the pool. Safe to repeat, and the output can be written again. */
  release(): void {
    this.position = 0;
    if (this.#block === this.#own) return;
    pool.give(this.#block);
    this.#use(this.#own, 0);
  }

  #use(block: Block, position: number): void {
    this.#block = block;
    this.bytes = block.bytes;
    this.view = block.view;
    this.capacity = block.size;
    this.position = position;
    this.#span = NO_BLOCK.bytes;
  }

  #grow(count: number): void {
    this.checkSize();
    // Reservations are estimates, so only one far past the limit is refused.
    if (this.position + count >= 2 ** 31 - 1) throw resultTooLarge(this.#maxBytes);
    const block = pool.take(this.position + count);
    if (this.capacity > 0) block.bytes.set(this.bytes);
    if (this.#block !== this.#own) pool.give(this.#block);
    this.#use(block, this.position);
  }
}

/** A buffer for input as it arrives. Whoever fills it enforces the limit on that. */
export function createInputBuffer(): Output {
  return new Output({ ...DEFAULT_LIMITS, maxOutputBytes: MAX_BYTES });
}

export function copyToSupplied(output: Output, supplier: BufferSupplier): Uint8Array {
  const target = supplier(output.position);
  return target.subarray(0, output.copyInto(target, 0));
}

export function checkOffset(target: Uint8Array, offset: number): void {
  if (!Number.isInteger(offset) || offset < 0 || offset > target.length)
    throw new RangeError(`${offset} is not an offset within ${target.length} bytes.`);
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
