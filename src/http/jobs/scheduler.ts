import type { Output } from '../../core/buffers/output.js';
import { TagwireError } from '../../core/errors.js';
import type { Handler } from '../../operations/handler.js';
import type { OperationResult } from '../../operations/operation.js';
import type { ByteBudget, Reservation } from '../memory/budget.js';
import { aborted } from '../request/body.js';
import { stopping } from '../server/lifecycle.js';
import type { AppSettings } from '../settings.js';
import type { Ending, JobProcess } from './job-process.js';
import type { ProcessPool } from './process-pool.js';

/** Inputs up to this size have a queue of their own. */
const MAX_SMALL_BYTES = 2 ** 16;
/** Small inputs hold little memory, so this many more of them may wait. */
const MAX_SMALL_JOBS = 256;
/** An input first tries to share the memory with others if its share is this many times its size. */
const SHARE_PER_BYTE = 8;
/** So few bytes of responses are always on their way, and are not held against a job. */
const UNCOUNTED_BYTES = 2 ** 20;
/** Work that nobody waits for may go on this long, because to replace its process takes longer. */
const ABANDONED_MILLISECONDS = 250;
/** A process that has not used up its CPU time in this many times as long, and a little more, is taken to be stuck. */
const STALL_FACTOR = 10;
const STALL_SECONDS = 10;

export interface Work {
  readonly handler: Handler;
  readonly input: Output;
  readonly output: Output;
  readonly reservation: Reservation;
  /** Aborted when the client has left. */
  readonly signal: AbortSignal;
  /** Set if its size alone would have kept it on the event loop. */
  readonly wasInterrupted: boolean;
  /** Set for a batch of a stream, which waits where other work is refused. */
  readonly isAdmitted: boolean;
}

/** The memory that a job asks for: that for a small input, an equal share, all that responses leave, or all. */
type Claim = 'small' | 'share' | 'free' | 'all';

interface Job extends Work {
  readonly resolve: (result: OperationResult) => void;
  readonly reject: (error: unknown) => void;
  claim: Claim;
  grantedBytes: number;
  process: JobProcess | undefined;
  /** How its earlier attempts have ended. */
  readonly endings: Ending[];
}

/** Runs work in job processes, first in and first out, as processes and memory become free. */
export class Scheduler {
  readonly small: Job[] = [];
  readonly large: Job[] = [];
  readonly running = new Set<Job>();
  /** How often a job has lost its process, by the reason. */
  readonly stops = { memory: 0, time: 0, abandoned: 0, stalled: 0, died: 0 };
  #lastClaim: Claim | undefined;
  #isClosed = false;

  constructor(
    readonly settings: Pick<AppSettings, 'maxQueue' | 'workSeconds'>,
    readonly processes: ProcessPool,
    readonly budget: ByteBudget,
  ) {}

  async run(work: Work): Promise<OperationResult> {
    const { input, signal, wasInterrupted, isAdmitted } = work;
    const { threads, workBytes } = this.processes.plan;
    const isSmall = input.position <= MAX_SMALL_BYTES;
    const jobs = isSmall ? this.small.length : this.large.length + this.#runningLarge();
    if (
      !isAdmitted &&
      jobs >= threads + this.settings.maxQueue + (isSmall || wasInterrupted ? MAX_SMALL_JOBS : 0)
    )
      throw overloaded('Too many large inputs are waiting');
    const claim = isSmall
      ? 'small'
      : input.position * SHARE_PER_BYTE <= workBytes / threads
        ? 'share'
        : 'free';
    return new Promise((resolve, reject) => {
      const job: Job = { ...work, resolve, reject, claim, grantedBytes: 0, process: undefined, endings: [] };
      signal.addEventListener('abort', () => {
        this.#abandon(job);
      });
      this.#enqueue(job, 'push');
      this.#dispatch();
    });
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    for (const job of [...this.small.splice(0), ...this.large.splice(0)]) job.reject(stopping());
    await this.processes.close();
  }

  #runningLarge(): number {
    return [...this.running].filter(({ claim }) => claim !== 'small').length;
  }

  #enqueue(job: Job, place: 'push' | 'unshift'): void {
    if (this.#isClosed) job.reject(stopping());
    else if (job.signal.aborted) job.reject(aborted());
    else (job.claim === 'small' ? this.small : this.large)[place](job);
  }

  #dispatch(): void {
    while (
      this.running.size < this.processes.size &&
      this.#queuesInTurn().some((queue) => this.#advance(queue))
    );
  }

  /** One small job goes before large ones, and further ones only if none waits. With one process, they take turns. */
  #queuesInTurn(): Job[][] {
    const { small, large } = this;
    const runningLarge = this.#runningLarge();
    const hasHadTurn =
      this.running.size > runningLarge || (this.processes.size === 1 && this.#lastClaim === 'small');
    const largeInTurn = runningLarge < this.processes.plan.threads ? [large] : [];
    return hasHadTurn && large.length > 0 ? largeInTurn : [small, ...largeInTurn];
  }

  /** Starts or turns away the first job of the queue. It gives false if that has to wait for one that is running. */
  #advance(queue: Job[]): boolean {
    const grant = queue[0] && this.#grantFor(queue[0]);
    if (grant === undefined) return false;
    const job = queue.shift()!;
    if (grant > 0) {
      job.grantedBytes = grant;
      this.#lastClaim = job.claim;
      void this.#execute(job);
    } else if (job.isAdmitted) {
      void this.budget.whenReleased().then(() => {
        this.#enqueue(job, 'unshift');
        this.#dispatch();
      });
    } else {
      job.reject(overloaded('Other requests hold the memory that this one needs'));
    }
    return true;
  }

  /** Undefined if running jobs hold the memory, and 0 if responses do, whose readers may take any time. */
  #grantFor({ claim, isAdmitted }: Job): number | undefined {
    const { workBytes, smallWorkBytes, threads } = this.processes.plan;
    if (workBytes === Infinity) return Infinity;
    const running = [...this.running];
    // The first small job has memory of its own.
    const firstSmall = running.find((job) => job.claim === 'small');
    const ownBytes = claim === 'small' && firstSmall === undefined ? smallWorkBytes : 0;
    const granted = running.reduce((sum, job) => sum + (job === firstSmall ? 0 : job.grantedBytes), 0);
    // A stream must not wait for streams that wait for it.
    const taken = this.budget.results + (claim === 'all' && isAdmitted ? 0 : this.budget.overdraft);
    const free = workBytes + ownBytes - granted - Math.max(0, taken - UNCOUNTED_BYTES);
    const wanted = {
      small: smallWorkBytes || workBytes,
      share: workBytes / threads,
      free: workBytes,
      all: workBytes,
    }[claim];
    if (granted > 0 && (wanted === workBytes || free < wanted / 2)) return undefined;
    return claim === 'all' && free < wanted ? 0 : Math.max(0, Math.min(wanted, free));
  }

  async #execute(job: Job): Promise<void> {
    const { handler, input, output, reservation, grantedBytes } = job;
    const maxSeconds = this.settings.workSeconds || Infinity;
    const taken = this.processes.take(job.endings.length > 0);
    const isFresh = taken.jobs === 0;
    const stall =
      maxSeconds === Infinity
        ? undefined
        : setTimeout(() => void taken.stop('stalled'), 1000 * (STALL_FACTOR * maxSeconds + STALL_SECONDS));
    this.running.add(job);
    job.process = taken;
    let next: Claim | undefined;
    try {
      const result = await taken.run({
        request: handler.request,
        input,
        output,
        maxBytes: grantedBytes + this.processes.plan.slackBytes,
        maxSeconds,
        onOutput: reservation.holdResult.bind(reservation),
      });
      if (result instanceof Error) throw result;
      if (result === undefined) next = this.#claimAfter(taken.ending!, job, isFresh);
      else job.resolve(result);
    } catch (caught) {
      job.reject(caught);
    }
    job.process = undefined;
    await this.processes.give(taken);
    clearTimeout(stall);
    this.running.delete(job);
    if (next !== undefined) this.#enqueue(Object.assign(job, { claim: next }), 'unshift');
    this.#dispatch();
  }

  /** What a job that has lost its process tries next. It throws if there is nothing. */
  #claimAfter(ending: Ending, job: Job, wasFresh: boolean): Claim {
    if (ending === 'retired') throw stopping();
    this.stops[ending]++;
    job.reservation.holdResult(0);
    job.output.release();
    if (ending === 'abandoned') throw aborted();
    if (ending === 'time') throw takesTooLong(this.settings.workSeconds);
    if (ending !== 'memory' && job.endings.includes(ending))
      throw overloaded('The process that worked on it has failed');
    job.endings.push(ending);
    if (ending !== 'memory') return job.claim;
    // The verdict on a request comes only from a fresh process with all the memory, so other requests have no part in it.
    const hadAll = job.grantedBytes >= this.processes.plan.workBytes;
    if (hadAll && wasFresh) throw takesTooMuchMemory(job.handler);
    return hadAll || job.claim === 'free' ? 'all' : 'free';
  }

  #abandon(job: Job): void {
    for (const queue of [this.small, this.large])
      if (queue.includes(job)) queue.splice(queue.indexOf(job), 1);
    if (!this.running.has(job)) job.reject(aborted());
    this.#dispatch();
    setTimeout(() => void job.process?.stop('abandoned'), ABANDONED_MILLISECONDS).unref();
  }
}

function overloaded(reason: string): TagwireError {
  return new TagwireError('overloaded', `${reason}. Try again shortly.`);
}

function takesTooLong(seconds: number): TagwireError {
  return new TagwireError('too-complex', `The work on this input passes the limit of ${seconds} s.`, {
    hint: 'Send it in smaller parts or with stream=true, or raise the work-seconds setting.',
  });
}

/** It is too large where the memory follows its size, and too complex where it follows its items or its schema. */
function takesTooMuchMemory({ cost }: Handler): TagwireError {
  const code = cost === 'cryptographic' || cost === 'unknown' ? 'too-complex' : 'too-large';
  return new TagwireError(code, 'This input takes more memory than the service has for one request.', {
    hint: 'Send it in smaller parts or with stream=true, or raise the max-memory setting.',
  });
}
