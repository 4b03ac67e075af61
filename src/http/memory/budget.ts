import { TagwireError } from '../../core/errors.js';

export function noRoom(): TagwireError {
  return new TagwireError('overloaded', 'Other requests hold too many bytes. Try again shortly.');
}

/** Bounds the bytes of bodies and responses that all requests hold together. */
export class ByteBudget {
  /** Whole bodies, and responses that the event loop has made. */
  bodies = 0;
  /** What streams hold. Up to `maxStreamBytes` of it comes out of the room for bodies. */
  streams = 0;
  /** Responses that jobs have made. They stay in the memory for jobs, so a slow reader takes no room from bodies. */
  results = 0;
  readonly #waiting: (() => void)[] = [];

  constructor(
    readonly maxBytes: number,
    readonly maxBodyBytes: number = Infinity,
    readonly maxStreamBytes: number = Infinity,
  ) {}

  get held(): number {
    return this.bodies + this.streams + this.results;
  }

  get overdraft(): number {
    return Math.max(0, this.bodies + this.streams - this.maxBodyBytes);
  }

  /** Settles when any bytes have been let go. */
  whenReleased(): Promise<void> {
    return new Promise((resolve) => this.#waiting.push(resolve));
  }

  noteRelease(): void {
    if (this.#waiting.length > 0) for (const wake of this.#waiting.splice(0)) wake();
  }
}

/** One request's share of the budget. */
export class Reservation {
  #bodyBytes = 0;
  #resultBytes = 0;

  constructor(readonly budget: ByteBudget) {}

  get hasResult(): boolean {
    return this.#resultBytes > 0;
  }

  /** Throws unless there is room now. A request that is alone always has room, or a retry could never succeed. */
  expect(bytes: number): void {
    const { held, bodies, streams, maxBytes, maxBodyBytes, maxStreamBytes } = this.budget;
    const taken = bodies + Math.min(streams, maxStreamBytes);
    if (held + bytes > maxBytes && held > this.#bodyBytes + this.#resultBytes) throw noRoom();
    if (taken + bytes > maxBodyBytes && taken > this.#bodyBytes) throw noRoom();
  }

  /** Bytes count as they arrive, so that a length that is only declared keeps nobody out. */
  grow(bytes: number): void {
    this.expect(bytes);
    this.#bodyBytes += bytes;
    this.budget.bodies += bytes;
  }

  /** The result of a job is never refused. It takes the place of any earlier one. */
  holdResult(bytes: number): void {
    const change = bytes - this.#resultBytes;
    this.budget.results += change;
    this.#resultBytes = bytes;
    if (change < 0) this.budget.noteRelease();
  }

  releaseBody(): void {
    if (this.#bodyBytes === 0) return;
    this.budget.bodies -= this.#bodyBytes;
    this.#bodyBytes = 0;
    this.budget.noteRelease();
  }

  release(): void {
    this.releaseBody();
    this.holdResult(0);
  }
}
