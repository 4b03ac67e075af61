import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createApp } from '../../src/http/index.js';
import { bytes } from '../support/codec.js';
import { useFolders } from '../support/folders.js';
import { CBOR, JSON_TYPE, useService } from '../support/service.js';

const folderWith = useFolders();
const schemas = folderWith({ 'reading.cddl': '\ufeffreadings = [* reading]\r\nreading = {n: uint}\r\n' });
const service = useService({ schemas });

function withPart(schema, data) {
  const form = new FormData();
  form.set('schema', new Blob([schema]));
  form.set('data', new Blob([data], { type: 'application/cbor' }));
  return service.post('/validate', form);
}

test('a named schema judges CBOR and JSON', async () => {
  expect((await service.post('/validate?schema=reading&rule=reading', '{"n":1e1}', JSON_TYPE)).status).toBe(
    200,
  );
  const { problem } = await service.post('/validate?schema=reading', bytes('81 a1 616e 20'), CBOR);
  expect(problem).toMatchObject({
    status: 422,
    code: 'schema-mismatch',
    path: '/0/n',
    offset: 4,
    wellFormed: true,
  });
});

test("a part's content tells its language", async () => {
  expect((await withPart('a = [7 / 9]', bytes('9f09ff'))).status).toBe(200);
  expect((await withPart(' {"type":"string"}', bytes('01'))).problem.code).toBe('schema-mismatch');
  expect((await withPart('a = b\nb = [1, }', bytes('01'))).problem).toMatchObject({
    code: 'bad-schema',
    line: 2,
  });
});

test.each([
  ['/validate?schema=reading&rule=raeding', 'bad-request'],
  ['/validate?rule=reading', 'bad-request'],
  ['/validate?schema=cwt-claims&rule=a', 'bad-request'],
  ['/transcode?schema=reading', 'bad-schema'],
])('%s is refused', async (url, code) => {
  expect((await service.post(url, bytes('80'), CBOR)).problem).toMatchObject({ status: 400, code });
});

test('a broken file stops the start', async () => {
  await expect(createApp({ schemas: folderWith({ 'x.cddl': 'a = b' }) })).rejects.toThrow(
    'x.cddl: The name "b"',
  );
});

test('two files that give one name stop the start', async () => {
  const schemas = folderWith({ 'x.cddl': 'a = int', 'x.schema.json': '{}' });
  await expect(createApp({ schemas })).rejects.toThrow(/x\.cddl and .*x\.schema\.json give one name/);
});

test('the command line takes a file', () => {
  const flags = [
    'validate',
    '--from',
    'json',
    '--schema',
    join(schemas, 'reading.cddl'),
    '--rule',
    'reading',
  ];
  const run = (input) => spawnSync(process.execPath, ['dist/cli/main.js', ...flags], { input }).status;
  expect([run('{"n":1}'), run('{"n":-1}')]).toEqual([0, 1]);
});
