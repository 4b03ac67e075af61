import { expect, test } from 'vitest';
import { bytes } from '../support/codec.js';
import { CBOR, JSON_TYPE, useService } from '../support/service.js';

const { post } = useService();
const inspect = async (body, headers = CBOR) => JSON.parse((await post('/inspect', body, headers)).text);

test('the report has notation, ranges, tags and profiles', async () => {
  expect(await inspect(bytes('d9d9f7 d8c8 a1 6161 81f93c00'))).toEqual({
    from: 'cbor',
    size: 12,
    wellFormed: true,
    valid: false,
    error: { code: 'invalid-envelope', detail: expect.stringContaining('dCBOR'), offset: 9, path: '/a/0' },
    recognized: 'Gordian Envelope',
    tags: [
      { tag: 55799, name: 'self-described' },
      { tag: 200, name: 'envelope' },
    ],
    profiles: ['preferred', 'core', 'length-first', 'cde'],
    diagnostic: '55799(200({"a": [1.0]}))',
    items: [
      { offset: 0, end: 12, depth: 0, type: 'tag', path: '', tag: 55799, name: 'self-described' },
      {
        offset: 3,
        end: 12,
        depth: 1,
        type: 'tag',
        path: '',
        tag: 200,
        name: 'envelope',
        encloses: 'gordian',
      },
      { offset: 5, end: 12, depth: 2, type: 'map', path: '' },
      { offset: 6, end: 8, depth: 3, type: 'text' },
      { offset: 8, end: 12, depth: 3, type: 'array', path: '/a' },
      { offset: 9, end: 12, depth: 4, type: 'float', path: '/a/0' },
    ],
    abridged: false,
  });
});

test.each([
  [CBOR, bytes('83 01 61ff 6261')],
  [{}, bytes('83 01 61ff 6261')],
  [{}, '83 01 61ff 6261'],
])('damaged input shows what came before the damage: %#', async (headers, body) => {
  expect(await inspect(body, headers)).toMatchObject({
    wellFormed: false,
    diagnostic: `[1, "" + h'ff'`,
    items: [{ offset: 0 }, { offset: 1, end: 2 }, { offset: 2, end: 4 }],
    profiles: [],
    error: { code: 'truncated', offset: 4, path: '/2' },
  });
});

test('damaged text has its place, and a huge item an abridged report', async () => {
  expect((await inspect('[1,]', JSON_TYPE)).error).toMatchObject({ code: 'syntax', column: 4 });
  const { items, abridged, diagnostic } = await inspect(
    Buffer.concat([bytes('9a00080000'), Buffer.alloc(0x80000, 0xf7)]),
  );
  expect([items.length, items[0].end, abridged, diagnostic.length]).toEqual([
    10_000,
    0x80005,
    true,
    4 * 2 ** 20,
  ]);
});

test('the lossless formats and the profiles are reached by media type and option', async () => {
  expect((await post('/transcode', "{1: 'a'}", { 'content-type': 'application/cbor-diagnostic' })).hex).toBe(
    'a1014161',
  );
  expect(
    (await post('/transcode', bytes('4101'), { ...CBOR, accept: 'application/vnd.tagwire.typed+json' })).text,
  ).toBe('{"$bytes":"AQ"}');
  expect((await post('/transcode?profile=dcbor', '[42.0,-0.0,1.5]', JSON_TYPE)).hex).toBe('83182a00f93e00');
  expect((await post('/validate?profile=core', bytes('82011801'), CBOR)).problem).toMatchObject({
    status: 422,
    code: 'profile-violation',
    offset: 2,
    path: '/1',
    wellFormed: true,
  });
});
