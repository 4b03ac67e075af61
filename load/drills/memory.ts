import { setMaxListeners } from 'node:events';
import { request } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { atLeast, atMost, printTable, type Target } from '../report.js';
import { type Costly, costlyWaves, type Scale } from './costly.js';
import { startProbe } from './probe.js';
import { FORM, sample, Tally, withPatterns } from './samples.js';
import { CBOR, freePort, HOST, send, Service } from './service.js';

const ORDINARY_PAUSE_MILLISECONDS = 200;
const START_MILLISECONDS = 1500;
/** The engine shrinks its heap only after it has been idle for a while. */
const MAX_REST_SECONDS = 60;
const MAX_GROWTH = 1.25;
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

/** One request of each ordinary kind. Each adds its answer to the tally. */
function ordinaryRequests(port: number): ((tally: Tally) => Promise<void>)[] {
  const [small, large] = [sample(2000), sample(3e6)];
  const kinds: [string, Buffer, Record<string, string>, Buffer][] = [
    ['/transcode', small.cbor, CBOR, small.json],
    ['/transcode', large.cbor, CBOR, large.json],
    ['/transcode?interpret=true', Buffer.from('d86400', 'hex'), CBOR, Buffer.from('"1970-01-01"')],
    ['/transcode?stream=true&each=true&to=json', large.cbor, CBOR, large.json],
    [
      '/validate?from=json',
      withPatterns(20),
      FORM,
      Buffer.from('{"valid":true,"wellFormed":true,"errors":[]}'),
    ],
  ];
  return kinds.map(([url, body, headers, expected]) => async (tally) => {
    tally.add(await send(port, url, body, headers), expected);
  });
}

/**
 * Floods every route and format, beside ordinary requests. A costly request that gets 503 is sent again, so that each is
 * worked on in the end.
 */
export async function memoryDrill(mebibytes: number, scale: Scale): Promise<Target[]> {
  const service = await Service.tagwire(await freePort(), [`--max-memory=${mebibytes}MiB`]);
  const { port } = service;
  const probe = await startProbe(service);
  const ordinary = ordinaryRequests(port);
  await sleep(START_MILLISECONDS);
  const restBefore = service.residentMebibytes();
  const [beside, after, done] = [new Tally(), new Tally(), new AbortController()];
  const clients = ordinary.map(async (sendOne) => {
    while (!done.signal.aborted) await sendOne(beside).then(() => sleep(ORDINARY_PAUSE_MILLISECONDS));
  });
  const statuses: number[] = [];
  const rows: (string | number)[][] = [];
  for (const wave of costlyWaves(scale)) {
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
        const seconds = (performance.now() - start) / 1000;
        const size = bodies[index]!.length / 1e6;
        rows.push([
          costly.url,
          size,
          String(status),
          seconds,
          probe.peakMebibytes(),
          probe.longestMilliseconds(),
        ]);
      }),
    );
  }
  done.abort();
  const lastCostly = performance.now();
  await Promise.all(ordinary.map((sendOne) => sendOne(after)));
  const recoverySeconds = (performance.now() - lastCostly) / 1000;
  await Promise.all(clients);
  const { cbor, json } = sample(scale.bytes);
  const plain = await send(port, '/transcode', cbor, CBOR);
  await probe.stop();
  let restSeconds = 0;
  for (
    ;
    restSeconds < MAX_REST_SECONDS && service.residentMebibytes() > MAX_GROWTH * restBefore;
    restSeconds++
  )
    await sleep(1000);
  const restAfter = service.residentMebibytes();
  await service.stop();
  printTable(
    `Costly inputs under ${mebibytes} MiB`,
    ['Request', 'MB', 'Status', 'Seconds', 'Peak so far, MiB', 'Longest /healthz so far, ms'],
    rows,
  );
  printTable(
    'Ordinary requests beside them, and the memory at rest',
    ['Right', '503', 'Before, MiB', 'After, MiB', 'Seconds until then'],
    [[beside.right, beside.overloaded, restBefore, restAfter, restSeconds]],
  );
  return [
    atMost('peak memory in MiB', probe.peakMebibytes(), mebibytes),
    atMost('requests that got 500', statuses.filter((status) => status === 500).length, 0),
    atMost('requests that got no response', statuses.filter((status) => status === 0).length, 0),
    atMost('ordinary requests with neither their answer nor a 503', beside.wrong + beside.failed, 0),
    atMost('longest wait for /healthz in ms', probe.longestMilliseconds(), 250),
    atLeast('kinds of ordinary request that succeed at once afterwards', after.right, ordinary.length),
    atMost('seconds until all of those have', recoverySeconds, 2),
    atLeast(
      'plain conversions of the largest size that succeed afterwards',
      Number(plain.body.equals(json)),
      1,
    ),
    atMost('memory at rest, after over before', restAfter / restBefore, MAX_GROWTH),
  ].map((target) => ({ ...target, measure: `${mebibytes} MiB: ${target.measure}` }));
}
