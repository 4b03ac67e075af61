import type { Output } from '../../core/buffers/output.js';
import { TagwireError } from '../../core/errors.js';
import type { Handler } from '../../operations/handler.js';
import type { Cost, OperationResult } from '../../operations/operation.js';
import type { ByteBudget } from '../memory/budget.js';
import { collectGarbage } from '../memory/garbage.js';
import type { MemoryPlan } from '../memory/plan.js';
import { aborted } from '../request/body.js';
import { stopping } from '../server/lifecycle.js';
import type { AppSettings } from '../settings.js';
import { type Thread, ThreadPool } from './thread-pool.js';

/** Inputs up to this size have a queue of their own, and one thread that larger ones cannot take. */
const MAX_SMALL_BYTES = 2 ** 16;
/** Small inputs hold little memory, so this many more of them may wait. */
const MAX_SMALL_JOBS = 256;
/** The memory that a byte of ordinary input takes. It only decides whether a job first tries to share with others. */
const BYTES_PER_BYTE: Readonly<Record<Cost, number>> = {
  low: 4,
  medium: 6,
  high: 10,
  cryptographic: 40,
  unknown: 40,
};
/** Work that nobody waits for may go on this long, because to replace its thread takes longer. */
const ABANDONED_MILLISECONDS = 250;
const WATCH_MILLISECONDS = 4;
/** A response that is likely to fit gets a buffer from the event loop's pool, to which it goes back. */
const MAX_LENT_BYTES = 2 ** 24;

export interface Work {
  readonly handler: Handler;
  readonly input: Output;
  readonly output: Output;
  /** Aborted when the client has left. */
  readonly signal: AbortSignal;
  /** Set if its size alone would have kept it on the event loop. */
  readonly wasInterrupted: boolean;
}

interface Job extends Work {
  readonly resolve: (result: OperationResult) => void;
  readonly reject: (error: unknown) => void;
  /** Which memory it gets: that for a small input, an equal share of that for large ones, or all of that. */
  claim: 'small' | 'share' | 'all';
  grantedBytes: number;
  thread: Thread | undefined;
  /** Why its thread was stopped. */
  stoppedBy: TagwireError | undefined;
}

/** Runs work on threads, first in and first out, as threads and memory become free. */
export class Scheduler {
  readonly threads: ThreadPool;
  readonly #small: Job[] = [];
  readonly #large: Job[] = [];
  readonly #running = new Set<Job>();
  #watch: NodeJS.Timeout | undefined;
  #isClosed = false;

  constructor(
    readonly settings: Pick<AppSettings, 'threads' | 'maxQueue'>,
    readonly plan: MemoryPlan | undefined,
    readonly budget: ByteBudget,
  ) {
    this.threads = new ThreadPool(settings.threads + 1, plan);
  }

  async run(work: Work): Promise<OperationResult> {
    const { handler, input, signal, wasInterrupted } = work;
    const { threads, maxQueue } = this.settings;
    if (this.#isClosed) throw stopping();
    if (signal.aborted) throw aborted();
    const isSmall = input.position <= MAX_SMALL_BYTES;
    const jobs = isSmall ? this.#small.length : this.#large.length + this.#runningLarge().length;
    if (jobs >= threads + maxQueue + (isSmall || wasInterrupted ? MAX_SMALL_JOBS : 0))
      throw new TagwireError('overloaded', 'Too many large inputs are waiting. Try again shortly.');
    const shares =
      input.position * BYTES_PER_BYTE[handler.cost] <= (this.plan?.workBytes ?? Infinity) / threads;
    return new Promise((resolve, reject) => {
      const claim = isSmall ? 'small' : shares ? 'share' : 'all';
      const job: Job = {
        ...work,
        resolve,
        reject,
        claim,
        grantedBytes: 0,
        thread: undefined,
        stoppedBy: undefined,
      };
      signal.addEventListener('abort', () => {
        this.#abandon(job);
      });
      (isSmall ? this.#small : this.#large).push(job);
      this.#dispatch();
    });
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    for (const job of [...this.#small.splice(0), ...this.#large.splice(0)]) job.reject(stopping());
    for (const job of this.#running) job.stoppedBy = stopping();
    await this.threads.close();
  }

  #runningLarge(): Job[] {
    return [...this.#running].filter(({ claim }) => claim !== 'small');
  }

  #dispatch(): void {
    while (this.#running.size < this.threads.size) {
      const large = this.#runningLarge();
      const isSmallDue = this.#small.length > 0 && large.length === this.#running.size;
      const grant =
        isSmallDue || this.#large.length === 0 ? undefined : this.#grantFor(this.#large[0]!, large);
      const job = (grant === undefined ? this.#small : this.#large).shift();
      if (job === undefined) break;
      job.grantedBytes = grant ?? this.plan?.smallWorkBytes ?? Infinity;
      this.#running.add(job);
      this.#execute(job).catch(job.reject);
    }
    if (this.#running.size === 0) {
      clearInterval(this.#watch);
      this.#watch = undefined;
    } else if (this.plan !== undefined) {
      this.#watch ??= setInterval(this.#checkMemory.bind(this, this.plan), WATCH_MILLISECONDS);
    }
  }

  /** Undefined if the job has to wait for those that are running. */
  #grantFor({ claim }: Job, running: readonly Job[]): number | undefined {
    if (running.length >= this.settings.threads) return undefined;
    if (this.plan === undefined) return Infinity;
    const { workBytes, inFlightBytes } = this.plan;
    // A response is never refused once it is made, so those on their way can hold some of the memory for work.
    const overdraft = Math.max(0, this.budget.held - inFlightBytes);
    const free = running.reduce((left, job) => left - job.grantedBytes, workBytes - overdraft);
    const wanted = claim === 'all' ? workBytes : Math.floor(workBytes / this.settings.threads);
    return wanted <= free || running.length === 0 ? Math.min(wanted, free) : undefined;
  }

  async #execute(job: Job): Promise<void> {
    const { handler, input, output, grantedBytes: maxBytes } = job;
    try {
      const thread = this.threads.take();
      job.thread = thread;
      output.position = 0;
      if (input.position <= MAX_LENT_BYTES) output.reserve(input.position + (input.position >> 1));
      const completed = await thread.run({
        request: handler.request,
        input: input.detach(),
        output: output.detach(),
        maxBytes,
      });
      if (completed === undefined) throw job.stoppedBy ?? threadEnded(await thread.ended);
      input.attach(completed.input);
      output.attach(completed.output);
      if (completed.result instanceof Error) throw completed.result;
      if (completed.result === undefined) this.#retry(job);
      else job.resolve(completed.result);
    } finally {
      if (job.thread !== undefined) this.threads.give(job.thread);
      job.thread = undefined;
      this.#running.delete(job);
      // By then the response counts against the budget.
      setImmediate(() => {
        this.#dispatch();
      });
    }
  }

  /** For a job that needs more memory than it got. */
  #retry(job: Job): void {
    // A thread's last message can arrive after it was told to stop.
    if (job.stoppedBy !== undefined) throw job.stoppedBy;
    if (job.signal.aborted) throw aborted();
    if (job.grantedBytes === this.plan?.workBytes) throw needsTooMuchMemory('too-large');
    if (job.claim === 'all') throw memoryIsHeld();
    job.claim = 'all';
    this.#large.unshift(job);
  }

  #abandon(job: Job): void {
    for (const queue of [this.#small, this.#large]) {
      if (!queue.includes(job)) continue;
      queue.splice(queue.indexOf(job), 1);
      job.reject(aborted());
      this.#dispatch();
    }
    setTimeout(() => {
      stop(job, aborted());
    }, ABANDONED_MILLISECONDS).unref();
  }

  /** Objects are not counted as they are made, so the resident size has the last word. */
  #checkMemory({ ceilingBytes, marginBytes }: MemoryPlan): void {
    const excess = process.memoryUsage.rss() - ceilingBytes;
    if (excess <= 0) return;
    const jobs = [...this.#running];
    const isStopping = jobs.some(({ stoppedBy }) => stoppedBy !== undefined);
    if (isStopping && excess < marginBytes / 4) return;
    const [greediest] = jobs
      .filter(({ stoppedBy }) => stoppedBy === undefined)
      .sort((a, b) => b.grantedBytes - a.grantedBytes);
    if (greediest === undefined) return;
    const hadAll = jobs.length === 1 || greediest.claim === 'all';
    stop(
      greediest,
      hadAll && this.budget.held <= this.budget.maxBytes ? needsTooMuchMemory('too-complex') : memoryIsHeld(),
    );
    collectGarbage();
  }
}

function stop(job: Job, reason: TagwireError): void {
  job.stoppedBy ??= reason;
  void job.thread?.stop();
}

/** Anything but a full heap is a bug. */
function threadEnded(cause: NodeJS.ErrnoException | undefined): Error {
  return cause === undefined || cause.code === 'ERR_WORKER_OUT_OF_MEMORY'
    ? needsTooMuchMemory('too-complex')
    : cause;
}

function needsTooMuchMemory(code: 'too-large' | 'too-complex'): TagwireError {
  return new TagwireError(code, 'This input takes more memory than the service has for one request.', {
    hint: 'Send it in smaller parts or with stream=true, or raise the max-memory setting.',
  });
}

function memoryIsHeld(): TagwireError {
  return new TagwireError(
    'overloaded',
    'Other requests hold the memory that this one needs. Try again shortly.',
  );
}
