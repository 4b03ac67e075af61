import { encode } from 'cborg';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { transcode, validate } from '../../src/index.js';
import { cborItem, damaged, jsonValue } from '../support/arbitraries.js';
import { attempt, bytes, failure, hexOf, toJson } from '../support/codec.js';
import { assertProperty, JSON_CASES, reach, reachJson } from '../support/property.js';

const peerCbor = (value) => encode(value, { mapSorter: () => 0 });

test.each([
  ['a2 04 420102 01 26', '{"4":"AQI","1":-7}', 'bytes,keys'],
  ['83 42fbff d642fbff d742fbff', '["-_8","+/8=","FBFF"]', 'bytes'],
  ['82 d7 82 41ab d541ab 41ab', '[["AB","qw"],"qw"]', 'bytes,tags'],
  ['d5 01', '1', 'tags'],
  ['84 f7 f97e00 f0 f9fc00', '[null,null,null,null]', 'values'],
  ['d8c8 82 d8c9 6141 a1 d8c9 616b c100', '["A",{"k":0}]', 'tags'],
  ['83 c34101 c240 c25f41014100ff', '[-2,0,256]', ''],
  ['c2 6161', '"a"', 'tags'],
  ['bf 6161 9f 7f61786179ff 5f41014102ff 9fff bfff ff ff', '{"a":["xy","AQI",[],{}]}', 'bytes'],
  ['a1 695f5f70726f746f5f5f 01', '{"__proto__":1}', ''],
  [
    'a4 41fb 00 d741fb 01 3bffffffffffffffff 02 c249010000000000000000 03',
    '{"-w":0,"FB":1,"-18446744073709551616":2,"18446744073709551616":3}',
    'keys',
  ],
  [
    'a4 f5 00 fa3fc00000 01 9f016161ff 02 a101c14100 03',
    `{"true":0,"1.5":1,"[1, \\"a\\"]":2,"{1: 1(h'00')}":3}`,
    'keys',
  ],
  ['a1 41ff 82 c1f7 41ff', '{"_w":[null,"_w"]}', 'bytes,tags,keys,values'],
])('%s gives %s', (hex, json, losses) => {
  const result = transcode(bytes(hex), { from: 'cbor', to: 'json' });
  expect(Buffer.from(result.bytes).toString()).toBe(json);
  expect(result.losses.join()).toBe(losses);
  if (losses === '') expect(toJson(hex, { loss: 'reject' })).toBe(json);
  else expect(failure(() => toJson(hex, { loss: 'reject' })).code).toBe('lossy');
});

test.each(['a2 01 00 6131 00', 'a2 c16161 00 6161 00', 'a2 4100 00 624141 00', 'a2 f5 00 6474727565 00'])(
  '%s collides, even if duplicates are kept',
  (hex) => {
    expect(failure(() => toJson(hex)).code).toBe('key-collision');
    expect(failure(() => toJson(hex, { duplicates: 'keep' })).code).toBe('key-collision');
  },
);

test('equal keys can be kept', () => {
  expect(toJson('a3 01 00 1801 01 01 02', { duplicates: 'keep' })).toBe('{"1":0,"1":1,"1":2}');
});

test('byte strings are spelled as Buffer spells them', () => {
  assertProperty(
    [0, 1, 2].map((rest) => `${rest} bytes over`),
    fc.property(
      fc.uint8Array({ maxLength: 60, size: 'max' }),
      fc.constantFrom('base64url', 'base64', 'hex'),
      (data, encoding) => {
        reach(encoding !== 'hex' && `${data.length % 3} bytes over`);
        expect(toJson(hexOf(encode(data)), { bytes: encoding })).toBe(
          `"${Buffer.from(data).toString(encoding)}"`,
        );
      },
    ),
  );
});

test("a peer's CBOR gives what JSON.stringify gives", () => {
  assertProperty(
    JSON_CASES,
    fc.property(jsonValue, (value) => {
      reachJson(value);
      expect(toJson(hexOf(peerCbor(value)))).toBe(JSON.stringify(value));
      expect(toJson(hexOf(peerCbor(value)), { pretty: true })).toBe(JSON.stringify(value, null, 2));
    }),
  );
});

test('an answer many times the size of its input is whole', () => {
  const value = [Array(9000).fill(false), '\0'.repeat(9000), { ['\n'.repeat(9000)]: 1 }];
  expect(toJson(hexOf(peerCbor(value)))).toBe(JSON.stringify(value));
});

test('indentation stops growing with depth', () => {
  const pretty = toJson(`${'81'.repeat(1000)}00`, { pretty: true });
  expect(pretty.replace(/\s/g, '')).toBe(`${'['.repeat(1000)}0${']'.repeat(1000)}`);
  expect(pretty.length).toBeLessThan(4000);
});

test('the fast path and the checker agree on every item, whole or damaged', () => {
  const item = cborItem.map(bytes);
  assertProperty(
    ['valid', 'truncated', 'malformed', 'invalid-utf8', 'duplicate-key'],
    fc.property(fc.oneof(item, damaged(item)), (input) => {
      const error = validate(input, { expand: false }).errors.find(({ code }) => code !== 'invalid-tag');
      reach(error?.code ?? 'valid');
      const convert = () => toJson(hexOf(input), { expand: false });
      const json = attempt(convert);
      if (json === undefined) expect(failure(convert).code).toBe(error?.code ?? 'key-collision');
      else expect([error, typeof JSON.parse(json)]).toEqual([undefined, expect.any(String)]);
    }),
    { numRuns: 5000 },
  );
});
