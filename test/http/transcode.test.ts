import { brotliCompressSync, deflateSync, gzipSync } from 'node:zlib';
import { decode } from 'cborg';
import { describe, expect, test } from 'vitest';
import { bytes } from '../support/codec.js';
import { CBOR, CBOR_SEQ, JSON_TYPE, NDJSON, requestHead, useService } from '../support/service.js';

const service = useService({ maxBodyBytes: 100_000, logSample: 1 });
const { post } = service;
const FORM = { 'content-type': 'application/x-www-form-urlencoded' };
const type = (value) => ({ 'content-type': value });

test.each([
  [
    '',
    CBOR,
    bytes('a26161016162820203'),
    { text: '{"a":1,"b":[2,3]}', headers: { 'content-type': 'application/json', 'tagwire-from': 'cbor' } },
  ],
  [
    '',
    JSON_TYPE,
    '{"b":1,"2":2,"a":3}',
    { hex: 'a3616201613202616103', headers: { 'content-type': 'application/cbor' } },
  ],
  ['', JSON_TYPE, '{"period":60.0}', { hex: 'a166706572696f64f95380' }],
  ['', CBOR, bytes('83f95380f98000183c'), { text: '[60.0,-0.0,60]' }],
  ['?floats=64', JSON_TYPE, '[1.5,1]', { hex: '82fb3ff800000000000001' }],
  [
    '',
    JSON_TYPE,
    '[9007199254740993,18446744073709551616]',
    { hex: '821b0020000000000001c249010000000000000000' },
  ],
  [
    '?bigints=string',
    CBOR,
    bytes('821b001fffffffffffff1b0020000000000001'),
    { text: '[9007199254740991,"9007199254740993"]' },
  ],
  [
    '',
    CBOR,
    bytes('a2044201020126'),
    { text: '{"4":"AQI","1":-7}', headers: { 'tagwire-loss': 'bytes,keys' } },
  ],
  ['?bytes=hex', CBOR, bytes('42fbff'), { text: '"fbff"' }],
  ['?pretty', CBOR, bytes('8101'), { text: '[\n  1\n]' }],
  ['?to=cbor', CBOR, bytes('d8799f1801fa3fc00000ff'), { hex: 'd8799f1801fa3fc00000ff' }],
  ['?duplicates=keep', CBOR, bytes('a2616101616102'), { text: '{"a":1,"a":2}' }],
  [
    '',
    CBOR_SEQ,
    bytes('01a1616102'),
    { text: '1\n{"a":2}\n', headers: { 'content-type': 'application/x-ndjson' } },
  ],
  ['?seq=true&to=json', CBOR, bytes('01a1616102'), { text: '[1,{"a":2}]' }],
  [
    '',
    NDJSON,
    '1\r\n\r\n{"a":2}\r\n',
    { hex: '01a1616102', headers: { 'content-type': 'application/cbor-seq' } },
  ],
  ['', CBOR_SEQ, '', { text: '' }],
  ['', JSON_TYPE, bytes('fffe7b002200610022003a0031007d000d000a00'), { hex: 'a1616101' }],
  ['', type('Application/LD+JSON; charset="ISO-8859-1"'), bytes('22e922'), { hex: '62c3a9' }],
  ['', type('application/cose; cose-type="cose-sign1"'), bytes('01'), { text: '1' }],
  ['', type('application/json; charset=latin1;'), bytes('22e922'), { hex: '62c3a9' }],
  ['', type('application/octet-stream; charset=binary'), bytes('01'), { text: '1' }],
  ['?from=hex&to=base64url', type('image/png'), 'd8 c8 # tag\n 01', { text: '2MgB' }],
  ['', FORM, '{"a":"1+1 %20"}', { hex: 'a1616167312b3120253230', headers: { 'tagwire-from': 'json' } }],
  ['', FORM, bytes('a1616101'), { text: '{"a":1}', headers: { 'tagwire-from': 'cbor' } }],
  ['', {}, 'A1 61 61 01\n', { text: '{"a":1}', headers: { 'tagwire-from': 'hex' } }],
])('answer %#: /transcode%s with %j', async (query, headers, body, expected) => {
  expect(await post(`/transcode${query}`, body, headers)).toMatchObject({ status: 200, ...expected });
});

test.each([
  ['', JSON_TYPE, '[1e400]', { status: 422, code: 'out-of-range', path: '/0' }],
  ['', CBOR, bytes('a20100613100'), { status: 422, code: 'key-collision', offset: 3, path: '/1' }],
  ['?loss=reject', CBOR, bytes('a16161820141ff'), { status: 422, code: 'lossy', path: '/a/1' }],
  ['', CBOR, bytes('a2616101616102'), { status: 422, code: 'duplicate-key', offset: 4 }],
  ['', FORM, '{"a":1,"a":2}', { status: 422, code: 'duplicate-key' }],
  ['', CBOR, bytes('63eda080'), { status: 422, code: 'invalid-utf8' }],
  ['', CBOR, bytes(`${'81'.repeat(2000)}00`), { status: 422, code: 'too-deep' }],
  ['', CBOR, bytes('9b00000000ffffffff'), { status: 400, code: 'truncated' }],
  ['', JSON_TYPE, '{\n  "a": 1,\n}', { status: 400, code: 'syntax', line: 3, column: 1 }],
  ['', CBOR, '', { status: 400, code: 'empty-body' }],
  ['', JSON_TYPE, ' \n', { status: 400, code: 'empty-body' }],
  ['', FORM, '10', { status: 400, code: 'ambiguous-format' }],
  [
    '',
    FORM,
    '{"a":1,}',
    {
      status: 400,
      code: 'unknown-format',
      detail: expect.stringMatching(/^Expected .*trailing comma/),
    },
  ],
  [
    '?too=json',
    CBOR,
    bytes('01'),
    { status: 400, code: 'bad-request', detail: expect.stringContaining('"to"?') },
  ],
  [
    '?to=jsn',
    CBOR,
    bytes('01'),
    { status: 400, code: 'bad-request', detail: expect.stringContaining('"json"?') },
  ],
  ['?to=json&to=hex', CBOR, bytes('01'), { status: 400, code: 'bad-request' }],
  ['?__proto__=1', CBOR, bytes('01'), { status: 400, code: 'bad-request' }],
  ['%', CBOR, bytes('01'), { status: 400, code: 'bad-request' }],
  ['r', CBOR, bytes('01'), { status: 404, code: 'not-found', hint: 'Did you mean POST /transcode?' }],
  ['', { ...CBOR, accept: 'image/png' }, bytes('01'), { status: 406, code: 'not-acceptable' }],
  ['', CBOR, Buffer.alloc(100_001), { status: 413, code: 'too-large' }],
  [
    '',
    { ...CBOR, 'content-encoding': 'gzip' },
    gzipSync(Buffer.alloc(1e7)),
    { status: 413, code: 'too-large' },
  ],
  ['', { ...CBOR, 'content-encoding': 'gzip' }, bytes('01'), { status: 400, code: 'malformed' }],
  ['', { ...CBOR, 'content-encoding': 'lzma' }, bytes('01'), { status: 415, code: 'unsupported-media-type' }],
  ['', type('application/xml'), '<a/>', { status: 415, code: 'unsupported-media-type' }],
  ['', type('multipart/form-data'), 'x', { status: 400, code: 'bad-request' }],
  [
    '',
    type('multipart/form-data; boundary=b'),
    '--b\r\ncontent-disposition: form-data; name="data"\r\n\r\n1',
    { status: 400, code: 'bad-request' },
  ],
])('problem %#: /transcode%s with %j', async (query, headers, body, problem) => {
  expect(await post(`/transcode${query}`, body, headers)).toMatchObject({
    status: problem.status,
    problem: { title: expect.any(String), ...problem },
  });
});

test.each([
  ['a1616101', /from=hex/],
  ['83010203', /from=hex/],
  ['oWFhAQ==', /from=base64/],
  ['{"a":1}', /from=json/],
  [bytes('a10102a10304'), /seq=true/],
  [bytes('83 01 02'), /--data-binary/],
  [Buffer.from(bytes('a1616101').toString()), /text decoder/],
  [gzipSync(bytes('a1616101')), /Content-Encoding/],
])('a known mistake gets a hint: %#', async (body, hint) => {
  expect((await post('/transcode', body, CBOR)).problem.hint).toMatch(hint);
});

test.each([
  ['application/json;q=0.2, application/cbor', 'application/cbor'],
  ['application/cbor;q=0.5, application/json; charset=utf-8', 'application/json'],
  ['application/json;q=0, */*', 'application/cbor'],
  ['application/*', 'application/json'],
  ['text/html, */*;q=0.8', 'application/json'],
  ['text/plain', 'text/plain; charset=utf-8'],
  ['application/jsonl', 'application/x-ndjson'],
  ['application/senml+cbor', 'application/cbor'],
])('Accept: %s gives %s', async (accept, contentType) => {
  expect((await post('/transcode', bytes('01'), { ...CBOR, accept })).headers['content-type']).toBe(
    contentType,
  );
});

test('a client that accepts only CBOR gets RFC 9290 problem details', async () => {
  const { status, headers, body } = await post('/transcode', bytes('83016261'), {
    ...CBOR,
    accept: 'application/cbor',
  });
  expect([status, headers['content-type'], headers['tagwire-from']]).toEqual([
    400,
    'application/concise-problem-details+cbor',
    'cbor',
  ]);
  const problem = decode(body, { useMaps: true });
  expect([...problem.keys()]).toEqual([-1, -2, 7807]);
  expect(Object.fromEntries(problem.get(7807))).toMatchObject({
    1: 400,
    code: 'truncated',
    offset: 2,
    path: '/1',
  });
});

test.each([
  ['gzip', gzipSync],
  ['deflate', deflateSync],
  ['br', brotliCompressSync],
])('Content-Encoding: %s', async (name, compress) => {
  expect((await post('/transcode', compress('[1]'), { ...JSON_TYPE, 'content-encoding': name })).hex).toBe(
    '8101',
  );
});

describe('multipart', () => {
  const form = (...parts) => parts.reduce((data, part) => (data.append(...part), data), new FormData());
  test('the data part is read by its type, its file name or its content', async () => {
    expect(
      (await post('/transcode', form(['data', new Blob([bytes('41ff')], { type: 'application/cbor' })])))
        .text,
    ).toBe('"_w"');
    expect((await post('/transcode', form(['data', new Blob(['10']), 'in.json']))).hex).toBe('0a');
    expect((await post('/transcode', form(['data', '[1]']))).hex).toBe('8101');
  });

  test('another part, a second one or none is refused', async () => {
    for (const body of [form(['dtaa', '1']), form(['data', '[1]'], ['data', '[2]']), form()]) {
      expect((await post('/transcode', body)).problem.code).toBe('bad-request');
    }
  });
});

test('a body that is too large is refused before it is sent, or as soon as its chunks pass the limit', async () => {
  for (const request of [
    requestHead('/transcode', 'application/cbor', 1e12),
    `POST /transcode HTTP/1.1\r\nhost: x\r\ntransfer-encoding: chunked\r\n\r\n20000\r\n${'a'.repeat(0x20000)}\r\n`,
  ]) {
    const socket = await service.socket();
    socket.write(request);
    expect(String(await new Promise((resolve) => socket.once('data', resolve)))).toMatch(/^HTTP\/1.1 413/);
    socket.destroy();
  }
});

test('answers and refusals are logged, and payloads are not', async () => {
  service.logs.length = 0;
  await post('/transcode', '{"secret":1}', JSON_TYPE);
  await post('/transcode', '{"secret":1,"secret":2}', JSON_TYPE);
  expect(service.logs).toMatchObject([
    { route: '/transcode', status: 200 },
    { status: 422, code: 'duplicate-key' },
  ]);
  expect(JSON.stringify(service.logs)).not.toContain('secret');
});

test('NDJSON without its line breaks points to curl -d', async () => {
  expect((await post('/transcode', '{}{}', NDJSON)).problem.hint).toContain('--data-binary');
});

test('/healthz', async () => {
  expect(await (await fetch(`${service.origin}/healthz`)).json()).toEqual({ status: 'ok' });
});
