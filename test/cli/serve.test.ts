import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { constants, openSync, readFileSync, readSync } from 'node:fs';
import { Agent, request } from 'node:http';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { eventually } from '../support/eventually.js';
import { useFolders } from '../support/folders.js';
import { serve as serveWith } from '../support/processes.js';

const useFolder = useFolders();
const serve = (...args) => serveWith(args);
const convert = async (origin) =>
  (await fetch(`${origin}/transcode?to=hex`, { method: 'POST', body: '[1]' })).text();

test('one process serves by default, and stops on SIGTERM', async () => {
  const { child, listening } = serve('--port', '0');
  const [{ pid, origin }] = await listening(1);
  expect([pid, await convert(origin)]).toEqual([child.pid, '8101']);
  child.kill();
  expect(await once(child, 'exit')).toEqual([0, null]);
});

test('a dead worker is replaced, and its metrics stay in the sum over workers', async () => {
  const { child, listening } = serve('--port', '0', '--workers', '2');
  const [{ pid, origin }] = await listening(2);
  const scrape = async () => (await fetch(`${origin}/metrics`)).text();
  const total = 'tagwire_requests_total{route="/transcode",status="200"} 20';
  await Promise.all(Array.from({ length: 20 }, () => convert(origin)));
  expect(await scrape()).toContain(total);
  process.kill(pid, 'SIGKILL');
  expect((await listening(3))[2].origin).toBe(origin);
  expect(await scrape()).toContain(total);
  expect(await scrape()).toContain('tagwire_request_duration_seconds_count{route="/transcode"} 20');
  expect(await convert(origin)).toBe('8101');
  child.kill();
  expect(await once(child, 'exit')).toEqual([0, null]);
});

test('a bad setting ends the workers for good', async () => {
  expect(await once(serve('--port', '0', '--workers', '2', '--keys', 'absent').child, 'exit')).toEqual([
    2,
    null,
  ]);
});

test.each(['1', '2'])('a port that is taken ends %s workers for good', async (workers) => {
  const holder = createServer().listen(0, '127.0.0.1');
  await once(holder, 'listening');
  onTestFinished(() => void holder.close());
  expect(
    await once(serve('--port', String(holder.address().port), '--workers', workers).child, 'exit'),
  ).toEqual([2, null]);
});

async function freeOrigin() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return { port, origin: `http://127.0.0.1:${port}` };
}

test.each(['a full disk', 'a pipe that nobody reads'])(
  'with logs on %s it serves, counts the lines and stops',
  async (place) => {
    const { port, origin } = await freeOrigin();
    const log = place === 'a full disk' ? openSync('/dev/full', 'w') : 'pipe';
    const child = spawn(process.execPath, ['dist/cli/main.js', 'serve', '--port', String(port)], {
      stdio: ['ignore', log, 'ignore'],
    });
    onTestFinished(() => void child.kill('SIGKILL'));
    await eventually(() => convert(origin));
    const refused = `GET /nothing HTTP/1.1\r\nhost: a\r\nx-request-id: ${'a'.repeat(128)}\r\n\r\n`;
    const socket = connect(port, '127.0.0.1').resume();
    socket.write(refused.repeat(7000));
    const metrics = async () => (await fetch(`${origin}/metrics`)).text();
    await eventually(async () => expect(await metrics()).toMatch(/^tagwire_log_lines_dropped_total [1-9]/m));
    socket.destroy();
    child.kill();
    expect(await once(child, 'exit')).toEqual([0, null]);
  },
);

test('SIGHUP during the start does not end it', async () => {
  const { child, listening } = serve('--port', '0');
  const catchesHangUp = () =>
    BigInt(`0x${/SigCgt:\s*(\w+)/.exec(readFileSync(`/proc/${child.pid}/status`, 'utf8'))[1]}`) & 1n;
  await eventually(() => expect(catchesHangUp()).toBe(1n));
  // It listens for the signal before it has loaded the service.
  expect(readFileSync('dist/cli/main.js', 'utf8')).not.toMatch(/^import /m);
  child.kill('SIGHUP');
  expect(await convert((await listening(1))[0].origin)).toBe('8101');
});

test('at SIGTERM, a client that keeps its connection busy gets 503 and no reset', async () => {
  const { child, listening } = serve('--port', '0');
  const [{ origin }] = await listening(1);
  const clients = Array.from({ length: 8 }, async (_, index) => {
    const agent = new Agent({ keepAlive: true });
    for (let round = 0; ; round++) {
      if (index === 0 && round === 50) child.kill();
      const [response] = await once(
        request(`${origin}/transcode`, { method: 'POST', agent }).end('[1]'),
        'response',
      );
      await response.toArray();
      if (response.headers.connection === 'close') return response.statusCode;
    }
  });
  expect(await Promise.all(clients)).toEqual(Array(8).fill(503));
});

test('two workers with a slow reader of their logs write whole lines', async () => {
  const { port, origin } = await freeOrigin();
  // Unlike the socket that Node would make, a pipe takes long writes in pieces.
  const pipe = join(useFolder(), 'log');
  execFileSync('mkfifo', [pipe]);
  const ends = openSync(pipe, constants.O_RDWR | constants.O_NONBLOCK);
  const args = ['dist/cli/main.js', 'serve', `--port=${port}`, '--workers=2'];
  const child = spawn(process.execPath, args, { stdio: ['ignore', openSync(pipe, 'w'), 'ignore'] });
  onTestFinished(() => void child.kill());
  let text = '';
  const readSome = () => {
    const piece = Buffer.alloc(5000);
    text += piece.toString('utf8', 0, readSync(ends, piece));
    return text;
  };
  await eventually(() => expect(readSome().match(/listening/g)).toHaveLength(2));
  await convert(origin);
  for (let index = 0; index < 4; index++) {
    const socket = connect(port, '127.0.0.1');
    await socket.end('GET /nothing HTTP/1.1\r\nhost: a\r\n\r\n'.repeat(500)).toArray();
  }
  await eventually(() => expect(readSome().match(/"refused"}\n/g).length).toBe(2000));
  const lines = text.trimEnd().split('\n').map(JSON.parse);
  expect(new Set(lines.filter(({ msg }) => msg === 'refused').map(({ pid }) => pid)).size).toBe(2);
});
