import { type ChildProcess, spawn } from 'node:child_process';
import { createRequire } from 'node:module';
import type { Socket } from 'node:net';
import { deserialize } from 'node:v8';
import type { Output } from '../../core/buffers/output.js';
import type { Key } from '../../keys/key.js';
import type { OperationRequest, OperationResult } from '../../operations/operation.js';
import { freeChunk } from '../memory/allocator.js';
import type { MemoryPlan } from '../memory/plan.js';
import { CHANNEL, encodeHead, LENGTH_BYTES, overrunIn, type Reply } from './messages.js';
import { packKeyring } from './packed-keyring.js';
import type { Overrun } from './watchdog.js';

/** Past this, the engine's own limit on a heap is the lower one. */
const MAX_HEAP_MEGABYTES = 4096;
const MAX_ERROR_CHARACTERS = 2 ** 14;

/** Why a process ended: it passed a limit, its worker stopped it, or something else did. */
export type Ending = Overrun | 'abandoned' | 'stalled' | 'retired' | 'died';

export interface Assignment {
  readonly request: OperationRequest;
  readonly input: Output;
  readonly output: Output;
  readonly maxBytes: number;
  readonly maxSeconds: number;
  /** Hears of the output's length before it arrives. */
  readonly onOutput: (length: number) => void;
}

function spawnFor({ workBytes, slackBytes, keptBytes }: MemoryPlan): ChildProcess {
  // The watchdog stops a job before this limit does, but with a limit the engine collects sooner.
  const heapMegabytes = Math.ceil((workBytes + slackBytes) / 2 ** 20) + 16;
  const flags = ['--expose-gc', '--single-threaded-gc', '--max-semi-space-size=2'];
  if (heapMegabytes < MAX_HEAP_MEGABYTES) flags.push(`--max-old-space-size=${heapMegabytes}`);
  const program = createRequire(import.meta.url).resolve('#job-process');
  return spawn(process.execPath, [...flags, program, String(keptBytes)], {
    stdio: ['ignore', 'ignore', 'pipe', 'pipe'],
    windowsHide: true,
    // Certificates take long to load. Without a fixed threshold, glibc keeps large blocks that were freed.
    env: { ...process.env, NODE_EXTRA_CA_CERTS: undefined, MALLOC_MMAP_THRESHOLD_: String(2 ** 18) },
  });
}

/** A child process that runs one job at a time. Unlike a thread, it gives back all its memory when it is stopped. */
export class JobProcess {
  /** Settles once its memory is free. */
  readonly ended: Promise<Ending>;
  ending: Ending | undefined;
  standardError = '';
  jobs = 0;
  /** As of its last report. The sizes are 0 until it has started. */
  cpuSeconds = 0;
  residentBytes = 0;
  bytesAtStart = 0;
  #child: ChildProcess | undefined;
  #channel: Socket | undefined;
  #keys: readonly Key[] | undefined;
  #assignment: Assignment | undefined;
  #assignedAt = 0;
  #onResult: ((result: OperationResult | Error | undefined) => void) | undefined;
  #onReady: (() => void) | undefined;
  /** Settles when it waits for a job, or has ended. */
  whenFree: Promise<void> = this.#nextReady();

  constructor(plan: MemoryPlan) {
    this.ended = this.#live(plan).then(() => {
      this.ending ??= overrunIn(this.standardError) ?? 'died';
      // It cannot report on a job that ends it, so the time on the clock stands in.
      if (this.#assignment !== undefined)
        this.cpuSeconds += Math.min(
          this.#assignment.maxSeconds,
          (performance.now() - this.#assignedAt) / 1000,
        );
      this.#onResult?.(undefined);
      this.#onReady?.();
      return this.ending;
    });
  }

  get grownBytes(): number {
    return this.residentBytes - this.bytesAtStart;
  }

  /** Gives undefined if the process ends first. */
  async run(assignment: Assignment): Promise<OperationResult | Error | undefined> {
    const { input, maxBytes, maxSeconds } = assignment;
    const { keyring, ...request } = assignment.request;
    await this.whenFree;
    if (this.ending !== undefined) return this.ended.then(() => undefined);
    // Every reload makes a new list of keys.
    const packed = keyring === undefined || keyring.keys === this.#keys ? undefined : packKeyring(keyring);
    const head = encodeHead({ request, keyring: packed, length: input.position, maxBytes, maxSeconds });
    this.#keys = keyring?.keys ?? this.#keys;
    this.#assignment = assignment;
    this.#assignedAt = performance.now();
    this.jobs++;
    this.whenFree = this.#nextReady();
    const channel = this.#channel!;
    channel.cork();
    channel.write(head);
    channel.write(input.written());
    channel.uncork();
    return new Promise((resolve) => (this.#onResult = resolve));
  }

  /** Whether it keeps a program running that has nothing else to do. */
  setAwaited(isAwaited: boolean): void {
    const child = this.#child;
    for (const handle of [child, this.#channel, child?.stderr as Socket | undefined])
      handle?.[isAwaited ? 'ref' : 'unref']();
  }

  stop(ending: Ending): Promise<Ending> {
    this.ending ??= ending;
    this.setAwaited(true);
    this.#child?.kill('SIGKILL');
    return this.ended;
  }

  #nextReady(): Promise<void> {
    return new Promise((resolve) => (this.#onReady = resolve));
  }

  #live(plan: MemoryPlan): Promise<void> {
    const note = (text: unknown): void => {
      if (this.standardError.length < MAX_ERROR_CHARACTERS) this.standardError += String(text);
    };
    return new Promise<void>((resolve, reject) => {
      const child = spawnFor(plan).on('error', reject);
      // It has not started, and the error is on its way.
      if (child.pid === undefined) return;
      this.#child = child.on('close', () => {
        resolve();
      });
      child.stderr!.on('data', note);
      this.#channel = (child.stdio[CHANNEL] as Socket).on('error', () => undefined);
      fillFrom(this.#channel, this.#replies());
      this.setAwaited(false);
    }).catch(note);
  }

  /** Yields the places for the next bytes of the channel. */
  *#replies(): Generator<Uint8Array, never> {
    const headLength = Buffer.alloc(LENGTH_BYTES);
    for (;;) {
      yield headLength;
      const head = Buffer.alloc(headLength.readUInt32LE());
      yield head;
      const reply = deserialize(head) as Reply;
      if (reply.kind === 'ready') {
        this.cpuSeconds = reply.cpuSeconds;
        this.residentBytes = reply.residentBytes;
        this.bytesAtStart ||= reply.residentBytes;
        this.#onReady!();
      } else {
        const { output, onOutput } = this.#assignment!;
        onOutput(reply.length);
        output.position = 0;
        output.reserve(reply.length);
        output.position = reply.length;
        if (reply.length > 0) yield output.written();
        this.#onResult!(reply.result);
        this.#assignment = this.#onResult = undefined;
      }
    }
  }
}

/** Copies what arrives into one target after another. If one cannot be made, the channel is closed, which ends the process. */
function fillFrom(channel: Socket, targets: Generator<Uint8Array, never>): void {
  let target = targets.next().value;
  let filled = 0;
  channel.on('data', (chunk: Buffer) => {
    try {
      for (let start = 0; start < chunk.length;) {
        const length = chunk.copy(target, filled, start);
        start += length;
        filled += length;
        if (filled === target.length) [target, filled] = [targets.next().value, 0];
      }
      freeChunk(chunk);
    } catch {
      channel.destroy();
    }
  });
}
