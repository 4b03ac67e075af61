import { TagwireError } from '../../core/errors.js';
import type { AppSettings } from '../settings.js';
import { MIN_SHARE_BYTES, systemLimit } from './system-limit.js';

const MIB = 2 ** 20;
const SUPERVISOR_BYTES = 96 * MIB;
/** Node itself, which all its processes share, and a worker's code, heap and garbage. */
const WORKER_BYTES = 152 * MIB;
/** A job process that has just started. */
const JOB_PROCESS_BYTES = 28 * MIB;
/** The code that it compiles as it works, and its garbage. */
const WARM_BYTES = 24 * MIB;
const SMALL_WORK_BYTES = 16 * MIB;
/** Beside the largest body, so that neither a slow upload of one nor streams keep others out. */
const SPARE_BODY_BYTES = 8 * MIB;
const MIN_DATA_BYTES = 32 * MIB;
const ROOMY_SHARE_BYTES = 448 * MIB;
/** A further job process is worth its own memory for each this many bytes. */
const BYTES_PER_PROCESS = 384 * MIB;
/** What an item takes as an object, with its share of the garbage. */
const BYTES_PER_ITEM = 256;

/** How one worker divides its share of `max-memory`. */
export interface MemoryPlan {
  readonly shareBytes: number;
  /** For bodies, and for the responses that the event loop has made. */
  readonly bodyBytes: number;
  /** The part of that which streams may hold. */
  readonly streamBytes: number;
  /** For the jobs on large inputs together, and for the results of jobs until they are sent. */
  readonly workBytes: number;
  /** For the job process that is set aside for small inputs, or 0 if there is no room for one. */
  readonly smallWorkBytes: number;
  /** What the pool of each process, and its kernel, may keep between requests. */
  readonly keptBytes: number;
  /** By how much a job process may have grown when its job is over. */
  readonly slackBytes: number;
  /** How many jobs on large inputs run at once. */
  readonly threads: number;
}

export function unboundedPlan(threads: number): MemoryPlan {
  return {
    shareBytes: Infinity,
    bodyBytes: Infinity,
    streamBytes: Infinity,
    workBytes: Infinity,
    smallWorkBytes: Infinity,
    keptBytes: 128 * MIB,
    slackBytes: 320 * MIB,
    threads,
  };
}

export function planMemory({ maxMemory, threads: maxThreads }: AppSettings, workers: number): MemoryPlan {
  const bound = maxMemory ?? systemLimit();
  if (bound === 0) return unboundedPlan(maxThreads);
  const overhead = workers > 1 ? SUPERVISOR_BYTES : 0;
  const shareBytes = Math.floor((bound - overhead) / workers);
  if (shareBytes < MIN_SHARE_BYTES) {
    const needed = `${(overhead + workers * MIN_SHARE_BYTES) / MIB}MiB${workers > 1 ? ` for ${workers} workers` : ''}`;
    throw new TagwireError(
      'bad-request',
      maxMemory === undefined
        ? `The system limits memory to ${Math.floor(bound / MIB)}MiB, and the service needs at least ${needed}.`
        : `max-memory must be at least ${needed}.`,
    );
  }
  const threads = Math.max(1, Math.min(maxThreads, Math.floor(shareBytes / BYTES_PER_PROCESS)));
  const smallWorkBytes = shareBytes < BYTES_PER_PROCESS ? 0 : SMALL_WORK_BYTES;
  const processes = threads + Math.sign(smallWorkBytes);
  const keptBytes = Math.floor(shareBytes / 128);
  const slackBytes = WARM_BYTES + keptBytes;
  // For what a job takes between its limit and its end.
  const marginBytes = Math.min(Math.floor(shareBytes / 20), 256 * MIB);
  const fixedBytes =
    WORKER_BYTES +
    keptBytes +
    SPARE_BODY_BYTES +
    processes * (JOB_PROCESS_BYTES + slackBytes) +
    smallWorkBytes;
  const dataBytes = Math.max(MIN_DATA_BYTES, shareBytes - marginBytes - fixedBytes);
  const largestBodyBytes = Math.floor(dataBytes / 4);
  return {
    shareBytes,
    bodyBytes: largestBodyBytes + SPARE_BODY_BYTES,
    streamBytes: largestBodyBytes,
    workBytes: dataBytes - largestBodyBytes,
    smallWorkBytes,
    keptBytes,
    slackBytes,
    threads,
  };
}

/** How many workers have room for large bodies. */
export function maxWorkers({ maxMemory = systemLimit() }: AppSettings): number {
  return maxMemory === 0
    ? Infinity
    : Math.max(1, Math.floor((maxMemory - SUPERVISOR_BYTES) / ROOMY_SHARE_BYTES));
}

/** The settings with their limits lowered to what can fit, so that the rest is refused before any work. */
export function settingsWithin(settings: AppSettings, plan: MemoryPlan): AppSettings {
  const { workBytes, bodyBytes, threads } = plan;
  return {
    ...settings,
    threads,
    maxBodyBytes: Math.min(settings.maxBodyBytes, bodyBytes - SPARE_BODY_BYTES),
    // An output is in two places at once: first in the kernel and its buffer, and then in two processes.
    maxOutputBytes: Math.min(settings.maxOutputBytes, Math.floor(workBytes / 2)),
    maxItems: Math.min(settings.maxItems, Math.floor(workBytes / BYTES_PER_ITEM)),
  };
}
