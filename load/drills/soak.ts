import { once } from 'node:events';
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { times } from '../data/random.js';
import { atLeast, atMost, median, printTable, type Target } from '../report.js';
import { sample, Tally } from './samples.js';
import { CBOR, freePort, HOST, send, Service } from './service.js';

const CLIENTS = 8;
const READINGS = 60;
const PAUSE_MILLISECONDS = 5;
const SIZES = [50, 50, 2000, 2000, 2000, 2000, 30_000, 30_000, 500_000, 500_000, 3_000_000];
const ROUTES = [
  '/transcode',
  '/validate',
  '/inspect',
  '/envelope/unwrap',
  '/cose/inspect',
  '/gordian/inspect',
];

/** Sends a share of a request, and leaves without reading. */
async function abandon(port: number, path: string, body: Buffer, share: number): Promise<void> {
  const socket = connect(port, HOST).on('error', () => socket.destroy());
  await once(socket, 'connect');
  socket.write(
    `POST ${path} HTTP/1.1\r\nhost: a\r\ncontent-type: application/cbor\r\ncontent-length: ${body.length}\r\n\r\n`,
  );
  socket.write(body.subarray(0, body.length * share));
  await sleep(PAUSE_MILLISECONDS);
  socket.resetAndDestroy();
}

export async function soakDrill(seconds: number): Promise<Target[]> {
  const service = await Service.tagwire(await freePort());
  const { port } = service;
  const samples = SIZES.map(sample).map((each) => ({ ...each, zipped: gzipSync(each.cbor) }));
  const tally = new Tally();
  const counts = { refused: 0, notRefused: 0, abandoned: 0 };

  // The counts of samples, cases and routes have no common factor, so all combinations come up.
  const step = async (turn: number): Promise<void> => {
    const { cbor, json, zipped } = samples[turn % samples.length]!;
    const kind = turn % 7;
    if (kind < 2) {
      tally.add(await send(port, '/transcode', cbor, CBOR), json);
    } else if (kind === 2) {
      tally.add(await send(port, '/transcode', json, { 'content-type': 'application/json' }), cbor);
    } else if (kind === 3) {
      tally.add(await send(port, '/transcode', zipped, { ...CBOR, 'content-encoding': 'gzip' }), json);
    } else if (kind === 4) {
      const route = ROUTES[turn % ROUTES.length]!;
      const { status } = await send(port, route, cbor.subarray(0, -1), CBOR);
      counts[
        (route === '/inspect' ? status === 200 : status === 400 || status === 422) ? 'refused' : 'notRefused'
      ]++;
    } else {
      await abandon(
        port,
        turn % 3 === 0 ? '/transcode?stream=true&to=ndjson' : '/transcode',
        cbor,
        kind === 5 ? 0.5 : 1,
      );
      counts.abandoned++;
    }
  };

  const done = new AbortController();
  const clients = times(CLIENTS, async (index) => {
    for (let turn = 13 * index; !done.signal.aborted; turn++)
      await Promise.all([step(turn), sleep(PAUSE_MILLISECONDS)]);
  });
  const megabytes: number[] = [];
  while (megabytes.length < READINGS) {
    await sleep((1000 * seconds) / READINGS);
    megabytes.push(service.residentMebibytes());
  }
  done.abort();
  await Promise.all(clients);
  await sleep(2000);

  const quarters = times(4, (index) =>
    median(megabytes.slice((index * READINGS) / 4, ((index + 1) * READINGS) / 4)),
  );
  printTable(
    `A soak of ${seconds} s`,
    ['Right', 'Damaged', 'Abandoned', ...quarters.map((_, index) => `MB, quarter ${index + 1}`)],
    [[tally.right, counts.refused, counts.abandoned, ...quarters]],
  );
  const { body } = await send(port, '/metrics');
  const targets = [
    atLeast('right answers in the soak', tally.right, seconds),
    atMost('wrong or missing answers', tally.wrong + tally.failed + tally.overloaded + counts.notRefused, 0),
    atMost('internal errors', Number(/code="internal"} (\d+)/.exec(body.toString())?.[1] ?? 0), 0),
    atMost('memory, last quarter over second', quarters[3]! / quarters[1]!, 1.1),
    atMost('pooled buffers not back', await service.metric('pool_buffers_out'), 0),
    atMost(
      'bytes and requests still in flight',
      (await service.metric('bytes_in_flight')) + (await service.metric('requests_in_flight')),
      0,
    ),
  ];
  await service.stop();
  return targets;
}
