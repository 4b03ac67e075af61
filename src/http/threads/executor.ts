import { createRequire } from 'node:module';
import { Piscina } from 'piscina';
import { TagwireError } from '../../core/errors.js';
import type { Output } from '../../core/buffers/output.js';
import { ExpansionDeferred } from '../../core/references/expansion.js';
import type { Source } from '../../core/buffers/source.js';
import type { Pace } from '../../operations/operation.js';
import type { Outcome, Plan } from '../../operations/handler.js';
import { stopping } from '../server/lifecycle.js';
import type { Job, JobResult } from './task.js';

/** The largest inputs that stay on the event loop: made of one-byte items, they take it for about 50 ms. */
const MAX_INLINE_BYTES: Readonly<Record<Pace, number>> = {
  fast: 2 ** 20,
  medium: 2 ** 19,
  slow: 2 ** 16,
  cryptographic: 2 ** 12,
  unknown: -1,
};
/** Small inputs that need a thread hold little memory, so this many more of them may wait. */
const MAX_SMALL_JOBS = 256;
const IDLE_MILLISECONDS = 60_000;

/** Runs the plan on the event loop, unless the input or the expansion of its references is too large for that. */
export function runInline(plan: Plan, input: Source, output: Output): Outcome | undefined {
  const maxBytes = MAX_INLINE_BYTES[plan.pace];
  if (input.length > maxBytes) return undefined;
  try {
    return plan.run(input, output, maxBytes);
  } catch (caught) {
    if (!(caught instanceof ExpansionDeferred)) throw caught;
    output.position = 0;
    return undefined;
  }
}

/** Runs small inputs at once, and large ones on threads, which start when they are first needed. */
export class Executor {
  #threads: Piscina<Job, JobResult> | undefined;
  #jobs = 0;
  #isClosed = false;

  constructor(
    readonly maxThreads: number,
    readonly maxQueue: number,
  ) {}

  execute(plan: Plan, input: Output, output: Output): Outcome | Promise<Outcome> {
    return runInline(plan, input.source(), output) ?? this.#runOnThread(plan, input, output);
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await this.#threads?.destroy();
  }

  async #runOnThread({ order }: Plan, input: Output, output: Output): Promise<Outcome> {
    const isSmall = input.position <= MAX_INLINE_BYTES.slow;
    if (this.#jobs >= this.maxThreads + this.maxQueue + (isSmall ? MAX_SMALL_JOBS : 0)) {
      throw new TagwireError('overloaded', 'Too many large inputs are waiting. Try again shortly.');
    }
    this.#threads ??= new Piscina({
      filename: createRequire(import.meta.url).resolve('#thread'),
      minThreads: 0,
      maxThreads: this.maxThreads,
      idleTimeout: IDLE_MILLISECONDS,
    });
    output.reserve(input.position + (input.position >> 1));
    const job: Job = { order, input: input.pack(), output: output.pack() };
    this.#jobs++;
    try {
      const result = await this.#threads.run(job, { transferList: [job.input.memory, job.output.memory] });
      input.unpack(result.input);
      output.unpack(result.output);
      return result.outcome;
    } catch (caught) {
      throw this.#isClosed ? stopping() : caught;
    } finally {
      this.#jobs--;
    }
  }
}
