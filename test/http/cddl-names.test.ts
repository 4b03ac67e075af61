import { expect, test } from 'vitest';
import { bytes } from '../support/codec.js';
import { useFolders } from '../support/folders.js';
import { CBOR, JSON_TYPE, useService } from '../support/service.js';

const schemas = useFolders()({
  'box.cddl':
    'box = [head: bstr .cbor {&(alg: 1) => int}, body: bstr]\nid = tstr / bstr\npair = (x: int, y: int)',
});
const service = useService({ schemas });
const BOX = bytes('82 43a10126 4100');

test('transcode names what it writes, and reads it back', async () => {
  const { text } = await service.post('/transcode?schema=box&loss=reject', BOX, CBOR);
  expect(text).toBe('{"head":{"alg":-7},"body":"AA"}');
  expect((await service.post('/transcode?schema=box&to=hex', text, JSON_TYPE)).text).toBe('8243a101264100');
});

test('loss=reject refuses what would come back as another alternative', async () => {
  const { problem } = await service.post('/transcode?schema=box&rule=id&loss=reject', bytes('4100'), CBOR);
  expect(problem.code).toBe('lossy');
});

test.each([
  '/transcode?rule=box',
  '/transcode?exact=true',
  '/transcode?names=all',
  '/inspect?defaults=allow',
  '/inspect?schema=cwt-claims',
])('%s needs CDDL', async (url) => {
  expect((await service.post(url, BOX, CBOR)).problem.code).toBe('bad-request');
});

test('inspect names the items, or says why not', async () => {
  const inspect = async (body) => JSON.parse((await service.post('/inspect?schema=box', body, CBOR)).text);
  expect(await inspect(BOX)).toMatchObject({
    items: [{ offset: 0 }, { member: 'head', embeds: 'cbor' }, { member: 'body' }],
    embeddedMembers: [{ offset: 4, member: 'alg' }],
  });
  expect(await inspect(bytes('01'))).toMatchObject({ valid: true, schemaError: { code: 'schema-mismatch' } });
});

test('exact JSON comes back, and plain JSON warns that it will not', async () => {
  const box = bytes('9f 43a10126 4100 ff');
  const plain = await service.post('/transcode?schema=box', box, CBOR);
  expect(plain.headers['tagwire-warning']).toBe('encoding');
  const { text } = await service.post('/transcode?schema=box&exact=true', box, CBOR);
  const back = await service.post('/transcode?schema=box&exact=true&to=hex', text, JSON_TYPE);
  expect(back.text).toBe('9f43a101264100ff');
});

test('a group takes the body as a sequence, but not as a stream', async () => {
  const post = (url) => service.post(`${url}schema=box&rule=pair`, bytes('01 02'), CBOR);
  expect((await post('/transcode?')).text).toBe('{"x":1,"y":2}');
  expect(JSON.parse((await post('/validate?')).text).valid).toBe(true);
  expect((await post('/transcode?stream=true&to=ndjson&')).problem.code).toBe('bad-request');
});
