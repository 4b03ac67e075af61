import { expect, test } from 'vitest';
import { bytes } from '../support/codec.js';
import { CBOR, JSON_TYPE, useService } from '../support/service.js';

const service = useService();
const UNTYPED = { 'content-type': 'application/x-www-form-urlencoded' };
const json = async (...request) => JSON.parse((await service.post(...request)).text);

test.each([
  ['skip=2', bytes('1c1c 8101')],
  ['skip=2', '1c1c8101'],
  ['trailing=ignore', bytes('8101 ffff')],
  ['trailing=ignore&to=json', '[1] and more'],
  ['skip=1&trailing=ignore', '00 81 01 ff ff'],
])('with %s, the format of %s is detected', async (query, body) =>
  expect((await service.post(`/transcode?${query}`, body, UNTYPED)).text).toBe('[1]'),
);

test('a header is skipped in detection even if all of the input is printable', async () => {
  expect((await service.post('/transcode?skip=4&to=diag', 'HDR1cabc', UNTYPED)).text.trim()).toBe('"abc"');
});

test('a streamed array without a format is told the formats of an array', async () => {
  expect((await json('/transcode?each=true&stream=true', '[1]', UNTYPED)).detail).toContain(
    'from=json or from=cbor.',
  );
});

test('opened CBOR gives JSON by default, and elements a sequence', async () => {
  expect((await service.post('/transcode?open=true', '"8101"', JSON_TYPE)).text).toBe('[1]');
  expect((await service.post('/transcode?each=true', bytes('820102'), CBOR)).text).toBe('1\n2\n');
  expect((await service.post('/transcode?each=true&stream=true', bytes('820102'), CBOR)).text).toBe('1\n2\n');
});

test('the envelope routes work on the part', async () => {
  expect(
    (await service.post('/envelope/wrap?tags=1&at=/a&each=true&to=hex', '{"a":[1,2]}', JSON_TYPE)).text,
  ).toBe('c101c102');
  expect((await service.post('/envelope/unwrap?at=/0&to=hex', bytes('81c11801'), CBOR)).text).toBe('1801');
});

test('a schema sees opened CBOR as CBOR', async () =>
  expect(await json('/transcode?open=true&schema=cwt-claims', '"a1016161"', JSON_TYPE)).toEqual({
    iss: 'a',
  }));

test('inspect counts offsets from the start of the input', async () =>
  expect(await json('/inspect?skip=1&at=/1', '1c 82 00 81 c1a0', UNTYPED)).toMatchObject({
    from: 'hex',
    diagnostic: '[1({})]',
    items: [{ offset: 3 }, { offset: 4 }, { offset: 5 }],
    error: { offset: 4, path: '/1/0' },
  }));

test('validate streams, and gives no verdict on a path that leads nowhere', async () => {
  expect(await json('/validate?each=true&stream=true', bytes('8200c1a0'), CBOR)).toMatchObject({
    status: 422,
    valid: false,
    path: '/1',
  });
  expect(await json('/validate?each=true&stream=true', bytes('820000'), CBOR)).toMatchObject({ valid: true });
  const missing = await json('/validate?at=/1', bytes('80'), CBOR);
  expect([missing.status, missing.code, missing.valid]).toEqual([422, 'no-such-path', undefined]);
});
