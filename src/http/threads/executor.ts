import { createRequire } from 'node:module';
import { Piscina } from 'piscina';
import type { Output } from '../../core/buffers/output.js';
import type { Source } from '../../core/buffers/source.js';
import { TagwireError } from '../../core/errors.js';
import { ExpansionDeferred } from '../../core/references/expansion.js';
import type { Handler } from '../../operations/handler.js';
import type { Cost, OperationResult } from '../../operations/operation.js';
import { stopping } from '../server/lifecycle.js';
import type { CompletedTask, Task } from './task.js';

/** The largest inputs that stay on the event loop: made of one-byte items, they take it for about 50 ms. */
const MAX_INLINE_BYTES: Readonly<Record<Cost, number>> = {
  low: 2 ** 20,
  medium: 2 ** 19,
  high: 2 ** 16,
  cryptographic: 2 ** 12,
  unknown: -1,
};
/** Small inputs that need a thread hold little memory, so this many more of them may wait. */
const MAX_SMALL_TASKS = 256;
const IDLE_MILLISECONDS = 60_000;

/** Runs the handler on the event loop, unless the input or the expansion of its references is too large for that. */
export function runInline(handler: Handler, input: Source, output: Output): OperationResult | undefined {
  const maxBytes = MAX_INLINE_BYTES[handler.cost];
  if (input.length > maxBytes) return undefined;
  try {
    return handler.run(input, output, maxBytes);
  } catch (caught) {
    if (!(caught instanceof ExpansionDeferred)) throw caught;
    output.position = 0;
    return undefined;
  }
}

/** Runs small inputs at once, and large ones on threads, which start when they are first needed. */
export class Executor {
  #threads: Piscina<Task, CompletedTask> | undefined;
  #tasks = 0;
  #isClosed = false;

  constructor(
    readonly maxThreads: number,
    readonly maxQueue: number,
  ) {}

  execute(handler: Handler, input: Output, output: Output): OperationResult | Promise<OperationResult> {
    return runInline(handler, input.source(), output) ?? this.#runOnThread(handler, input, output);
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await this.#threads?.destroy();
  }

  async #runOnThread({ request }: Handler, input: Output, output: Output): Promise<OperationResult> {
    const isSmall = input.position <= MAX_INLINE_BYTES.high;
    if (this.#tasks >= this.maxThreads + this.maxQueue + (isSmall ? MAX_SMALL_TASKS : 0)) {
      throw new TagwireError('overloaded', 'Too many large inputs are waiting. Try again shortly.');
    }
    this.#threads ??= new Piscina({
      filename: createRequire(import.meta.url).resolve('#thread'),
      minThreads: 0,
      maxThreads: this.maxThreads,
      idleTimeout: IDLE_MILLISECONDS,
    });
    output.reserve(input.position + (input.position >> 1));
    const task: Task = { request, input: input.detach(), output: output.detach() };
    this.#tasks++;
    try {
      const completed = await this.#threads.run(task, {
        transferList: [task.input.memory, task.output.memory],
      });
      input.attach(completed.input);
      output.attach(completed.output);
      return completed.result;
    } catch (caught) {
      throw this.#isClosed ? stopping() : caught;
    } finally {
      this.#tasks--;
    }
  }
}
