import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { exportKey, generateKey, sign } from '../../src/envelope/cose/index.js';
import { bytes } from '../support/codec.js';
import { useFolders } from '../support/folders.js';
import { useService } from '../support/service.js';

// An option means the same however the input and the schema arrive, and wherever the work is done.

const SCHEMAS = {
  shapes: ['shapes.cddl', 'name = tstr\npoint = {"x": int}'],
  record: [
    'record.json',
    JSON.stringify({
      type: 'object',
      properties: {
        n: { type: 'number', 'x-cbor': { label: 2 } },
        i: { type: 'integer', 'x-cbor': { label: 1 } },
      },
    }),
  ],
};
const key = generateKey('EdDSA');
const makeFolder = useFolders();
const folder = makeFolder(Object.fromEntries(Object.values(SCHEMAS)));
const keys = join(makeFolder({ 'key.pem': exportKey(key, 'pem', { publicOnly: true }) }), 'key.pem');
const service = useService({ schemas: folder, keys });

const VALID = '{"valid":true,"wellFormed":true,"errors":[]}';
const refused = (code) => `refused: ${code}`;

/** The route, its options, the name of the input's file, the input, and the answer. */
const CASES = [
  ['validate', 'schema=shapes&rule=point', 'a.json', '{"x":1}', VALID],
  ['validate', 'schema=shapes&rule=point', 'a.json', '"a"', refused('schema-mismatch')],
  ['validate', 'schema=shapes', 'a.json', '{"x":1}', refused('schema-mismatch')],
  ['validate', 'schema=shapes&rule=line', 'a.json', '1', refused('bad-request')],
  ['validate', 'schema=record&rule=point', 'a.json', '{}', refused('bad-request')],
  ['validate', 'schema=cwt-claims&rule=point', 'a.json', '{}', refused('bad-request')],
  ['validate', 'rule=point', 'a.json', '{}', refused('bad-request')],
  ['validate', 'schema=shapes&rule=point&seq=true', 'a.json', '{"x":1} {"x":2}', VALID],
  ['validate', 'schema=shapes&rule=point&from=diag', 'a.json', '{"x": 0x10}', VALID],
  ['validate', 'schema=shapes&rule=point&profile=cde', 'a.hex', 'a161781801', refused('profile-violation')],
  ['validate', 'schema=shapes&pretty=true', 'a.json', '"a"', JSON.stringify(JSON.parse(VALID), null, 2)],
  ['validate', 'schema=shapes&charset=latin1', 'a.json', bytes('22e922'), VALID],
  ['transcode', 'schema=record&to=hex', 'a.json', '{"n":1,"i":1}', 'a202f93c000101'],
  ['transcode', 'schema=record&to=hex&profile=cde', 'a.json', '{"n":1,"i":1}', 'a2010102f93c00'],
  ['transcode', 'schema=record&to=hex&floats=64', 'a.json', '{"n":1}', 'a102fb3ff0000000000000'],
  ['transcode', 'schema=record&to=hex', 'a.ndjson', '{"i":1}\n{"i":2}', 'a10101a10102'],
  ['transcode', 'schema=record&bytes=hex', 'a.diag', `{"b": h'ff'}`, '{"b":"ff"}'],
  ['transcode', 'schema=record&loss=reject', 'a.diag', `{"b": h'ff'}`, refused('lossy')],
  [
    'transcode',
    'schema=record&bigints=string',
    'a.diag',
    '{1: 9007199254740993}',
    '{"i":"9007199254740993"}',
  ],
  ['transcode', 'schema=cwt-claims&to=hex', 'a.json', '{"iss":"a"}', 'a1016161'],
  ['transcode', 'duplicates=keep&to=hex', 'a.json', '{"a":1,"a":2}', 'a2616101616102'],
  ['transcode', 'charset=latin1&to=hex', 'a.json', bytes('22e922'), '62c3a9'],
  ['envelope/wrap', 'tags=1000&embed=true&to=hex', 'a.json', '1', 'd903e8d8184101'],
  ['envelope/wrap', 'tags=1&check=false&to=hex', 'a.json', '{}', 'c1a0'],
  ['envelope/unwrap', 'tags=1000&embed=true&to=hex', 'a.hex', 'd903e8d8184101', '01'],
].map(([route, query, fileName, input, expected]) => ({
  route,
  query: query.includes('to=') || route === 'validate' ? query : `${query}&to=json`,
  fileName,
  input: Buffer.from(input),
  expected,
}));

async function post(route, options, body, isCompressed = false) {
  const encoded = new Response(body);
  const data = Buffer.from(await encoded.arrayBuffer());
  const { problem, text } = await service.post(`/${route}?${options}`, isCompressed ? gzipSync(data) : data, {
    ...Object.fromEntries(encoded.headers),
    ...(isCompressed && { 'content-encoding': 'gzip' }),
  });
  return problem ? refused(problem.code) : text.trim();
}

function formOf(...parts) {
  const form = new FormData();
  for (const [name, fileName, content, type] of parts)
    form.append(name, new Blob([content], { type }), fileName);
  return form;
}

function run(args) {
  return new Promise((resolve) =>
    execFile(process.execPath, ['dist/cli/main.js', ...args], (error, stdout, stderr) =>
      resolve(error ? refused(/^tagwire: ([a-z-]+)/.exec(stderr)[1]) : stdout.trim()),
    ),
  );
}

describe.each(CASES)('/$route with $query', ({ route, query, fileName, input, expected }) => {
  const options = new URLSearchParams(query);
  const schema = SCHEMAS[options.get('schema')];

  test.each([
    ['inline', false, input],
    ['compressed', true, input],
    ['as a job', false, Buffer.concat([input, Buffer.alloc(2 ** 20, ' ')])],
  ])('%s', async (_name, isCompressed, content) => {
    const data = ['data', fileName, content];
    const withFormat = new URLSearchParams({ from: fileName.slice(2), ...Object.fromEntries(options) });
    expect(await post(route, withFormat, content, isCompressed)).toBe(expected);
    expect(await post(route, options, formOf(data), isCompressed)).toBe(expected);
    if (schema === undefined) return;
    const rest = new URLSearchParams([...options].filter(([name]) => name !== 'schema'));
    expect(await post(route, rest, formOf(data, ['schema', ...schema]), isCompressed)).toBe(expected);
    expect(await post(route, rest, formOf(['schema', 'blob', schema[1]], data), isCompressed)).toBe(expected);
  });

  test('as flags', async () => {
    const file = join(makeFolder({ [fileName]: input }), fileName);
    const flags = [...options].map(([name, value]) =>
      name === 'schema' && schema ? `--schema=${join(folder, schema[0])}` : `--${name}=${value}`,
    );
    expect(await run([...route.split('/'), ...flags, file])).toBe(expected);
  });
});

test.each([false, true])('a stream takes a named schema (compressed: %s)', async (isCompressed) => {
  const options = 'schema=record&stream=true&from=ndjson&to=hex&floats=64';
  expect(await post('transcode', options, '{"i":1}\n{"n":1}', isCompressed)).toBe(
    'a10101a102fb3ff0000000000000',
  );
});

test('the type of a part says that it is a message, as the type of a body does', async () => {
  const message = sign(Buffer.from('Hello'), { keys: key });
  for (const body of [
    new Blob([message], { type: 'application/cose' }),
    formOf(['data', 'blob', message, 'application/cose']),
    formOf(['data', 'request.json', JSON.stringify({ message: Buffer.from(message).toString('base64url') })]),
  ])
    expect(await post('cose/verify', '', body)).toContain('"verified":true');
});
