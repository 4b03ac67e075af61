import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createApp } from '../../src/http/index.js';
import { encode, Serial, Type } from '../../src/serial/index.js';
import { bytes, hexOf, read } from '../support/codec.js';
import { useFolders } from '../support/folders.js';
import { CBOR, JSON_TYPE, NDJSON, useService } from '../support/service.js';

const x = (annotation) => ({ 'x-cbor': annotation });
const Header = Type.Object({
  alg: Type.Integer(x({ label: 1 })),
  kid: Serial.Bytes(x({ label: -2, tags: [1000, 1001] })),
});
const HEADER_HEX = 'a2012621d903e8d903e9420102';
const HEADER_JSON = '{"alg":-7,"kid":"AQI"}';

const folderWith = useFolders();
const schemas = folderWith({
  'header.schema.json': `\ufeff${JSON.stringify(Header, null, 2).replaceAll('\n', '\r\n')}`,
  'README.md': '#',
});
const service = useService({ schemas });

function withPart(url, schema, data, type) {
  const form = new FormData();
  form.set('schema', new Blob([typeof schema === 'string' ? schema : JSON.stringify(schema)]), 'schema.json');
  form.set('data', new Blob([data], { type }), 'data');
  return service.post(url, form);
}

test('one TypeBox schema gives the same bytes in the library and, saved as JSON, in the service', async () => {
  expect(hexOf(encode(Header, { alg: -7, kid: Uint8Array.of(1, 2) }))).toBe(HEADER_HEX);
  expect((await service.post('/transcode?schema=header', HEADER_JSON, JSON_TYPE)).hex).toBe(HEADER_HEX);
  const back = await service.post('/transcode?schema=header', bytes(HEADER_HEX), CBOR);
  expect([back.text, back.headers['tagwire-loss']]).toEqual([HEADER_JSON, undefined]);
});

const object = (properties, annotation = {}) => ({ type: 'object', properties, ...x(annotation) });
const integer = (annotation = {}) => ({ type: 'integer', ...x(annotation) });

test.each([
  [
    { type: 'array', items: { type: 'array', items: integer({ width: 32, tags: [1000] }) } },
    '[[1,2]]',
    '[[1000(1_2), 1000(2_2)]]',
  ],
  [
    object({ a: integer({ label: 1 }), b: integer({ label: 2, keyTags: [5] }) }),
    '{"b":1,"other":[60.0],"a":18446744073709551616}',
    '{5(2): 1, "other": [60.0], 1: 18446744073709551616}',
  ],
  [
    object({ a: integer(), b: integer(), c: integer() }, { asArray: true, tags: [8] }),
    '{"b":1}',
    '8([undefined, 1])',
  ],
  [{ type: ['integer', 'null'], ...x({ width: 16 }) }, '1', '1_1'],
  [{ type: 'number' }, '9007199254740993', '9007199254740993'],
  [{ type: 'array', items: { anyOf: [{ type: 'number' }, { type: 'integer' }] } }, '[1,1.0]', '[1, 1.0]'],
  [
    { type: 'object', additionalProperties: { type: 'string', contentEncoding: 'base64' } },
    '{"k":"+/8="}',
    `{"k": h'fbff'}`,
  ],
  [
    {
      $defs: { n: integer({ width: 8, tags: [7] }) },
      type: 'array',
      prefixItems: [{ $ref: '#/$defs/n' }, { $ref: '#/$defs/n', ...x({ width: 16 }) }],
    },
    '[1,1]',
    '[7(1_0), 7(1_1)]',
  ],
  [object({ next: { $ref: '#', ...x({ label: 0 }) } }), '{"next":{"next":{}}}', '{0: {0: {}}}'],
  [{ oneOf: [integer({ tags: [1001] }), { type: 'string', ...x({ tags: [1002] }) }] }, '"a"', '1002("a")'],
  [
    '{"type":"object","x-cbor":{"asArray":true},"properties":{"name":{},"2024":{}}}',
    '{"name":7,"2024":8}',
    '[7, 8]',
  ],
  ['{"x-cbor":{"tags":[18446744073709551615]}}', 'null', '18446744073709551615(null)'],
])('a part steers both ways %#', async (schema, text, diag) => {
  expect((await withPart('/transcode', schema, text, 'application/json')).hex).toBe(read('diag', diag));
  const back = await withPart(
    '/transcode?loss=reject',
    schema,
    bytes(read('diag', diag)),
    'application/cbor',
  );
  expect(back.text).toBe(text);
});

test.each([
  [
    object({ alg: integer(), kid: { type: 'string' } }, { asArray: true }),
    '{"kid":"bar","alg":-7}',
    '',
    '[-7, "bar"]',
  ],
  [{ type: 'number' }, '60', '', '60.0'],
  [{ type: 'number' }, '60', '&floats=64', '60.0_3'],
  [integer(), '60.0', '', '60'],
  [
    object({ a: integer({ label: 2 }), b: integer({ label: 1 }) }),
    '{"a":0,"b":0}',
    '&profile=core',
    '{1: 0, 2: 0}',
  ],
])('the schema decides the CBOR %#', async (schema, text, query, diag) => {
  expect((await withPart(`/transcode?to=diag${query}`, schema, text, 'application/json')).text).toBe(diag);
});

test('what the schema is silent on is converted as ever, with its losses', async () => {
  const answer = await service.post(
    '/transcode?schema=header&from=diag&to=json',
    `{_ 1: 0, -2: 1000(1001(h'')), 9: h'01'}`,
  );
  expect([answer.text, answer.headers['tagwire-loss']]).toEqual([
    '{"alg":0,"kid":"","9":"AQ"}',
    'bytes,keys',
  ]);
});

test('from CBOR to CBOR the schema only checks', async () => {
  const hex = 'bf18012621d903e8d903e940ff';
  expect((await service.post('/transcode?schema=header&to=cbor', bytes(hex), CBOR)).hex).toBe(hex);
  expect((await service.post('/transcode?schema=header&to=cbor', bytes('a0'), CBOR)).problem.path).toBe(
    '/alg',
  );
});

test.each([
  ['hex', 'a2012621d903e8420102', { code: 'tag-mismatch', path: '/kid', offset: 7 }],
  ['diag', '{"alg": "smuggled"}', { code: 'schema-mismatch', path: '/alg' }],
  ['json', '{"alg":"x","kid":"AQI"}', { code: 'schema-mismatch', path: '/alg' }],
  ['json', '{"alg":1,"kid":"not base64!"}', { code: 'schema-mismatch', path: '/kid' }],
  ['ndjson', `${HEADER_JSON}\n{"alg":1}`, { code: 'schema-mismatch', path: '/1/kid' }],
])('%s %s is refused', async (from, body, problem) => {
  for (const route of ['transcode', 'validate']) {
    expect((await service.post(`/${route}?schema=header&from=${from}`, body)).problem).toMatchObject({
      status: 422,
      ...problem,
    });
  }
});

test('each item of a sequence gets its verdict, and a stream is steered', async () => {
  const { problem } = await service.post('/validate?schema=header', `1\n${HEADER_JSON}\n{}`, NDJSON);
  expect(problem.errors.map(({ path }) => path)).toEqual(['/0', '/2/alg']);
  expect(
    (await service.post('/transcode?schema=header&stream=true', `${HEADER_JSON}\n`.repeat(3), NDJSON)).hex,
  ).toBe(HEADER_HEX.repeat(3));
});

test('a schema that is unknown, broken, too large or given twice is refused', async () => {
  expect((await service.post('/transcode?schema=../heder', '1', JSON_TYPE)).problem.detail).toContain(
    '"header"',
  );
  expect((await withPart('/validate', '{\n"type" 1}', '1', 'application/json')).problem).toMatchObject({
    status: 400,
    code: 'bad-schema',
    line: 2,
  });
  expect((await withPart('/validate', ' '.repeat(2 ** 20 + 1), '1', 'application/json')).status).toBe(413);
  expect((await withPart('/validate?schema=header', {}, '1', 'application/json')).problem.detail).toContain(
    'twice',
  );
  expect((await withPart('/inspect', {}, '1', 'application/json')).problem.code).toBe('bad-request');
});

test('a broken file stops start-up with its name and the fault', async () => {
  const broken = folderWith({ 'order.json': '{"typ": "object"}' });
  await expect(createApp({ schemas: broken })).rejects.toThrow(
    /order\.json: The keyword "typ" is not supported/,
  );
  const { status, stderr } = spawnSync(
    process.execPath,
    ['dist/cli/main.js', 'serve', '--port', '0', '--schemas', broken],
    { encoding: 'utf8' },
  );
  expect([status, stderr]).toEqual([2, expect.stringMatching(/\/typ: .*order\.json/)]);
});

test.each([
  [['--schema', join(schemas, 'header.schema.json')]],
  [['--schemas', schemas, '--schema', 'header']],
])('the command line takes a schema %#', (flags) => {
  const { stdout } = spawnSync(process.execPath, ['dist/cli/main.js', 'transcode', ...flags], {
    input: HEADER_JSON,
  });
  expect(hexOf(stdout)).toBe(HEADER_HEX);
});

test("the service's own typed routes answer CBOR", async () => {
  const response = await fetch(`${service.origin}/healthz`, { headers: { accept: 'application/cbor' } });
  expect(hexOf(await response.arrayBuffer())).toBe(read('diag', '{"status": "ok"}'));
});
