import { type ChildProcess, fork } from 'node:child_process';
import type { HeapUse } from '../heap-meter.js';

export type ServerKind = 'tagwire' | 'cbor-x' | 'echo';

/** What a server used between `start` and `stop`. */
export interface ServerUse extends HeapUse {
  readonly cpuMicroseconds: number;
  readonly poolHitRate: number | undefined;
  readonly peakBytes: number;
}

export interface Load {
  readonly url: string;
  readonly contentType: string;
  readonly body: Uint8Array;
  readonly expected: Uint8Array;
  readonly connections: number;
  readonly seconds: number;
  /** Comparing every byte slows the client, so the timed rounds check only the status and the length. */
  readonly checksBytes: boolean;
}

export interface LoadResult {
  readonly requests: number;
  readonly seconds: number;
  readonly p50: number;
  readonly p99: number;
  /** The share of one core that the load generator used. */
  readonly clientCpu: number;
}

/** A child process that answers each message with one. It ends when this process does. */
export class Child {
  readonly #process: ChildProcess;

  constructor(script: string, args: string[] = [], execArgv: string[] = []) {
    this.#process = fork(new URL(script, import.meta.url), args, { serialization: 'advanced', execArgv });
  }

  ask<Answer>(question: string | object): Promise<Answer> {
    return new Promise((resolve, reject) => {
      const onExit = (): void => {
        reject(new Error('A child process failed.'));
      };
      this.#process.once('exit', onExit).once('message', (answer) => {
        this.#process.off('exit', onExit);
        resolve(answer as Answer);
      });
      this.#process.send(question);
    });
  }

  stop(): void {
    this.#process.kill();
  }
}

export function answerParent(answer: (question: never) => unknown): void {
  process.on('disconnect', () => process.exit());
  process.on('message', (question) => {
    void Promise.resolve(answer(question as never)).then((result) => process.send!(result ?? null));
  });
}

export async function startServer(kind: ServerKind): Promise<{ server: Child; origin: string }> {
  // Buffers must be freed within a collection to be counted.
  const server = new Child('server.js', [kind], ['--no-concurrent-array-buffer-sweeping']);
  return { server, origin: await server.ask<string>('listen') };
}
