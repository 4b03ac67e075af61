import { once, setMaxListeners } from 'node:events';
import { request } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { atLeast, atMost, printTable, type Target } from '../report.js';
import { type Costly, costlyWaves } from './costly.js';
import { sample } from './samples.js';
import { CBOR, freePort, HOST, send, Service } from './service.js';

const BOUND_MEBIBYTES = 1024;
const MAX_REQUEST_MILLISECONDS = 240_000;
const RETRY_MILLISECONDS = 500;

/** Drops the response's body. Status 0 stands for a connection that failed, or a request that got no response in time. */
function statusOf(
  port: number,
  { url, headers }: Costly,
  body: Buffer,
  signal: AbortSignal,
): Promise<number> {
  return new Promise((resolve) => {
    const fail = (): void => {
      resolve(0);
    };
    request({ host: HOST, port, path: url, method: 'POST', headers, signal }, (response) => {
      response
        .resume()
        .on('error', fail)
        .on('end', () => {
          resolve(response.statusCode!);
        });
    })
      .on('error', fail)
      .end(body);
  });
}

/** Floods every route and format. A request that gets 503 is sent again, so that each is worked on in the end. */
export async function memoryDrill(): Promise<Target[]> {
  const service = await Service.tagwire(await freePort(), [`--max-memory=${BOUND_MEBIBYTES}MiB`]);
  const { port } = service;
  const longest = new Float64Array(new SharedArrayBuffer(8));
  const probe = new Worker(new URL('probe.js', import.meta.url), {
    workerData: { host: HOST, port, longest },
  });
  // The probe's own start is no part of the measure.
  await once(probe, 'message');
  const statuses: number[] = [];
  const rows: (string | number)[][] = [];
  for (const wave of costlyWaves()) {
    const bodies = wave.map(({ body }) => body());
    const signal = AbortSignal.timeout(MAX_REQUEST_MILLISECONDS);
    setMaxListeners(0, signal);
    const start = performance.now();
    await Promise.all(
      wave.map(async (costly, index) => {
        let status: number;
        while ((status = await statusOf(port, costly, bodies[index]!, signal)) === 503)
          await sleep(RETRY_MILLISECONDS);
        statuses.push(status);
        rows.push([
          costly.url,
          bodies[index]!.length / 1e6,
          String(status),
          (performance.now() - start) / 1000,
          service.peakMegabytes(),
          longest[0]!,
        ]);
      }),
    );
  }
  const { cbor, json } = sample(60e6);
  const plain = await send(port, '/transcode', cbor, CBOR);
  await probe.terminate();
  printTable(
    'Costly inputs',
    ['Request', 'MB', 'Status', 'Seconds', 'Peak so far, MiB', 'Longest /healthz so far, ms'],
    rows,
  );
  const targets = [
    atMost('peak memory in MiB', service.peakMegabytes(), BOUND_MEBIBYTES),
    atMost('requests that got 500', statuses.filter((status) => status === 500).length, 0),
    atMost('requests that got no response', statuses.filter((status) => status === 0).length, 0),
    atMost('longest wait for /healthz in ms', longest[0]!, 250),
    atLeast('plain conversions of 60 MB that succeed afterwards', Number(plain.body.equals(json)), 1),
  ];
  await service.stop();
  return targets;
}
