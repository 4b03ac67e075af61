import { chmodSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { times } from '../data/random.js';
import { atLeast, atMost, printTable, type Target } from '../report.js';
import { sample, Tally } from './samples.js';
import { CBOR, freePort, HOST, send, Service } from './service.js';

const CLIENTS = 16;
const SETTLE_MILLISECONDS = 2000;

/** Runs the shipped file, with only its addresses changed. */
function startNginx(folder: string, port: number, replicas: readonly number[]): Promise<Service> {
  const site = readFileSync('deploy/nginx.conf', 'utf8')
    .replace(/tagwire-(\d):8080/g, (_, index: string) => `${HOST}:${replicas[Number(index) - 1]!}`)
    .replace('listen 8080', `listen ${HOST}:${port}`);
  const paths = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((use) => `${use}_temp_path ${use};`);
  writeFileSync(
    join(folder, 'nginx.conf'),
    `daemon off; pid pid; error_log log; events {} http { access_log off; ${paths.join(' ')}\n${site} }`,
  );
  // nginx's workers run as another user.
  chmodSync(folder, 0o755);
  return Service.run(port, ['nginx', '-p', folder, '-c', 'nginx.conf']);
}

async function underLoad(port: number, disturb: () => Promise<void>): Promise<Tally> {
  const tally = new Tally();
  const done = new AbortController();
  const clients = times(CLIENTS, async (index) => {
    const { cbor, json } = sample([100, 2000, 50_000, 2_000_000][index % 4]!, index);
    while (!done.signal.aborted) tally.add(await send(port, '/transcode', cbor, CBOR), json);
  });
  await sleep(SETTLE_MILLISECONDS);
  await disturb();
  await sleep(SETTLE_MILLISECONDS);
  done.abort();
  await Promise.all(clients);
  return tally;
}

/** With no replica left, every response is nginx's own. */
async function countOtherErrors(port: number): Promise<number> {
  const responses = [
    await send(port, '/transcode', Buffer.of(0), CBOR),
    await send(port, '/metrics'),
    await send(port, '/%'),
    await send(port, `/${'a'.repeat(20_000)}`),
    await send(port, '/', undefined, { cookie: 'a'.repeat(20_000) }),
    await send(port, '/transcode', Buffer.alloc(2 ** 26 + 1), CBOR),
  ];
  return responses.filter(({ status, body }) => !body.includes(`"status":${status},`)).length;
}

export async function replicasDrill(): Promise<Target[]> {
  const folder = mkdtempSync(join(tmpdir(), 'tagwire-nginx-'));
  const replicas = [await Service.tagwire(await freePort()), await Service.tagwire(await freePort())];
  const nginx = await startNginx(
    folder,
    await freePort(),
    replicas.map(({ port }) => port),
  );
  const keepsId = async (): Promise<number> =>
    Number(
      (await send(nginx.port, '/transcode', Buffer.of(0), { ...CBOR, 'x-request-id': 'a-1' })).requestId ===
        'a-1',
    );
  let keptIds = await keepsId();
  let uncleanExits = 0;
  const restart = await underLoad(nginx.port, async () => {
    for (const index of [0, 1, 0, 1]) {
      if ((await replicas[index]!.stop()) !== 0) uncleanExits++;
      replicas[index] = await Service.tagwire(replicas[index]!.port);
      await sleep(SETTLE_MILLISECONDS);
    }
  });
  const kill = await underLoad(nginx.port, async () => {
    await replicas[0]!.stop('SIGKILL');
  });
  await replicas[1]!.stop();
  const otherErrors = await countOtherErrors(nginx.port);
  keptIds += await keepsId();
  await nginx.stop();
  rmSync(folder, { recursive: true });
  printTable(
    'Two replicas behind nginx',
    ['Event', 'Right', 'Wrong', '503', 'Failed'],
    Object.entries({ 'Two rolling restarts': restart, 'One replica killed': kill }).map(([name, tally]) => [
      name,
      tally.right,
      tally.wrong,
      tally.overloaded,
      tally.failed,
    ]),
  );
  return [
    atLeast('right answers in the shorter run', Math.min(restart.right, kill.right), 100),
    atMost('requests lost in rolling restarts', restart.wrong + restart.overloaded + restart.failed, 0),
    atMost("nginx's errors that are no problem documents", otherErrors, 0),
    atLeast("responses, one of a replica and one of nginx, with the client's id", keptIds, 2),
    atMost('exits other than 0', uncleanExits, 0),
    atMost('wrong answers around a kill', kill.wrong, 0),
  ];
}
