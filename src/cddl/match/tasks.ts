// Recursion follows both the schema and the data, so it runs on a stack of our own, which is the same on every thread.
import { TagwireError } from '../../core/errors.js';
import type { Limits } from '../../core/limits.js';

/** Work that may need other work done first. A call that can lead back to its caller must go through `nested`. */
export type Task<Result> = Generator<Task<unknown>, Result, unknown>;

/** They bound the memory of the stack. */
const BASE_TASKS = 2 ** 18;
const TASKS_PER_LEVEL = 16;

export function* nested<Result>(task: Task<Result>): Task<Result> {
  return (yield task) as Result;
}

export function nestsTooDeeply(): TagwireError {
  return new TagwireError('too-deep', 'The schema and the item nest too deeply together.');
}

export class TaskRunner {
  readonly #waiting: Task<unknown>[] = [];

  constructor(readonly limits: Limits) {}

  run<Result>(outermost: Task<Result>): Result {
    const waiting = this.#waiting;
    const bottom = waiting.length;
    let task: Task<unknown> = outermost;
    let result: unknown;
    try {
      for (;;) {
        const step = task.next(result);
        if (step.done === true) {
          if (waiting.length === bottom) return step.value as Result;
          result = step.value;
          task = waiting.pop()!;
        } else {
          if (waiting.push(task) > BASE_TASKS + TASKS_PER_LEVEL * this.limits.maxDepth)
            throw nestsTooDeeply();
          task = step.value;
        }
      }
    } catch (caught) {
      // A task further out may catch it, and go on.
      waiting.length = bottom;
      throw caught;
    }
  }
}
