import type { Readable } from 'node:stream';
import type { Output } from '../../core/buffers/output.js';
import type { Source } from '../../core/buffers/source.js';
import { runWithin, WorkInterrupted } from '../../core/work-limits.js';
import type { Handler } from '../../operations/handler.js';
import type { Cost, OperationResult } from '../../operations/operation.js';

/** The largest inputs that are tried on the event loop. Ordinary ones take it for a few milliseconds. */
const MAX_INLINE_BYTES: Readonly<Record<Cost, number>> = {
  low: 2 ** 20,
  medium: 2 ** 19,
  high: 2 ** 16,
  cryptographic: 2 ** 12,
  unknown: -1,
};
/** A plain conversion of so few bytes takes less time than sending its response. */
const MAX_QUICK_BYTES = 4096;
/** Work that takes longer is started again in a job process. */
const MAX_WORK_MILLISECONDS = 10;
/** After this much work, the sockets get their turn. */
const MAX_TURN_MILLISECONDS = 10;

/** Node accepts one connection in a turn. So that a burst of them gets in, bodies and work wait for up to this many turns. */
const MAX_ACCEPTING_TURNS = 32;

export function fitsEventLoop({ cost }: Handler, length: number): boolean {
  return length <= MAX_INLINE_BYTES[cost];
}

export function isQuick({ cost }: Handler, length: number): boolean {
  return cost === 'low' && length <= MAX_QUICK_BYTES;
}

/** Runs work on the event loop, within a bound for each request and one for each turn of the loop. */
export class EventLoop {
  readonly #waiting: (() => void)[] = [];
  #spentMilliseconds = 0;
  #isTurnEnding = false;
  #hasAccepted = false;
  #acceptingTurns = 0;

  get hasTime(): boolean {
    return this.#spentMilliseconds < MAX_TURN_MILLISECONDS && this.#waiting.length === 0;
  }

  noteConnection(): void {
    this.#hasAccepted = true;
    this.#endTurnSoon();
  }

  /** Stops reading a body while a burst of connections is being accepted. */
  yieldToConnections(body: Readable): void {
    if (this.#isInBurst) this.#waiting.unshift(body.pause().resume.bind(body));
  }

  get #isInBurst(): boolean {
    return this.#acceptingTurns > 0 && this.#acceptingTurns <= MAX_ACCEPTING_TURNS;
  }

  /** Gives undefined if the work needs a job process after all. */
  run(handler: Handler, input: Source, output: Output): OperationResult | undefined {
    const start = performance.now();
    const result = runWithin(MAX_WORK_MILLISECONDS, () =>
      handler.run(input, output, MAX_INLINE_BYTES[handler.cost]),
    );
    this.#spentMilliseconds += performance.now() - start;
    this.#endTurnSoon();
    if (!(result instanceof WorkInterrupted)) return result;
    output.position = 0;
    return undefined;
  }

  /** The same without reading the clock, for work that cannot take long. */
  runQuick(handler: Handler, input: Source, output: Output): OperationResult | undefined {
    try {
      return handler.run(input, output, MAX_QUICK_BYTES);
    } catch (caught) {
      if (!(caught instanceof WorkInterrupted)) throw caught;
      output.position = 0;
      return undefined;
    }
  }

  /** Runs the work now if this turn has time, and else in a later one. */
  runInTurn(handler: Handler, input: Source, output: Output): Promise<OperationResult | undefined> {
    return new Promise((resolve, reject: (error: Error) => void) => {
      const work = (): void => {
        try {
          resolve(this.run(handler, input, output));
        } catch (caught) {
          reject(caught as Error);
        }
      };
      if (this.hasTime) work();
      else this.#waiting.push(work);
    });
  }

  #endTurnSoon(): void {
    if (this.#isTurnEnding) return;
    this.#isTurnEnding = true;
    setImmediate(() => {
      this.#isTurnEnding = false;
      this.#acceptingTurns = this.#hasAccepted ? this.#acceptingTurns + 1 : 0;
      this.#hasAccepted = false;
      if (this.#acceptingTurns > 0) this.#endTurnSoon();
      if (this.#isInBurst) return;
      this.#spentMilliseconds = 0;
      while (this.#waiting.length > 0 && this.#spentMilliseconds < MAX_TURN_MILLISECONDS)
        this.#waiting.shift()!();
    });
  }
}
