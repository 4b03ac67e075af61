import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { get, request } from 'node:https';
import { connect } from 'node:net';
import { join } from 'node:path';
import { connect as connectTls } from 'node:tls';
import { gzipSync } from 'node:zlib';
import { describe, expect, onTestFinished, test } from 'vitest';
import { createApp } from '../../src/http/index.js';
import { bytes } from '../support/codec.js';
import { useFolders } from '../support/folders.js';
import { CBOR, JSON_TYPE, requestHead, useService } from '../support/service.js';
import { eventually } from '../support/eventually.js';

const folderWith = useFolders();
const byteString = (size) =>
  Buffer.concat([bytes(`5a${size.toString(16).padStart(8, '0')}`), Buffer.alloc(size)]);
const textOf = async (socket) => Buffer.concat(await socket.toArray()).toString('latin1');
const metricsOf = async ({ origin }) => (await fetch(`${origin}/metrics`)).text();
const reaches = (service, line) =>
  eventually(async () => expect(await metricsOf(service)).toContain(`tagwire_${line}\n`));

describe('the budget for bytes in flight', () => {
  const service = useService({ maxInFlightBytes: 300_000 });
  const body = byteString(200_000);

  test('refuses what would pass it, until the holder leaves', async () => {
    const holder = await service.socket();
    holder.write(requestHead('/transcode', 'application/cbor', 60_000_000));
    await reaches(service, 'requests_in_flight 1');
    expect((await service.post('/transcode', body, CBOR)).status).toBe(200);
    holder.write(body);
    await reaches(service, 'bytes_in_flight 200005');
    for (const [data, headers] of [
      [body, CBOR],
      [gzipSync(body), { ...CBOR, 'content-encoding': 'gzip' }],
    ])
      expect(await service.post('/transcode', data, headers)).toMatchObject({
        status: 503,
        headers: { 'retry-after': '1' },
        problem: { code: 'overloaded' },
      });
    expect((await service.post('/transcode', bytes('01'), CBOR)).status).toBe(200);
    holder.destroy();
    await reaches(service, 'bytes_in_flight 0');
    expect((await service.post('/transcode', byteString(900_000), CBOR)).status).toBe(200);
  });
});

describe('slow and oversized requests', () => {
  const service = useService({
    headersSeconds: 1,
    transferSeconds: 2,
    maxHeaderBytes: 2048,
    maxParts: 1,
    maxBodyBytes: 2 ** 25,
  });

  test.concurrent.each([
    ['slow headers', 'POST /transcode HTTP/1.1\r\nhost', /^HTTP\/1.1 408 .*"code":"timed-out"/s],
    [
      'an unknown expectation',
      requestHead('/', 'a/b\r\nexpect: a\r\nx-request-id: 7', 1),
      /^HTTP\/1.1 417 .*x-request-id: 7/s,
    ],
    ['a slow body', `${requestHead('/transcode', 'application/json', 9)}[`, /^HTTP\/1.1 408 /],
    ['large headers', requestHead(`/${'a'.repeat(3000)}`, 'a/b', 0), /^HTTP\/1.1 431 .*"code":"too-large"/s],
    [
      'a large body that waits for leave',
      requestHead('/transcode', 'application/json\r\nexpect: 100-continue', 2 ** 26),
      /^HTTP\/1.1 413 /,
    ],
  ])('%s', async (_, request, answer) => {
    const socket = await service.socket();
    socket.write(request);
    expect(await textOf(socket)).toMatch(answer);
  });

  test('a stream may outlast the time for a request', async () => {
    const socket = await service.socket();
    socket.write(
      `${requestHead('/transcode?stream=true', 'application/cbor-seq\r\nconnection: close', 2)}\x01`,
    );
    setTimeout(() => socket.write('\x02'), 2600);
    expect(await textOf(socket)).toMatch(/\r\n1\n.*\r\n2\n.*0\r\n\r\n$/s);
  });

  test('an answer that nobody reads is given up', async () => {
    const socket = await service.socket();
    // Compressed, it arrives at once however slow the machine is.
    const body = gzipSync(byteString(30_000_000));
    socket.write(requestHead('/transcode', 'application/cbor\r\ncontent-encoding: gzip', body.length));
    socket.write(body);
    await once(socket, 'readable');
    await reaches(service, 'bytes_in_flight 0');
    const answer = await textOf(socket);
    expect(answer.slice(0, 300)).toMatch(/^HTTP\/1.1 200 .*content-length: 40000002/s);
    expect(answer.length).toBeLessThan(40_000_000);
  });

  test('parts are counted', async () => {
    const form = new FormData();
    form.set('data', new Blob(['1']));
    form.set('schema', new Blob(['a = 1']));
    expect((await service.post('/validate', form)).problem.code).toBe('too-large');
  });
});

describe('items', () => {
  const service = useService({ maxItems: 10 });
  const many = (count, item) => Array.from({ length: count }, (_, index) => item(index)).join();

  test.each([
    ['/transcode?from=diag', 39, (count) => `[${many(count, () => '[]')}]`],
    ['/transcode?from=typed-json&to=hex', 40, (count) => `[${many(count, () => '{"$simple":0}')}]`],
    ['/transcode?from=json&profile=core', 40, (count) => `{${many(count, (index) => `"${index}":0`)}}`],
    ['/gordian/build?from=json', 7, (count) => `{"leaf":[${many(count, () => 0)}]}`],
  ])('%s takes %d and no more', async (url, most, body) => {
    expect((await service.post(url, body(most))).status).toBe(200);
    expect((await service.post(url, body(most + 1))).problem.code).toBe('too-complex');
  });
});

describe('metrics and logs', () => {
  const service = useService({ logSample: 1 });

  test('count requests under bounded labels, and carry ids but no payload', async () => {
    await service.post('/transcode?to=hex', '[1]', JSON_TYPE);
    const refused = await service.post('/transcode', '["secret"', { ...JSON_TYPE, 'x-request-id': 'abc-1' });
    await service.post('/secret', '', { 'x-request-id': 'a b' });
    const text = await metricsOf(service);
    for (const line of [
      'requests_total{route="/transcode",status="200"} 1',
      'request_bytes_total{route="/transcode"} 12',
      'answer_bytes_total{route="/transcode"} 4',
      'request_duration_seconds_count{route="/transcode"} 2',
      'request_duration_seconds_bucket{route="/transcode",le="30"} 2',
      'request_duration_seconds_bucket{route="/transcode",le="+Inf"} 2',
      'errors_total{code="not-found"} 1',
      'pool_buffers_out 0',
    ])
      expect(text).toContain(`tagwire_${line}\n`);
    expect(refused.headers['x-request-id']).toBe('abc-1');
    expect(service.logs.flatMap(({ reqId }) => reqId ?? [])).toEqual([
      expect.stringMatching(/-1$/),
      'abc-1',
      expect.stringMatching(/-2$/),
    ]);
    expect(text + JSON.stringify(service.logs)).not.toContain('secret');
  });

  test('say which limits and which version are in force', async () => {
    expect(service.logs.find(({ msg }) => msg === 'limits')).toMatchObject({
      maxBodyBytes: 2 ** 26,
      workSeconds: 60,
    });
    const { version } = JSON.parse(readFileSync('package.json', 'utf8'));
    const text = await metricsOf(service);
    expect(text).toContain(`tagwire_build_info{version="${version}",node="${process.versions.node}"} 1\n`);
    expect(text).toMatch(/^tagwire_cpu_seconds_total{process="worker"} (?!0$)/m);
  });

  test.each([
    ['POST', '/transcode?from=json'],
    ['POST', '/transcode?from=ndjson&stream=true'],
    ['POST', '/transcode?from=diag&to=json&interpret=true'],
    ['POST', '/nothing'],
    ['GET', '/'],
    ['GET', '/readyz'],
    ['GET', '/metrics'],
  ])('%s %s returns the id that it was given', async (method, url) => {
    const id = 'Root=1-5759e988;a/b+c';
    const body = method === 'POST' ? Buffer.from(url.includes('diag') ? '100(0)' : '1') : undefined;
    const { headers } = await fetch(service.origin + url, { method, body, headers: { 'x-request-id': id } });
    expect(headers.get('x-request-id')).toBe(id);
  });

  // The first is the example of W3C Trace Context.
  const [TRACE, PARENT] = ['0af7651916cd43dd8448eb211c80319c', 'b7ad6b7169203331'];
  test.each([
    [`00-${TRACE}-${PARENT}-01`, TRACE],
    [`cc-${TRACE}-${PARENT}-01-later`, TRACE],
    [`00-${TRACE}-${PARENT}-01-later`, undefined],
    [`ff-${TRACE}-${PARENT}-01`, undefined],
    [`00-${TRACE.toUpperCase()}-${PARENT}-01`, undefined],
    [`00-${'0'.repeat(32)}-${PARENT}-01`, undefined],
    [`00-${TRACE}-${'0'.repeat(16)}-01`, undefined],
  ])('with the traceparent %s, lines have the trace id %s', async (traceparent, traceId) => {
    for (const body of ['1', '['])
      await service.post('/transcode', body, { ...JSON_TYPE, traceparent, 'x-request-id': traceparent });
    const traceIds = () =>
      service.logs.filter(({ reqId }) => reqId === traceparent).map((line) => line.traceId);
    await eventually(() => expect(traceIds()).toEqual([traceId, traceId]));
  });
});

describe('CORS', () => {
  const [closed, open] = [
    useService(),
    useService({ corsOrigins: 'https://a.example, https://b.example', token: 't' }),
  ];
  const allowed = async (service, origin) =>
    (await service.post('/transcode', '1', { ...JSON_TYPE, origin, authorization: 'Bearer t' })).headers[
      'access-control-allow-origin'
    ];

  test('is off unless set, and then for the listed origins', async () => {
    expect(await allowed(closed, 'https://b.example')).toBeUndefined();
    expect(await allowed(open, 'https://c.example')).toBeUndefined();
    expect(await allowed(open, 'https://b.example')).toBe('https://b.example');
    const headers = { origin: 'https://a.example', 'access-control-request-headers': 'authorization' };
    const preflight = await fetch(`${open.origin}/transcode`, { method: 'OPTIONS', headers });
    expect([preflight.status, preflight.headers.get('access-control-allow-headers')]).toEqual([
      204,
      'authorization',
    ]);
  });
});

describe('TLS', () => {
  function pairOf(algorithm) {
    const folder = folderWith({});
    const [tlsCert, tlsKey] = [join(folder, 'cert.pem'), join(folder, 'key.pem')];
    const line = `req -x509 -newkey ${algorithm} -nodes -subj /CN=a -addext subjectAltName=IP:127.0.0.1 -out ${tlsCert} -keyout ${tlsKey}`;
    execFileSync('openssl', line.split(' '), { stdio: 'ignore' });
    return { tlsCert, tlsKey };
  }

  async function start() {
    const pair = pairOf('ed25519');
    const app = await createApp({ ...pair, logLevel: 'silent' });
    onTestFinished(() => app.close());
    const origin = await app.listen({ host: '127.0.0.1', port: 0 });
    return {
      app,
      origin,
      to: { host: '127.0.0.1', port: app.server.address().port, ca: readFileSync(pair.tlsCert) },
    };
  }

  test('serves with a certificate and its key', async () => {
    const { origin, to } = await start();
    const [response] = await once(get(`${origin}/readyz`, { ca: to.ca }), 'response');
    expect(response.statusCode).toBe(200);
  });

  test('a client that closes its side right after a request gets its answer', async () => {
    const { to } = await start();
    for (let round = 0; round < 30; round++) {
      const socket = connectTls({ ...to, allowHalfOpen: true });
      socket.end(`${requestHead('/transcode?to=hex', 'application/json', 3)}[1]`);
      expect(await textOf(socket)).toMatch(/8101$/);
    }
  });

  test('a reload takes the certificate, the schemas and the tokens together, or none', async () => {
    const [pair, next] = [pairOf('ed25519'), pairOf('ed25519')];
    const [schemas, tokenFile] = [
      folderWith({ 'a.cddl': 'a = int' }),
      join(folderWith({ token: 'old' }), 'token'),
    ];
    const ca = [pair, next].map(({ tlsCert }) => readFileSync(tlsCert));
    const app = await createApp({ ...pair, schemas, tokenFile, logLevel: 'silent' });
    onTestFinished(() => app.close());
    const origin = await app.listen({ host: '127.0.0.1', port: 0 });
    const statusWith = async (token, generation) => {
      const headers = { authorization: `Bearer ${token}` };
      const options = { method: 'POST', headers, ca: ca[generation], agent: false };
      const [response] = await once(
        request(`${origin}/validate?schema=a&from=json`, options).end('1'),
        'response',
      );
      return response.resume().statusCode;
    };
    expect(await statusWith('old', 0)).toBe(200);
    writeFileSync(tokenFile, 'old\r\n\r\n#other\r\n# Since May\r\nnew\r\n');
    writeFileSync(join(schemas, 'a.cddl'), 'a = tstr');
    copyFileSync(next.tlsCert, pair.tlsCert);
    expect([app.reload(), await statusWith('old', 0), await statusWith('new', 0)]).toEqual([false, 200, 401]);
    copyFileSync(next.tlsKey, pair.tlsKey);
    writeFileSync(join(schemas, 'b.cddl'), 'b = ');
    expect([app.reload(), await statusWith('old', 0), await statusWith('new', 0)]).toEqual([false, 200, 401]);
    writeFileSync(join(schemas, 'b.cddl'), 'b = int');
    expect([
      app.reload(),
      await statusWith('old', 1),
      await statusWith('new', 1),
      await statusWith('#other', 1),
    ]).toEqual([true, 422, 422, 401]);
  });

  test('a client that closes its side gets the answer of a job', async () => {
    const socket = connectTls({ ...(await start()).to, allowHalfOpen: true });
    socket.end(`${requestHead('/transcode?to=json&interpret=true', 'application/cbor-diagnostic', 6)}100(0)`);
    expect(await textOf(socket)).toMatch(/^HTTP\/1.1 200 OK.*"1970-01-01"$/s);
  });

  test('a key of another type stops the start', async () => {
    await expect(createApp({ ...pairOf('ed25519'), tlsKey: pairOf('ed448').tlsKey })).rejects.toThrow(
      'belong together',
    );
  });

  test('a connection without a handshake does not hold up the stop', async () => {
    const { app, to } = await start();
    const socket = connect(to);
    await once(app.server, 'connection');
    const stopped = app.shutDown();
    await eventually(() => expect(socket.resume().destroyed).toBe(true));
    await stopped;
  });

  test('a stream that fails is broken off, also without chunks', async () => {
    const socket = connectTls((await start()).to).on('error', () => undefined);
    socket.write(
      requestHead('/transcode?stream=true', 'application/x-ndjson', 99).replace('1.1', '1.0') + '1\n',
    );
    await once(socket, 'data');
    socket.write('{bad}\n');
    await eventually(() => expect(socket.destroyed).toBe(true));
  });
});

test('a reload takes the new token', async () => {
  const tokenFile = join(folderWith({ token: 'old' }), 'token');
  const app = await createApp({ tokenFile, logLevel: 'silent' });
  onTestFinished(() => app.close());
  const statusWith = async (token) =>
    (
      await app.inject({
        method: 'POST',
        url: '/transcode',
        body: '[1]',
        headers: { authorization: `Bearer ${token}` },
      })
    ).statusCode;
  writeFileSync(tokenFile, 'new\n');
  expect([app.reload(), await statusWith('old'), await statusWith('new')]).toEqual([true, 401, 200]);
});

describe('a connection that is silent while its answer is worked out', () => {
  const service = useService();

  test('is not idle', async () => {
    service.app.server.once('request', (request) => request.once('end', () => request.socket.setTimeout(1)));
    const socket = await service.socket();
    const body = Buffer.concat([bytes('9a00080000'), Buffer.alloc(2 ** 19)]);
    socket.write(requestHead('/inspect', 'application/cbor', body.length).replace('1.1', '1.0'));
    socket.write(body);
    expect(await textOf(socket)).toMatch(/^HTTP\/1.1 200/);
  });
});

test.each([
  [{ tlsCert: 'package.json' }, 'tls-key'],
  [{ tlsCert: 'package.json', tlsKey: 'absent' }, 'tls-key: '],
  [{ tlsCert: 'package.json', tlsKey: 'package.json' }, 'tls-cert and tls-key'],
  [{ corsOrigins: 'https://a.example/path' }, 'cors-origins'],
  [{ tokenFile: 'absent' }, 'token-file: '],
  [{ token: 'a', tokenFile: 'absent' }, 'token or token-file, not both'],
  [{ token: 'two words' }, 'The token must hold visible ASCII'],
  [{ tokenFile: 'package.json' }, 'The token-file must hold visible ASCII'],
  [{ keys: 'absent' }, 'keys: '],
  [{ schemas: 'absent' }, 'schemas: '],
  [{ maxInFlightBytes: 0 }, 'maxInFlightBytes'],
])('%j stops the start, and is named', async (settings, name) => {
  await expect(createApp(settings)).rejects.toThrow(name);
});

describe('shutting down', () => {
  const [service, hurried] = [useService({ shutdownDelaySeconds: 1 }), useService({ shutdownSeconds: 0 })];
  const patient = useService({ shutdownDelaySeconds: 86_400 });

  test('fails /readyz during the delay, and goes on serving', async () => {
    void patient.app.shutDown();
    const ready = await fetch(`${patient.origin}/readyz`);
    const served = await patient.post('/transcode', '1', JSON_TYPE);
    expect([ready.status, served.status]).toEqual([503, 200]);
  });

  test('refuses new work after the delay, and finishes what is under way', async () => {
    const socket = await service.socket();
    const body = byteString(15_000_000);
    socket.pause().write(requestHead('/transcode', 'application/cbor', body.length));
    socket.write(body);
    await reaches(service, 'bytes_in_flight 20000002');
    const closed = service.app.shutDown();
    await eventually(async () => expect((await service.post('/transcode', '1', JSON_TYPE)).status).toBe(503));
    expect((await textOf(socket)).split('\r\n\r\n')[1]).toHaveLength(20_000_002);
    await closed;
  });

  test('cuts a request off at the deadline', async () => {
    const socket = await hurried.socket();
    socket.write(requestHead('/transcode', 'application/json', 9));
    await reaches(hurried, 'requests_in_flight 1');
    await hurried.app.shutDown();
    expect(await textOf(socket)).toBe('');
  });
});
