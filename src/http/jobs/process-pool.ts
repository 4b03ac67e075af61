import type { FastifyBaseLogger } from 'fastify';
import type { MemoryPlan } from '../memory/plan.js';
import { JobProcess } from './job-process.js';

/** An idle process stays this long while others have work. */
const IDLE_MILLISECONDS = 60_000;
/** After this long without any job, one process is left, and it holds little. */
const QUIET_MILLISECONDS = 2000;
const LEAN_BYTES = 20 * 2 ** 20;

/** Lends job processes. Since one takes long to start, it keeps one more than are in use, up to `size`. */
export class ProcessPool {
  readonly size: number;
  readonly #all = new Set<JobProcess>();
  /** With the time since when. The one that was used last is at the end. */
  readonly #idle = new Map<JobProcess, number>();
  #cpuSecondsOfEnded = 0;
  #lastGiven = 0;
  #hasStartFailed = false;
  #isClosed = false;

  constructor(
    readonly plan: MemoryPlan,
    readonly log: Pick<FastifyBaseLogger, 'error'>,
  ) {
    this.size = plan.threads + Math.sign(plan.smallWorkBytes);
  }

  get count(): number {
    return this.#all.size;
  }

  get cpuSeconds(): number {
    return [...this.#all].reduce((sum, { cpuSeconds }) => sum + cpuSeconds, this.#cpuSecondsOfEnded);
  }

  get residentBytes(): number {
    return [...this.#all].reduce((sum, { residentBytes }) => sum + residentBytes, 0);
  }

  /** Whether none is running, and the last attempt to start one has failed. */
  get isBroken(): boolean {
    return this.#hasStartFailed && [...this.#all].every(({ bytesAtStart }) => bytesAtStart === 0);
  }

  startSpare(): void {
    if (this.#idle.size === 0 && this.#all.size < this.size && !this.#isClosed)
      this.#idle.set(this.#start(), performance.now());
  }

  /** A fresh one has had no job, so nothing that it does depends on an earlier request. */
  take(mustBeFresh: boolean): JobProcess {
    const idle = [...this.#idle.keys()];
    let taken = idle.findLast(({ jobs }) => (mustBeFresh ? jobs === 0 : jobs > 0));
    taken ??= mustBeFresh ? undefined : idle[0];
    if (taken === undefined && this.#all.size >= this.size && idle[0] !== undefined) this.#retire(idle[0]);
    taken ??= this.#start();
    this.#idle.delete(taken);
    taken.setAwaited(true);
    this.startSpare();
    return taken;
  }

  /** Settles when the memory of its job is free. A process that has not given that back is replaced. */
  async give(taken: JobProcess): Promise<void> {
    await taken.whenFree;
    this.#lastGiven = performance.now();
    if (taken.ending !== undefined || taken.grownBytes > this.plan.slackBytes) {
      await taken.stop('retired');
      return;
    }
    taken.setAwaited(false);
    this.#idle.set(taken, performance.now());
  }

  /** To be called about once a second. */
  tidy(): void {
    const now = performance.now();
    const isQuiet = this.#idle.size === this.#all.size && now - this.#lastGiven > QUIET_MILLISECONDS;
    for (const [idle, since] of this.#idle) {
      const isSurplus = this.#idle.size > 1 || idle.grownBytes > LEAN_BYTES;
      if (isSurplus && (isQuiet || now - since > IDLE_MILLISECONDS)) this.#retire(idle);
    }
    if (this.#hasStartFailed) this.startSpare();
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await Promise.all([...this.#all].map((each) => each.stop('retired')));
  }

  #retire(idle: JobProcess): void {
    this.#idle.delete(idle);
    void idle.stop('retired');
  }

  #start(): JobProcess {
    const started = new JobProcess(this.plan);
    this.#all.add(started);
    void started.whenFree.then(() => {
      if (started.ending !== 'retired' && started.ending !== 'abandoned')
        this.#hasStartFailed = started.bytesAtStart === 0;
    });
    void started.ended.then((ending) => {
      this.#all.delete(started);
      this.#idle.delete(started);
      this.#cpuSecondsOfEnded += started.cpuSeconds;
      if (ending === 'died')
        this.log.error({ reason: started.standardError.slice(0, 1000) }, 'a job process died');
      if (!this.#hasStartFailed) this.startSpare();
    });
    return started;
  }
}
