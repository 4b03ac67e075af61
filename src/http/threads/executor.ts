import { createRequire } from 'node:module';
import { Piscina } from 'piscina';
import { TagwireError } from '../../core/errors.js';
import type { Output } from '../../core/output.js';
import type { Outcome, Plan } from '../../operations/plan.js';
import type { Execute } from '../../operations/stream/sequence-stream.js';
import type { Job, JobResult } from './job.js';

/** The largest inputs that are handled on the event loop: at their slowest they take it for about 50 ms. */
const MAX_INLINE_DIRECT_BYTES = 2 * 2 ** 20;
const MAX_INLINE_BYTES = 2 ** 19;
const IDLE_MILLISECONDS = 60_000;

/** Runs small inputs at once, and large ones on threads, which start when they are first needed. */
export class Executor {
  #threads: Piscina<Job, JobResult> | undefined;
  #jobs = 0;

  constructor(
    readonly maxThreads: number,
    readonly maxQueue: number,
  ) {}

  readonly execute: Execute = (plan, input, output) => {
    const maxInline = plan.isDirect ? MAX_INLINE_DIRECT_BYTES : MAX_INLINE_BYTES;
    return input.position <= maxInline
      ? plan.run(input.source(), output)
      : this.#runOnThread(plan, input, output);
  };

  async close(): Promise<void> {
    await this.#threads?.destroy();
  }

  async #runOnThread({ order }: Plan, input: Output, output: Output): Promise<Outcome> {
    if (this.#jobs >= this.maxThreads + this.maxQueue) {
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
    } finally {
      this.#jobs--;
    }
  }
}
