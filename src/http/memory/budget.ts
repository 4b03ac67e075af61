import { TagwireError } from '../../core/errors.js';

/** A stream may always hold this much, as any connection may in the system's buffers. */
const FREE_STREAM_BYTES = 2 ** 18;

/** Bounds the bytes of bodies and responses that all requests hold together. */
export class ByteBudget {
  /** Bodies, and responses that the event loop has made. */
  bodies = 0;
  /** Responses that jobs have made. They stay in the memory for jobs, so a slow reader takes no room from bodies. */
  results = 0;
  /** The one stream that may pass the limits. Else streams with half an item each could wait for each other for ever. */
  overdrawn: Reservation | undefined;
  readonly #waiting: (() => void)[] = [];

  constructor(
    readonly maxBytes: number,
    readonly maxBodyBytes: number = Infinity,
  ) {}

  get held(): number {
    return this.bodies + this.results;
  }

  get overdraft(): number {
    return Math.max(0, this.bodies - this.maxBodyBytes);
  }

  /** Settles when any bytes have been let go. */
  whenReleased(): Promise<void> {
    return new Promise((resolve) => this.#waiting.push(resolve));
  }

  add(bodyBytes: number, resultBytes: number): void {
    this.bodies += bodyBytes;
    this.results += resultBytes;
    if (bodyBytes + resultBytes < 0 && this.#waiting.length > 0)
      for (const wake of this.#waiting.splice(0)) wake();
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

  /** Throws unless there is room now. */
  expect(bytes: number): void {
    if (!this.#hasRoomFor(bytes))
      throw new TagwireError('overloaded', 'Other requests hold too many bytes. Try again shortly.');
  }

  /** Bytes count as they arrive, so that a length that is only declared keeps nobody out. */
  grow(bytes: number): void {
    this.expect(bytes);
    this.hold(bytes);
  }

  /** For a stream that was admitted, and so waits instead of being refused. */
  async growInTurn(bytes: number): Promise<void> {
    const { budget } = this;
    while (this.#bodyBytes + bytes > FREE_STREAM_BYTES && !this.#hasRoomFor(bytes)) {
      if ((budget.overdrawn ??= this) === this) break;
      await budget.whenReleased();
    }
    this.hold(bytes);
  }

  /** Counts bytes whether there is room or not. */
  hold(bytes: number): void {
    this.#bodyBytes += bytes;
    this.budget.add(bytes, 0);
  }

  /** The result of a job takes the place of any earlier one. */
  holdResult(bytes: number): void {
    this.budget.add(0, bytes - this.#resultBytes);
    this.#resultBytes = bytes;
  }

  /** Lets go of all but this much of the body. */
  shrinkTo(bytes: number): void {
    if (bytes < this.#bodyBytes && this.budget.overdrawn === this) this.budget.overdrawn = undefined;
    this.hold(bytes - this.#bodyBytes);
  }

  release(): void {
    this.shrinkTo(0);
    this.holdResult(0);
  }

  /** A request that is alone always has room, or a retry could never succeed. */
  #hasRoomFor(bytes: number): boolean {
    const { held, bodies, maxBytes, maxBodyBytes } = this.budget;
    return (
      (held + bytes <= maxBytes || held === this.#bodyBytes + this.#resultBytes) &&
      (bodies + bytes <= maxBodyBytes || bodies === this.#bodyBytes)
    );
  }
}
