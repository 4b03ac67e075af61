// Asks for /healthz over new connections, on a thread that the flood's own work does not hold up.
import { get } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { parentPort, workerData } from 'node:worker_threads';

const PAUSE_MILLISECONDS = 25;

/** The longest wait so far, in milliseconds, goes into `longest`. A failure counts as an endless one. */
const { host, port, longest } = workerData as { host: string; port: number; longest: Float64Array };

function ask(): Promise<unknown> {
  return new Promise((resolve) => {
    get({ host, port, path: '/healthz', agent: false }, (response) => {
      resolve(response.resume().statusCode);
    }).on('error', resolve);
  });
}

parentPort!.postMessage(await ask());
for (;;) {
  const start = performance.now();
  const status = await ask();
  longest[0] = Math.max(longest[0]!, status === 200 ? performance.now() - start : Infinity);
  await sleep(PAUSE_MILLISECONDS);
}
