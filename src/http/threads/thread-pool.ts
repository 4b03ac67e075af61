import { createRequire } from 'node:module';
import { Worker } from 'node:worker_threads';
import type { MemoryPlan } from '../memory/plan.js';
import type { CompletedTask, Task, ThreadSettings } from './task.js';

const IDLE_MILLISECONDS = 60_000;
/** Past this, the engine's own limit on a heap is the lower one. */
const MAX_HEAP_MEGABYTES = 4096;
/** The engine's default would take three times 16 MB in each thread. */
const YOUNG_HEAP_MEGABYTES = 6;

/** One worker thread, which runs one task at a time. */
export class Thread {
  readonly #worker: Worker;
  /** Settles when the thread has ended, with the error that ended it if there was one. */
  readonly ended: Promise<Error | undefined>;
  #settle: ((completed: CompletedTask | undefined) => void) | undefined;
  isAlive = true;

  constructor(plan: MemoryPlan | undefined) {
    const workerData: ThreadSettings = { keptBytes: plan?.keptBytes };
    const heapMegabytes = Math.max(64, Math.floor((plan?.workBytes ?? Infinity) / 2 ** 20));
    // With a limit, the engine also collects sooner.
    const resourceLimits = {
      maxYoungGenerationSizeMb: YOUNG_HEAP_MEGABYTES,
      ...(heapMegabytes < MAX_HEAP_MEGABYTES && { maxOldGenerationSizeMb: heapMegabytes }),
    };
    this.#worker = new Worker(createRequire(import.meta.url).resolve('#thread'), {
      workerData,
      resourceLimits,
    });
    let cause: Error | undefined;
    this.#worker.on('message', (completed: CompletedTask) => this.#settle?.(completed));
    this.#worker.on('error', (error: Error) => (cause = error));
    this.ended = new Promise((resolve) => {
      this.#worker.on('exit', () => {
        this.isAlive = false;
        this.#settle?.(undefined);
        resolve(cause);
      });
    });
    this.#worker.unref();
  }

  /** Gives undefined if the thread ends first. The task's buffers end with it. */
  async run(task: Task): Promise<CompletedTask | undefined> {
    this.#worker.postMessage(task, [task.input.memory, task.output.memory]);
    this.#worker.ref();
    const completed = await new Promise<CompletedTask | undefined>((resolve) => (this.#settle = resolve));
    this.#settle = undefined;
    this.#worker.unref();
    return completed;
  }

  async stop(): Promise<void> {
    this.isAlive = false;
    await this.#worker.terminate();
  }
}

/** Lends threads. Since one takes long to start, it keeps one more than are in use, up to `size`. */
export class ThreadPool {
  readonly #all = new Set<Thread>();
  /** The one that was used last is at the end. */
  readonly #idle: Thread[] = [];
  #retirement: NodeJS.Timeout | undefined;
  #isClosed = false;

  constructor(
    readonly size: number,
    readonly plan: MemoryPlan | undefined,
  ) {}

  startSpare(): void {
    if (this.#idle.length === 0 && this.#all.size < this.size && !this.#isClosed)
      this.#idle.push(this.#start());
  }

  take(): Thread {
    const thread = this.#idle.pop() ?? this.#start();
    this.startSpare();
    return thread;
  }

  /** A thread that has ended is replaced. */
  give(thread: Thread): void {
    if (thread.isAlive) this.#idle.push(thread);
    else this.#all.delete(thread);
    this.startSpare();
    this.#retirement ??= setTimeout(() => {
      for (const surplus of this.#idle.splice(0, this.#idle.length - 1)) void surplus.stop();
    }, IDLE_MILLISECONDS).unref();
    this.#retirement.refresh();
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    clearTimeout(this.#retirement);
    await Promise.all([...this.#all].map((thread) => thread.stop()));
  }

  #start(): Thread {
    const thread = new Thread(this.plan);
    this.#all.add(thread);
    void thread.ended.then(() => {
      this.#all.delete(thread);
      if (this.#idle.includes(thread)) this.#idle.splice(this.#idle.indexOf(thread), 1);
    });
    return thread;
  }
}
