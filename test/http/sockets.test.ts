import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { encode } from 'cborg';
import { beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { pool } from '../../src/core/buffers/pool.js';
import { CBOR, JSON_TYPE, requestHead, useService } from '../support/service.js';
import { eventually } from '../support/eventually.js';

// That every buffer is back is checked after each test, in the setup file.
const service = useService({ threads: 1, maxQueue: 20 });

// A pool that other files have filled would keep none of the buffers of these tests.
beforeEach(() => {
  for (let size = 4096; pool.stats.keptBytes > 0;) {
    const { misses } = pool.stats;
    pool.take(size);
    pool.forget();
    if (pool.stats.misses > misses) size *= 2;
  }
});

/** A request of about `size` bytes whose answer, six times as large, bears its own mark throughout. */
function marked(mark, size) {
  const value = Array(size / 1000).fill(`${mark}${'\0'.repeat(995)}`);
  const body = encode(value);
  return {
    request: Buffer.concat([Buffer.from(requestHead('/transcode', 'application/cbor', body.length)), body]),
    body,
    json: JSON.stringify(value),
  };
}

async function readAnswers(socket, count, isSlow) {
  const answers = [];
  let chunks = [];
  let missing;
  for await (const received of socket) {
    if (isSlow && chunks.length % 20 === 0) await sleep(5);
    for (let chunk = received; chunk.length > 0;) {
      if (missing === undefined) {
        const head = Buffer.concat([...chunks, chunk]);
        const end = head.indexOf('\r\n\r\n');
        chunks = end < 0 ? [head] : [];
        if (end < 0) break;
        missing = Number(/content-length: (\d+)/.exec(head.toString('latin1', 0, end))[1]);
        chunk = head.subarray(end + 4);
      }
      chunks.push(chunk.subarray(0, missing));
      chunk = chunk.subarray(missing);
      missing -= chunks.at(-1).length;
      if (missing > 0) break;
      answers.push(Buffer.concat(chunks).toString());
      [chunks, missing] = [[], undefined];
      if (answers.length === count) return answers;
    }
  }
  return answers;
}

test("slow and aborting readers never see or spoil another's bytes", async () => {
  const { hits } = pool.stats;
  const client = async (index) => {
    const { request, json } = marked(`<${index}>`, index % 5 === 0 ? 3e6 : 1.5e6);
    const socket = await service.socket();
    socket.write(request);
    await once(socket, 'readable');
    await sleep(index % 4 === 0 ? 150 : 0);
    if (index % 3 === 1) socket.resetAndDestroy();
    else expect((await readAnswers(socket, 1, index % 2 === 0))[0] === json, `client ${index}`).toBe(true);
  };
  await Promise.all(
    [0, 1, 2, 3].map(async (lane) => {
      for (let turn = 0; turn < 6; turn++) await client(4 * turn + lane);
    }),
  );
  expect(pool.stats.hits).toBeGreaterThan(hits + 24);
});

test('a buffer stays out of the pool while its reader stalls', async () => {
  const socket = await service.socket();
  socket.write(marked('a', 6e6).request);
  await once(socket, 'readable');
  await eventually(() => expect(pool.stats.outstanding).toBe(1));
  socket.destroy();
});

test('pipelined requests get their own answers, or leave nothing behind', async () => {
  const exchanges = [marked('a', 3e6), marked('b', 10_000), marked('c', 1e6)];
  const [reader, quitter] = [await service.socket(), await service.socket()];
  for (const socket of [reader, quitter])
    socket.write(Buffer.concat(exchanges.map(({ request }) => request)));
  await once(quitter, 'readable');
  quitter.destroy();
  const answers = await readAnswers(reader, 3, true);
  expect(answers.map((answer, index) => answer === exchanges[index].json)).toEqual([true, true, true]);
});

test.each(['', '?stream=true'])(
  'an aborted upload returns its buffer, and its declared length is never allocated: /transcode%s',
  async (query) => {
    const socket = await service.socket();
    const take = vi.spyOn(pool, 'take');
    onTestFinished(() => take.mockRestore());
    const kept = pool.stats.keptBytes;
    const { arrayBuffers } = process.memoryUsage();
    socket.write(`${requestHead(`/transcode${query}`, 'application/cbor', 60e6)}z1234`);
    await eventually(() => expect(pool.stats.outstanding).toBe(1));
    expect(process.memoryUsage().arrayBuffers - arrayBuffers).toBeLessThan(10e6);
    socket.destroy();
    await eventually(() => expect(pool.stats.outstanding).toBe(0));
    expect(pool.stats.keptBytes - kept).toBeLessThan(10_000);
    // A buffer that the pool already has would show in neither of those.
    expect(Math.max(...take.mock.calls.flat())).toBeLessThan(10_000);
  },
);

test('a job process gives the same answers and errors', async () => {
  const filler = 'x'.repeat(3e6);
  const answer = await service.post('/transcode', encode([filler, new Uint8Array(1)]), CBOR);
  expect([answer.text === `["${filler}","AA"]`, answer.headers['tagwire-loss']]).toEqual([true, 'bytes']);
  const { problem } = await service.post('/validate', `{"a":"${filler}",\n"a":1}`, JSON_TYPE);
  expect(problem).toMatchObject({ code: 'duplicate-key', line: 2, path: '/a', valid: false });
});

const crowded = useService({ threads: 1, maxQueue: 0 });

test('when the queue is full the answer is 503', async () => {
  const body = encode(Array(600_000).fill(1));
  const answers = await Promise.all([1, 2, 3, 4].map(() => crowded.post('/validate', body, CBOR)));
  expect(new Set(answers.map(({ status }) => status))).toEqual(new Set([200, 503]));
  expect(answers.find(({ status }) => status === 503)).toMatchObject({
    headers: { 'retry-after': '1' },
    problem: { code: 'overloaded' },
  });
});

test.each([
  ['closes its side', ''],
  ['goes on with garbage', '\0garbage\r\n\r\n'],
])('a client that %s right after a small request gets its answer', async (_what, rest) => {
  const socket = await service.socket();
  socket.end(`${requestHead('/transcode?to=hex', 'application/json', 3)}[1]${rest}`);
  expect(Buffer.concat(await socket.toArray()).toString()).toMatch(/^HTTP\/1.1 200.*\r\n\r\n8101/s);
});
