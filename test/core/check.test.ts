import { decode } from 'cbor2';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { validate } from '../../src/index.js';
import { bytes, failure, hexOf, toJson, write } from '../support/codec.js';
import { describeVectors, listVectors, readVector } from '../support/vectors.js';
import { assertProperty, reach } from '../support/property.js';

const codes = (hex) => validate(bytes(hex)).errors.map(({ code }) => code);
const textItem = (text) =>
  `78${Buffer.byteLength(text).toString(16).padStart(2, '0')}${hexOf(Buffer.from(text))}`;

describe('items that are not well-formed (RFC 8949 appendix F)', () => {
  const rows = {
    truncated:
      '18 19 1a 1b 1901 1a0102 1b01020304050607 38 58 78 98 9a01ff00 b8 d8 f8 f900 fa0000 fb000000 41 61 5affffffff00 5bffffffffffffffff010203 7affffffff00 7b7fffffffffffffff010203 81 818181818181818181 8200 a1 a20102 a100 a2000000 c0 5f4100 7f6100 9f 9f0102 bf bf01020102 819f 9f8000 9f9f9f9f9fffffffff 9f819f819f9fffffff',
    malformed:
      '1c 1d 1e 3c 3d 3e 5c 5d 5e 7c 7d 7e 9c 9d 9e bc bd be dc dd de fc fd fe f800 f801 f818 f81f 5f00ff 5f21ff 5f6100ff 5f80ff 5fa0ff 5fc000ff 5fe0ff 7f4100ff 5f5f4100ffff 7f7f6100ffff ff 81ff 8200ff a1ff a1ff00 a100ff a20000ff 9f81ff 9f829f819f9fffffffff bf00ff bf000000ff 1f 3f df',
  };
  test.each(Object.entries(rows))('%s', (code, items) => {
    for (const hex of items.split(' ')) {
      const { wellFormed, errors } = validate(bytes(hex));
      expect([wellFormed, errors[0].code], hex).toEqual([false, code]);
      expect(failure(() => toJson(hex)).code, hex).toBe(code);
    }
  });
});

test.each([
  ['83 01 6261', 'truncated', 2, '/1'],
  ['a1 6161 82 01', 'truncated', 3, '/a'],
  ['a1 6161 82 80 1c', 'malformed', 5, '/a/1'],
  ['82 00 5f 4100 00 ff', 'malformed', 5, '/1'],
  ['a1 63612f7e 61ff', 'invalid-utf8', 5, '/a~1~0'],
  ['81 a1 61ff 00', 'invalid-utf8', 2, '/0'],
  ['a1 20 a2 01 00 01 00', 'duplicate-key', 5, '/-1/1'],
  ['a1 8101 d8c8 9f 00 61ff ff', 'invalid-utf8', 7, '/[1]/1'],
  ['82 61ff 1c', 'malformed', 3, '/1'],
  ['7f 61c3 61a9 ff', 'invalid-utf8', 0, ''],
])('%s is %s at byte %i, path "%s"', (hex, code, offset, path) => {
  expect(failure(() => toJson(hex))).toMatchObject({ code, offset, path });
  expect(failure(() => write('hex', hex))).toMatchObject({ code, offset, path });
});

describe('key equivalence (RFC 8949 section 5.6.1)', () => {
  test.each([
    ['01', '1b0000000000000001'],
    ['6161', '7f606161ff'],
    ['6161', '780161'],
    ['4101', '5f4101ff'],
    ['f93e00', 'fb3ff8000000000000'],
    ['f90000', 'f98000'],
    ['f97e00', 'fbfff8000000000000'],
    ['820102', '9f180102ff'],
    ['a2 0102 0304', 'bf 0304 0102 ff'],
    ['81 a2 01a2 0506 0708 0304', '81 a2 0304 01a2 0708 0506'],
    ['c101', 'd80101'],
  ])('%s equals %s', (first, second) => {
    const map = `a2 ${first} 00 ${second} 00`;
    expect(codes(map)).toEqual(['duplicate-key']);
    expect(failure(() => toJson(map)).code).toBe('duplicate-key');
  });

  test.each([
    ['01', 'f93c00'],
    ['01', 'c24101'],
    ['02', 'e2'],
    ['6161', '4161'],
    ['80', 'a0'],
    ['f97e00', 'f97e01'],
    ['c101', '01'],
    ['82 8101 02', '81 820102'],
    ['a2 0102 0304', 'a2 0104 0302'],
    ['1b0020000000000000', '1b0020000000000001'],
  ])('%s differs from %s', (first, second) => {
    expect(codes(`a2 ${first} 00 ${second} 00`)).toEqual([]);
  });
});

test('UTF-8 is judged as TextDecoder judges it', () => {
  const byte = fc.constantFrom(
    0x41,
    0x7f,
    0x80,
    0x8f,
    0x90,
    0x9f,
    0xa0,
    0xbf,
    0xc0,
    0xc1,
    0xc2,
    0xdf,
    0xe0,
    0xed,
    0xef,
    0xf0,
    0xf4,
    0xf5,
  );
  const decoder = new TextDecoder('utf-8', { ignoreBOM: true });
  assertProperty(
    ['valid', 'invalid'],
    fc.property(fc.array(byte, { maxLength: 4 }), fc.constantFrom(0, 1, 5, 300), (tail, padding) => {
      const text = Buffer.concat([Buffer.alloc(padding, 'a'), Buffer.from(tail)]);
      const hex = `79${text.length.toString(16).padStart(4, '0')}${hexOf(text)}`;
      const isValid = Buffer.from(decoder.decode(text)).equals(text);
      reach(isValid ? tail.some((each) => each > 0x7f) && 'valid' : 'invalid');
      expect(codes(hex)).toEqual(isValid ? [] : ['invalid-utf8']);
      if (!isValid) expect(failure(() => toJson(hex)).code).toBe('invalid-utf8');
    }),
    { numRuns: 10_000 },
  );
});

describe('the content of tags', () => {
  const under = (tag, ...texts) => texts.map((text) => tag + textItem(text));
  test.each([
    ...under(
      'c0',
      '2013-03-21T20:04:00Z',
      '1985-04-12T23:20:50.52Z',
      '1990-12-31T15:59:60-08:00',
      '0000-02-29T00:00:00Z',
    ),
    ...under(
      'd820',
      'http://www.example.com',
      '',
      '../a?b#c',
      'ldap://[2001:db8::7]/c=GB?one',
      'urn:a:b',
      '//u:p@h:80/%20',
    ),
    ...under('d821', '', '-_8'),
    ...under('d822', '+/8='),
    ...under('d903ec', '1940-10-09'),
    ...[
      'c120',
      'c1f93e00',
      'c240',
      'c35f4100ff',
      'c48221196ab3',
      'c59f20c24101ff',
      'd501',
      'd6a0',
      'd7f6',
      'd9d9f7a0',
    ],
    ...['d8184101', 'd8184261ff', `d82550${'00'.repeat(16)}`, 'd8643929b3', 'd901028301f93c008101'],
  ])('%s is valid', (hex) => {
    expect(codes(hex)).toEqual([]);
  });

  test.each([
    ...under(
      'c0',
      'yesterday',
      '2013-03-21t20:04:00z',
      '2013-02-29T00:00:00Z',
      '2013-03-21T24:00:00Z',
      '2013-03-21T20:04:60Z',
      '2013-03-21T20:04:00',
      '2013-03-21T20:04:00Z\n',
    ),
    ...under('d820', 'a b', 'http://h/%2', 'http://[::g]/', '1a:b', 'http://h:p/', 'é', 'a#b#c'),
    ...under('d821', 'AQ==', '+/8', 'A', 'AB'),
    ...under('d822', 'AQ', '-_8=', 'AR=='),
    ...under('d903ec', '1940-13-09', '1940-10-09T00:00:00Z'),
    ...[
      'c001',
      'c16161',
      'c1c24101',
      'c201',
      'c360',
      'c48101',
      'c483010101',
      'c482c2410101',
      'c58201f93c00',
      'd81801',
      'd81840',
      'd818420101',
      'd8184181',
    ],
    ...['d8254100', 'd864f93c00', 'd90102a0', 'd9010282011801', '81d90102828101 9f01ff'],
  ])('%s is invalid', (hex) => {
    expect(validate(bytes(hex))).toMatchObject({ wellFormed: true, errors: [{ code: 'invalid-tag' }] });
  });
});

test('every fault is listed, up to 100, and one that stops the reading comes first', () => {
  const { errors, wellFormed } = validate(bytes('84 61ff c1a0 a201000100 1c'));
  expect(wellFormed).toBe(false);
  expect(errors.map(({ code, path }) => `${code} ${path}`)).toEqual([
    'malformed /3',
    'invalid-utf8 /0',
    'invalid-tag /1',
    'duplicate-key /2/1',
  ]);
  expect(codes(`98c8${'61ff'.repeat(200)}`)).toHaveLength(100);
});

test.each(['81', 'd8c8', 'a100'])(
  'nesting of %s stops just past the limit, and never at the call stack',
  (level) => {
    expect(codes(`${level.repeat(1024)}00`)).toEqual([]);
    expect(toJson(`${level.repeat(1024)}00`)).toContain('0');
    expect(failure(() => toJson(`${level.repeat(1025)}00`))).toMatchObject({
      code: 'too-deep',
      offset: 512 * level.length,
    });
    expect(toJson(`${level.repeat(200_000)}00`, { limits: { maxDepth: 200_000 } })).toContain('0');
  },
);

describeVectors('the vectors of the CBOR working group', ['cbor-wg'], () => {
  test('each gets its verdict', () => {
    const files = listVectors('cbor-wg', '.cbor');
    expect(files).toHaveLength(12);
    for (const file of files) {
      const suite = decode(readVector(file), { maxDepth: 4000 });
      for (const row of suite.tests) {
        const hex = hexOf(row.encoded);
        const mustFail = row.fail ?? suite.fail ?? false;
        expect(validate(bytes(hex)).valid, hex).toBe(!mustFail);
        if (!mustFail) expect(write('hex', hex)).toBe(hex);
      }
    }
  });
});
