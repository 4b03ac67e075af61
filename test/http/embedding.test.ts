import { once } from 'node:events';
import { connect } from 'node:net';
import { gunzipSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { createApp } from '../../src/http/index.js';
import { JSON_TYPE } from '../support/service.js';
import { eventually } from '../support/eventually.js';

async function start(settings = {}) {
  const app = await createApp({ logLevel: 'silent', ...settings });
  onTestFinished(() => app.close());
  return app;
}

const post = (app, url, body, headers = {}) =>
  app.inject({ method: 'POST', url, body, headers: { ...JSON_TYPE, ...headers } });
const LARGE = JSON.stringify('a'.repeat(2e6));

test('a route that is added gets its body and its query, and keeps its own errors', async () => {
  const app = await start();
  app.post('/mine', ({ body, query }) => ({ body, query }));
  app.get('/secret', () => Promise.reject(Object.assign(new Error('Not for you.'), { statusCode: 403 })));
  expect((await post(app, '/mine?a=1', '{"b":2}')).json()).toEqual({ body: { b: 2 }, query: { a: '1' } });
  expect((await app.inject('/secret')).json()).toMatchObject({ statusCode: 403, message: 'Not for you.' });
});

test.each(['onRequest', 'preHandler', 'onSend'])(
  'a header from an %s hook reaches the client',
  async (hook) => {
    const app = await start();
    app.addHook(
      hook,
      async (_request, reply) => void reply.header('x-mine', 'yes').header('set-cookie', ['a=1', 'b=2']),
    );
    const responses = await Promise.all(['[1]', LARGE, '['].map((body) => post(app, '/transcode', body)));
    if (hook !== 'onSend') responses.push(await post(app, '/transcode?stream=true', '[1]'));
    for (const { headers } of responses)
      expect(headers).toMatchObject({ 'x-mine': 'yes', 'set-cookie': ['a=1', 'b=2'] });
    expect(responses.slice(0, 2).map(({ rawPayload }) => rawPayload.length)).toEqual([2, 2e6 + 5]);
  },
);

test('a hook can refuse an operation, whatever its media type', async () => {
  const app = await start();
  app.addHook('preHandler', async (_request, reply) => reply.code(403).send());
  expect((await post(app, '/transcode?from=json', '1', { 'content-type': 'nonsense' })).statusCode).toBe(403);
});

test('a client that leaves during a hook does not stay in flight', async () => {
  const app = await start();
  app.addHook('onRequest', async ({ method }, reply) => {
    if (method !== 'POST') return;
    client.destroy();
    await once(reply.raw, 'close');
  });
  await app.listen({ host: '127.0.0.1', port: 0 });
  const client = connect(app.server.address().port, '127.0.0.1');
  client.write('POST /transcode HTTP/1.1\r\nhost: a\r\ncontent-length: 1\r\n\r\n1');
  const metrics = async () => (await app.inject('/metrics')).body;
  await eventually(async () => expect(await metrics()).toContain('status="499"} 1\n'));
  expect(await metrics()).toContain('tagwire_requests_in_flight 0\n');
});

test.each([
  ['GET', '/transcode', 405, 'POST'],
  ['POST', '/healthz', 405, 'GET, HEAD'],
  ['POST', '/nothing', 404, undefined],
])('%s %s gets %i', async (method, url, status, allow) => {
  const response = await (await start()).inject({ method, url, body: '{', headers: JSON_TYPE });
  expect([response.json().status, response.headers.allow]).toEqual([status, allow]);
});

test('pages are compressed, and responses only if that is set', async () => {
  const headers = { 'accept-encoding': 'gzip' };
  const [plain, compressing] = [await start(), await start({ compress: true })];
  for (const url of ['/', '/playground/main.js', '/docs/static/swagger-ui-bundle.js', '/openapi.json']) {
    const { rawPayload } = await plain.inject({ url, headers });
    expect(gunzipSync(rawPayload).equals((await plain.inject(url)).rawPayload), url).toBe(true);
  }
  const { rawPayload } = await post(plain, '/transcode', LARGE, headers);
  expect(rawPayload).toHaveLength(2e6 + 5);
  expect(
    gunzipSync((await post(compressing, '/transcode', LARGE, headers)).rawPayload).equals(rawPayload),
  ).toBe(true);
  expect((await post(compressing, '/transcode', LARGE)).rawPayload.equals(rawPayload)).toBe(true);
});

test.each([
  ['1KiB', 1024],
  ['1.5kB', 1500],
  ['2 MB', 2e6],
])('the size %s is %i bytes', async (maxBodyBytes, bytes) => {
  const app = await start({ maxBodyBytes });
  const statusOf = async (size) => (await post(app, '/transcode', '1'.padEnd(size))).statusCode;
  expect([await statusOf(bytes), await statusOf(bytes + 1)]).toEqual([200, 413]);
});

test.each([{ maxBodyBytes: '1 furlong' }, { maxDepth: '1kB' }, { maxMemory: '100MiB' }])(
  '%j stops the start',
  (settings) => expect(createApp(settings)).rejects.toMatchObject({ code: 'bad-request' }),
);
