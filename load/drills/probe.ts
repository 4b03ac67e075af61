// Watches a service from a thread that the flood's own work does not hold up.
import { once } from 'node:events';
import { get } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import { residentBytes } from '../processes.js';
import { HOST, type Service } from './service.js';

const ASK_MILLISECONDS = 25;
const MEASURE_MILLISECONDS = 5;

interface Watched {
  readonly port: number;
  readonly pid: number;
  readonly highest: Float64Array;
}

export interface Probe {
  /** The longest wait for /healthz over a new connection. A failure counts as an endless one. */
  longestMilliseconds(): number;
  /** Of the service with its job processes. */
  peakMebibytes(): number;
  stop(): Promise<unknown>;
}

export async function startProbe({ port, child }: Service): Promise<Probe> {
  const highest = new Float64Array(new SharedArrayBuffer(16));
  const watched: Watched = { port, pid: child.pid!, highest };
  const thread = new Worker(new URL(import.meta.url), { workerData: watched });
  // The probe's own start is no part of the measure.
  await once(thread, 'message');
  return {
    longestMilliseconds: () => highest[0]!,
    peakMebibytes: () => highest[1]! / 2 ** 20,
    stop: () => thread.terminate(),
  };
}

async function watch({ port, pid, highest }: Watched): Promise<never> {
  const ask = (): Promise<unknown> =>
    new Promise((resolve) => {
      get({ host: HOST, port, path: '/healthz', agent: false }, (response) => {
        resolve(response.resume().statusCode);
      }).on('error', resolve);
    });
  setInterval(() => (highest[1] = Math.max(highest[1]!, residentBytes(pid))), MEASURE_MILLISECONDS);
  parentPort!.postMessage(await ask());
  for (;;) {
    const start = performance.now();
    const status = await ask();
    highest[0] = Math.max(highest[0]!, status === 200 ? performance.now() - start : Infinity);
    await sleep(ASK_MILLISECONDS);
  }
}

if (!isMainThread) await watch(workerData as Watched);
