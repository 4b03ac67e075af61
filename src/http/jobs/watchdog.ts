// A job never yields, so a second thread of its process watches it.
import { once } from 'node:events';
import { writeSync } from 'node:fs';
import { createRequire } from 'node:module';
import { isMainThread, Worker, workerData } from 'node:worker_threads';

export type Overrun = 'memory' | 'time';

const WATCH_MILLISECONDS = 2;
const MAX_IDLE_ROUNDS = 20;
const STANDARD_ERROR = 2;
/** While a job runs, the state is its number. */
const IDLE = 0;
const ENDING = -1;

interface Shared {
  readonly state: Int32Array;
  /** The resident bytes and the CPU seconds that the process may reach. */
  readonly limits: Float64Array;
}

/** Unlike the time on the clock, it does not depend on what else the machine is doing. */
export function cpuSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

export function endProcess(overrun: Overrun): void {
  try {
    writeSync(STANDARD_ERROR, `The job is out of ${overrun}.`);
  } finally {
    process.kill(process.pid, 'SIGKILL');
  }
}

/** Runs work, and ends the process if it passes either limit. */
export type Watch = <Result>(maxResidentBytes: number, maxSeconds: number, work: () => Result) => Result;

export async function startWatchdog(): Promise<Watch> {
  const state = new Int32Array(new SharedArrayBuffer(4));
  const limits = new Float64Array(new SharedArrayBuffer(16));
  const shared: Shared = { state, limits };
  const thread = new Worker(createRequire(import.meta.url).resolve('#watchdog'), { workerData: shared });
  await once(thread, 'online');
  let count = 0;
  return (maxResidentBytes, maxSeconds, work) => {
    limits.set([maxResidentBytes, cpuSeconds() + maxSeconds]);
    Atomics.store(state, 0, (count++ % 2 ** 30) + 1);
    Atomics.notify(state, 0);
    try {
      return work();
    } finally {
      // Once the watchdog has decided, the end must not fall on the next job.
      if (Atomics.exchange(state, 0, IDLE) === ENDING) Atomics.wait(state, 0, IDLE);
    }
  };
}

function watch({ state, limits }: Shared): never {
  const worker = process.ppid;
  const alarm = new Int32Array(new SharedArrayBuffer(4));
  for (let idleRounds = 0; ;) {
    // To be woken for each job would cost a small one more than its work does.
    if (idleRounds > MAX_IDLE_ROUNDS) {
      Atomics.wait(state, 0, IDLE);
      idleRounds = 0;
    }
    Atomics.wait(alarm, 0, 0, WATCH_MILLISECONDS);
    const job = Atomics.load(state, 0);
    idleRounds = job === IDLE ? idleRounds + 1 : 0;
    if (job === IDLE) continue;
    const isLate = cpuSeconds() > limits[1]! || process.ppid !== worker;
    const isOver = isLate || process.memoryUsage.rss() > limits[0]!;
    if (isOver && Atomics.compareExchange(state, 0, job, ENDING) === job)
      endProcess(isLate ? 'time' : 'memory');
  }
}

if (!isMainThread) watch(workerData as Shared);
