import { execFileSync, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { brotliCompressSync, constants } from 'node:zlib';
import { encode } from 'cborg';
import { describe, expect, onTestFinished, test } from 'vitest';
import { eventually } from '../support/eventually.js';
import { useFolders } from '../support/folders.js';
import { arrayOf, ENDLESS } from '../support/jobs.js';
import { childrenOf, serve } from '../support/processes.js';
import { CBOR, NDJSON, requestHead, useService } from '../support/service.js';

const folderWith = useFolders();
const ROWS = Array.from({ length: 30_000 }, (_, id) => ({ id, text: 'é'.padEnd(85, 'x') }));
const LINES = `${JSON.stringify('x'.repeat(997))}\n`.repeat(1000);

function formOf(data, schema) {
  const form = new FormData();
  form.set('data', new Blob([data]), 'data.json');
  form.set('schema', new Blob([schema]));
  return form;
}

const reaches = (service, line) =>
  eventually(async () =>
    expect((await service.app.inject('/metrics')).body).toMatch(new RegExp(`^tagwire_${line}$`, 'm')),
  );

describe('under 256 MiB', () => {
  const service = useService({ maxMemory: '256MiB' });
  const convertsRows = async () =>
    expect((await service.post('/transcode', encode(ROWS), CBOR)).text === JSON.stringify(ROWS)).toBe(true);
  const stream = (url, headers = NDJSON) => {
    const outgoing = request(service.origin + url, { method: 'POST', headers, agent: false });
    const answer = once(outgoing, 'response').then(async ([response]) => [
      response.statusCode,
      Buffer.concat(await response.toArray()).length,
    ]);
    return { outgoing, answer };
  };

  test.each([
    [
      'JSON Schema',
      (bounds) =>
        JSON.stringify({ prefixItems: bounds.map((most) => ({ pattern: `^[\\p{L}\\p{N} ]{1,${most}}$` })) }),
    ],
    ['CDDL', (bounds) => `a = [${bounds.map((most) => `tstr .regexp "[\\\\p{L}\\\\p{N} ]{1,${most}}"`)}]`],
  ])('twenty patterns for Unicode work in %s', async (_name, schemaOf) => {
    const bounds = Array.from({ length: 20 }, (_, index) => 200 + index);
    const texts = bounds.map((most) => 'Grüße 1 語'.repeat(30).slice(0, most));
    const statusOf = async (data) =>
      (await service.post('/validate', formOf(JSON.stringify(data), schemaOf(bounds)))).problem?.code;
    expect([
      await statusOf(texts),
      await statusOf(texts.with(19, `${texts[19]}a`)),
      await statusOf(texts.with(0, '!')),
    ]).toEqual([undefined, 'schema-mismatch', 'schema-mismatch']);
    await convertsRows();
  });

  test('a request that takes too much memory always gets the same answer, and spoils no other', async () => {
    const schema = JSON.stringify({ pattern: `(?:${'abcdefghij'.repeat(130)}){1000}` });
    const costly = async () => (await service.post('/validate', formOf('"a"', schema))).problem;
    const [first, , second] = await Promise.all([costly(), convertsRows(), costly()]);
    expect([first, second]).toMatchObject(Array(2).fill({ status: 422, code: 'too-complex' }));
    await convertsRows();
    await reaches(service, 'jobs_stopped_total{reason="memory"} [2-9]');
  });

  test('streams that validate hold only what they have not checked', async () => {
    const streams = [1, 2].map(() => stream('/validate?stream=true'));
    for (const { outgoing } of streams)
      await new Promise((written) => outgoing.write(LINES.repeat(12), written));
    await reaches(service, 'bytes_in_flight \\d');
    for (const { outgoing } of streams) outgoing.end();
    for (const { answer } of streams) expect((await answer)[0]).toBe(200);
  });

  test('streams whose items do not fit together wait for each other', async () => {
    const streams = [1, 2, 3, 4].map(() => stream('/transcode?stream=true&to=cbor-seq'));
    for (const { outgoing } of streams) outgoing.write('1\n');
    await reaches(service, 'requests_in_flight 4');
    for (const { outgoing } of streams) outgoing.write(`"${'x'.repeat(7e6)}`);
    await reaches(service, 'bytes_in_flight (\\d{8}|[7-9]\\d{6})');
    for (const { outgoing } of streams) outgoing.end('"\n');
    for (const { answer } of streams) expect(await answer).toEqual([200, 1 + 5 + 7e6]);
  });

  test('a stream that waits for room lets go of it when its client leaves', async () => {
    const sockets = [await service.socket(), await service.socket(), await service.socket()];
    for (const [index, socket] of sockets.entries()) {
      socket.write(
        `${requestHead('/transcode?stream=true', 'application/x-ndjson', 9e6)}"${'x'.repeat(index < 2 ? 7e6 : 9e4)}`,
      );
      await reaches(service, `bytes_in_flight ${['70000\\d\\d', '140000\\d\\d', '14(?!0000)\\d{6}'][index]}`);
    }
    await convertsRows();
    sockets[2].resetAndDestroy();
    await reaches(service, 'bytes_in_flight 140000\\d\\d');
    for (const socket of sockets) socket.destroy();
  });

  test('a slow reader and a slow upload keep nobody out, and cut no stream', async () => {
    const running = stream('/transcode?stream=true');
    running.outgoing.write(LINES);
    const [reader, writer] = [await service.socket(), await service.socket()];
    const body = arrayOf(2e6, 'f4');
    reader.write(
      Buffer.concat([Buffer.from(requestHead('/transcode', 'application/cbor', body.length)), body]),
    );
    writer.write(requestHead('/transcode', 'application/json', 8e6) + ' '.repeat(7.9e6));
    await reaches(service, 'bytes_in_flight 199\\d{5}');
    await convertsRows();
    running.outgoing.end(LINES.repeat(10));
    expect(await running.answer).toEqual([200, 11 * 1000 * 1000]);
    for (const socket of [reader, writer]) socket.destroy();
  });

  test('brotli with the largest window is decoded, within the limits', async () => {
    const compress = (text) =>
      brotliCompressSync(text, {
        params: { [constants.BROTLI_PARAM_LGWIN]: 24, [constants.BROTLI_PARAM_QUALITY]: 2 },
      });
    const post = async (body, query = '') => {
      const { problem, body: answer } = await service.post(`/transcode${query}`, body, {
        ...NDJSON,
        'content-encoding': 'br',
      });
      return problem?.code ?? answer.length;
    };
    const body = compress(LINES);
    expect(body[0] & 15).toBe(15);
    expect(
      await Promise.all([
        post(body),
        post(body, '?stream=true'),
        post(body.subarray(0, -1)),
        post(Buffer.concat([body, Buffer.of(0)])),
        post(compress(LINES.repeat(9))),
      ]),
    ).toEqual([1e6, 1e6, 'malformed', 'malformed', 'too-large']);
  });
});

describe('connections', () => {
  const service = useService();
  const textOf = async (socket) => Buffer.concat(await socket.toArray()).toString('latin1');
  const endless = async () => {
    const response = new Response(formOf(ENDLESS.data, ENDLESS.schema));
    const body = await response.text();
    return requestHead('/validate', response.headers.get('content-type'), body.length) + body;
  };
  const job = `${requestHead('/transcode?interpret=true&to=json', 'application/cbor-diagnostic', 8)}[100(0)]`;

  test('a refusal closes the connection if, and only if, some of the body is missing', async () => {
    const socket = await service.socket();
    const head = requestHead('/transcode?to=nothing', 'application/json', 3);
    socket.write(`${head}[1]`);
    expect(String(await once(socket, 'data'))).toMatch(/^HTTP\/1.1 400 .*connection: keep-alive/is);
    socket.write(`${head}[`);
    expect(await textOf(socket)).toMatch(/^HTTP\/1.1 400 .*connection: close/is);
  });

  test('a client that closes its side gets the answer of a job, and one that has left has its job stopped', async () => {
    const [leaving, waiting] = [await service.socket(), await service.socket()];
    leaving.write(await endless());
    await reaches(service, 'jobs_running 1');
    // It waits in the queue until the start of its response has come.
    const body = `[${'0,'.repeat(40_000)}0]`;
    const other = await service.socket();
    other.write(await endless());
    await reaches(service, 'jobs_running 2');
    waiting.end(
      requestHead('/transcode?interpret=true&to=json', 'application/cbor-diagnostic', body.length) +
        body +
        job,
    );
    await once(waiting, 'readable');
    for (const socket of [leaving, other]) socket.destroy();
    expect(await textOf(waiting)).toMatch(
      /^HTTP\/1.1 200 OK\r\n.*,0\]HTTP\/1.1 200 OK\r\n.*\["1970-01-01"\]$/s,
    );
    await reaches(service, 'jobs_stopped_total{reason="abandoned"} 2');
  });

  test('a pipelined request counts as under way, and may finish at a stop', async () => {
    const socket = await service.socket();
    socket.write(job + job.slice(0, -1));
    await once(socket, 'readable');
    await reaches(service, 'requests_in_flight 1');
    const stopped = service.app.shutDown();
    socket.write(']');
    expect((await textOf(socket)).match(/ 200 OK/g)).toHaveLength(2);
    await stopped;
  });
});

describe('the process', () => {
  const service = useService();

  test('is not ready while no job process starts, and is again when one does', async () => {
    const { execPath } = process;
    onTestFinished(() => void (process.execPath = execPath));
    const statuses = async () => [
      (await service.post('/transcode?from=diag&interpret=true&to=json', '100(0)')).status,
      (await service.app.inject('/readyz')).statusCode,
    ];
    process.execPath = join(folderWith({}), 'absent');
    await eventually(async () => expect(await statuses()).toEqual([503, 503]));
    await reaches(service, 'ready 0');
    process.execPath = execPath;
    await eventually(async () => expect(await statuses()).toEqual([200, 200]));
  });

  test('does not start in less memory than it needs, and says so', () => {
    const command = `ulimit -d 500000; exec "${process.execPath}" dist/cli/main.js serve --port 0`;
    const { status, stderr } = spawnSync('sh', ['-c', command], { encoding: 'utf8' });
    expect([status, stderr]).toEqual([
      2,
      expect.stringContaining('to 244MiB, and the service needs at least 256MiB'),
    ]);
  });

  test('makes way for another if no job process starts', async () => {
    const preload = join(folderWith({}), 'preload.cjs');
    // It also makes the service's seconds shorter.
    writeFileSync(
      preload,
      `if (process.argv[1].includes('job-process')) process.exit(9);
      const every = setInterval;
      globalThis.setInterval = (run, time) => every(run, time === 1000 ? 20 : time);`,
    );
    const { child, logs } = serve(['--port', '0'], { NODE_OPTIONS: `--require ${preload}` });
    expect(await once(child, 'close')).toEqual([1, null]);
    expect(logs).toContainEqual(
      expect.objectContaining({ msg: 'not ready', reason: 'No job process starts.' }),
    );
  });

  test('takes its job processes with it when it is killed', async () => {
    const { child, listening } = serve(['--port', '0']);
    const [{ origin }] = await listening(1);
    fetch(`${origin}/validate`, { method: 'POST', body: formOf(ENDLESS.data, ENDLESS.schema) }).catch(
      () => undefined,
    );
    const jobs = await eventually(
      () => (expect(childrenOf(child.pid)).toHaveLength(2), childrenOf(child.pid)),
    );
    child.kill('SIGKILL');
    // A process that has ended, and that nobody has waited for, has no program.
    await eventually(() => expect(jobs.filter((pid) => existsSync(`/proc/${pid}/exe`))).toEqual([]));
  });

  test('that embeds the service keeps its own flags', () => {
    const program = `const { createApp } = await import('tagwire/server');
      const app = await createApp({ maxMemory: '256MiB', logLevel: 'silent' });
      for (let round = 0; round < 6; round++) await app.inject({ method: 'POST', url: '/transcode?from=json', body: '1'.padEnd(8e6) });
      const { body } = await app.inject({ method: 'POST', url: '/transcode?from=json&to=hex', body: '1'.padEnd(8e6) });
      console.log(body, (await import('node:vm')).runInNewContext('typeof gc'));`;
    expect(execFileSync(process.execPath, ['--input-type=module', '-e', program], { encoding: 'utf8' })).toBe(
      '01 undefined\n',
    );
  });
});
