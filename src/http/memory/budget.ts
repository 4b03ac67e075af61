import { TagwireError } from '../../core/errors.js';

/** Bounds the bytes of bodies and responses that all requests hold together. */
export class ByteBudget {
  held = 0;

  /** `onReleased` hears of what is let go. */
  constructor(
    readonly maxBytes: number,
    readonly onReleased?: (bytes: number) => void,
  ) {}
}

/** One request's share of the budget. */
export class Reservation {
  #bytes = 0;

  constructor(readonly budget: ByteBudget) {}

  /** Throws unless there is room now. A request that is alone always has room, or a retry could never succeed. */
  expect(bytes: number): void {
    const { held, maxBytes } = this.budget;
    if (held + bytes > maxBytes && held > this.#bytes)
      throw new TagwireError('overloaded', 'Other requests hold too many bytes. Try again shortly.');
  }

  /** Bytes count as they arrive, so that a length that is only declared keeps nobody out. */
  grow(bytes: number): void {
    this.expect(bytes);
    this.hold(bytes);
  }

  /** Counts bytes whether there is room or not. */
  hold(bytes: number): void {
    this.#bytes += bytes;
    this.budget.held += bytes;
  }

  release(): void {
    this.budget.onReleased?.(this.#bytes);
    this.budget.held -= this.#bytes;
    this.#bytes = 0;
  }
}
