import { TagwireError } from '../../core/errors.js';
import type { AppSettings } from '../settings.js';
import { systemLimit } from './system-limit.js';

const MIB = 2 ** 20;
/** Code, the heap, and the chunks from sockets that wait to be collected. */
const MAIN_THREAD_BYTES = 160 * MIB;
const THREAD_BYTES = 44 * MIB;
const SUPERVISOR_BYTES = 96 * MIB;
const MIN_PROCESS_BYTES = 256 * MIB;
const ROOMY_PROCESS_BYTES = 448 * MIB;
/** So that small inputs work however tight the bound is. */
const MIN_DATA_BYTES = 32 * MIB;
/** A further thread for large inputs is worth its own memory for each this many bytes. */
const BYTES_PER_THREAD = 384 * MIB;
/** What an item takes as an object, with its share of the garbage. */
const BYTES_PER_ITEM = 256;

/** How one process divides its share of `max-memory`. */
export interface MemoryPlan {
  /** Past this resident size, work is stopped. The rest is for what grows until the stop takes effect. */
  readonly ceilingBytes: number;
  readonly marginBytes: number;
  /** For bodies, and for responses that are on their way. */
  readonly inFlightBytes: number;
  /** For all the work on large inputs together. */
  readonly workBytes: number;
  /** For the work on one small input. */
  readonly smallWorkBytes: number;
  /** What each thread's pool, and its kernel, may keep between requests. */
  readonly keptBytes: number;
  readonly threads: number;
}

/** Undefined if there is no bound. */
export function planMemory(
  { maxMemory, threads: maxThreads }: AppSettings,
  processes: number,
): MemoryPlan | undefined {
  const bound = maxMemory ?? systemLimit();
  if (bound === 0) return undefined;
  const overhead = processes > 1 ? SUPERVISOR_BYTES : 0;
  const share = Math.floor((bound - overhead) / processes);
  if (share < MIN_PROCESS_BYTES && maxMemory !== undefined) {
    const needed = (overhead + processes * MIN_PROCESS_BYTES) / MIB;
    throw new TagwireError(
      'bad-request',
      `max-memory must be at least ${needed}MiB${processes > 1 ? ` for ${processes} workers` : ''}.`,
    );
  }
  const threads = Math.max(1, Math.min(maxThreads, Math.floor(share / BYTES_PER_THREAD)));
  const keptBytes = Math.max(MIB, Math.floor(share / 128));
  const marginBytes = Math.min(Math.floor(share / 10), 512 * MIB);
  const smallWorkBytes = 16 * MIB;
  // One more thread is for small inputs.
  const fixed =
    MAIN_THREAD_BYTES + (threads + 1) * THREAD_BYTES + (threads + 2) * 2 * keptBytes + smallWorkBytes;
  const dataBytes = Math.max(MIN_DATA_BYTES, share - marginBytes - fixed);
  const inFlightBytes = Math.floor(dataBytes / 4);
  return {
    ceilingBytes: Math.max(share, MIN_PROCESS_BYTES) - marginBytes,
    marginBytes,
    inFlightBytes,
    workBytes: dataBytes - inFlightBytes,
    smallWorkBytes,
    keptBytes,
    threads,
  };
}

/** How many workers have room for large bodies. */
export function maxProcesses({ maxMemory = systemLimit() }: AppSettings): number {
  return maxMemory === 0
    ? Infinity
    : Math.max(1, Math.floor((maxMemory - SUPERVISOR_BYTES) / ROOMY_PROCESS_BYTES));
}

/** The settings with their limits lowered to what can fit, so that the rest is refused before any work. */
export function settingsWithin(settings: AppSettings, plan: MemoryPlan | undefined): AppSettings {
  if (plan === undefined) return settings;
  const { workBytes, inFlightBytes, threads } = plan;
  return {
    ...settings,
    threads,
    maxInFlightBytes: Math.min(settings.maxInFlightBytes, inFlightBytes),
    maxBodyBytes: Math.min(settings.maxBodyBytes, inFlightBytes),
    // An output is in the kernel and in its buffer at once.
    maxOutputBytes: Math.min(settings.maxOutputBytes, Math.floor(workBytes / 2)),
    maxItems: Math.min(settings.maxItems, Math.floor(workBytes / BYTES_PER_ITEM)),
  };
}
