import { decode as decodeByCbor2 } from 'cbor2';
import { decode as decodeByCborg, encode } from 'cborg';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { validate } from '../../src/index.js';
import { damaged, jsonValue } from '../support/arbitraries.js';
import { attempt, bytes, failure, fromJson, hexOf, read, toJson } from '../support/codec.js';
import { describeVectors, listVectors, readVector } from '../support/vectors.js';
import { assertProperty, JSON_CASES, OUTCOMES, reachJson, reachOutcome } from '../support/property.js';

/** JSON.parse reads -0 as a float and rounds big integers. This does the same to a decoded value. */
const rounded = (value) =>
  JSON.stringify(value, (_key, item) => (typeof item === 'bigint' ? Number(item) : item));

test('two peers read what JSON.parse reads, and it comes back unchanged', () => {
  assertProperty(
    JSON_CASES,
    fc.property(jsonValue, fc.constantFrom('', ' ', '\t', '    '), (value, indent) => {
      reachJson(value);
      const text = JSON.stringify(value, null, indent);
      const cbor = bytes(fromJson(text));
      expect(decodeByCborg(cbor, { strict: true })).toEqual(JSON.parse(text));
      expect(rounded(decodeByCbor2(cbor))).toBe(JSON.stringify(value));
      expect(toJson(hexOf(cbor))).toBe(JSON.stringify(value));
    }),
  );
});

test('damaged JSON gives a typed error, or what JSON.parse gives', () => {
  const decoder = new TextDecoder('utf-8', { fatal: true });
  assertProperty(
    OUTCOMES,
    fc.property(damaged(jsonValue.map((value) => Buffer.from(JSON.stringify([value])))), (text) => {
      const options = { duplicates: 'keep', charset: 'utf-8' };
      const cbor = attempt(() => fromJson(text, options));
      reachOutcome(cbor !== undefined);
      const parse = () => JSON.parse(decoder.decode(text));
      if (cbor !== undefined) expect(rounded(JSON.parse(toJson(cbor, options)))).toBe(rounded(parse()));
      else if (!['out-of-range', 'invalid-utf8'].includes(failure(() => fromJson(text, options)).code))
        expect(parse).toThrow();
    }),
    { numRuns: 5000 },
  );
});

test('heads of every width land in the right places', () => {
  const list = (length) => Array(length).fill(1);
  const value = [
    list(23),
    [[list(24)], list(255), [list(256), ...list(30)]],
    [],
    list(65_536),
    ...[23, 24, 255, 256, 65_535, 65_536].flatMap((n) => ['x'.repeat(n), '\n'.repeat(n)]),
    Array(5000).fill(1.1),
  ];
  expect(fromJson(JSON.stringify(value))).toBe(hexOf(encode(value)));
});

test.each([2, 31, 32, 33, 34, 200, 5000])('a repeated key is found among %i, wherever it stands', (count) => {
  const keys = Array.from({ length: count }, (_, i) => `key ${i}`);
  const inner = `{${keys.slice(0, 40).map((key) => `"${key}":0`)}}`;
  const object = (names) => `{${names.map((name, i) => `"${name}":${i % 16 === 0 ? inner : 0}`)}}`;
  expect(toJson(fromJson(object(keys)))).toBe(object(keys));
  for (const key of [keys[0], keys[count >> 1], keys.at(-1)]) {
    const error = { code: 'duplicate-key', path: `/${key}` };
    const text = object([...keys, key.replace('k', '\\u006b')]);
    expect(failure(() => fromJson(text))).toMatchObject(error);
    const cbor = fromJson(text, { duplicates: 'keep' });
    expect(failure(() => toJson(cbor))).toMatchObject(error);
    expect(validate(bytes(cbor)).errors).toMatchObject([error]);
  }
});

test.each([
  ['{\n  "a": 1,\n}', 'syntax', 3, 1, /trailing comma/],
  ['[1,\r\n2,]', 'syntax', 2, 3, /trailing comma/],
  ['{"é": 1 // note\n}', 'syntax', 1, 9, /comments/],
  ['1 /* note */', 'syntax', 1, 3, /comments/],
  ["{'a': 1}", 'syntax', 1, 2, /single quotes/],
  ['{a: 1}', 'syntax', 1, 2, /unquoted/],
  ['[“a”]', 'syntax', 1, 2, /typographic/],
  ['[NaN]', 'syntax', 1, 2, /NaN/],
  ['[True]', 'syntax', 1, 2, /true, false/],
  ['[01]', 'syntax', 1, 2, /leading zeros/],
  ['[1.]', 'syntax', 1, 4, /decimal point/],
  ['"a\nb"', 'syntax', 1, 3, /line/],
  ['"\\x"', 'syntax', 1, 3, /backslash/],
  ['[1}', 'syntax', 1, 3, /comma or "]"/],
  ['{"a":1,"a":2,}', 'syntax', 1, 14, /trailing comma/],
  ['{"a": [1', 'truncated', 1, 9, /ends/],
  ['{"a":1}\n{"a":2}', 'trailing-bytes', 2, 1, /NDJSON/],
  ['["\\ud800"]', 'invalid-utf8', 1, 3, /surrogate/],
  [Buffer.from('["café"]', 'latin1'), 'invalid-utf8', 1, 6, /Latin-1/],
  ['[1e400]', 'out-of-range', 1, 2, /too large/],
  ['['.repeat(1025) + ']'.repeat(1025), 'too-deep', 1, 1025, /1024/],
])('fault %# is named and placed', (text, code, line, column, message) => {
  expect(failure(() => fromJson(text))).toMatchObject({
    code,
    line,
    column,
    message: expect.stringMatching(message),
  });
});

describe('text as people save it', () => {
  const text = '{"é€😀": 1}\r\n';
  const utf32 = (string, method) =>
    Buffer.concat(
      [...string].map((char) => {
        const unit = Buffer.alloc(4);
        unit[method](char.codePointAt(0));
        return unit;
      }),
    );
  test.each(['', '\ufeff'])('in any Unicode encoding, with mark %j', (mark) => {
    const saved = mark + text;
    const encodings = [
      Buffer.from(saved),
      Buffer.from(saved, 'utf16le'),
      Buffer.from(saved, 'utf16le').swap16(),
      utf32(saved, 'writeUInt32LE'),
      utf32(saved, 'writeUInt32BE'),
    ];
    for (const encoded of encodings) expect(fromJson(encoded)).toBe('a169c3a9e282acf09f988001');
  });

  test('in a declared charset', () => {
    expect(fromJson(bytes('22 e9 80 22'), { charset: 'windows-1252' })).toBe('65c3a9e282ac');
    expect(failure(() => fromJson(bytes('5b 22 955c 22 5d'))).hint).toContain('charset=');
    expect(failure(() => fromJson('1', { charset: 'klingon' })).code).toBe('unsupported-media-type');
    expect(failure(() => fromJson(bytes('fffe 2200 00d8 2200'))).message).toContain('UTF-16LE');
  });

  test('as lines', () => {
    expect(read('ndjson', '\ufeff1\r\n\r\n  \n{"a":2}')).toBe('8201a1616102');
    expect(failure(() => read('ndjson', '1\n\n{"a":\n2}'))).toMatchObject({
      code: 'syntax',
      line: 3,
      path: '/1',
    });
    expect(read('ndjson', '1\r2\r')).toBe('820102');
    expect(failure(() => read('ndjson', '1 2'))).toMatchObject({ code: 'syntax', column: 3 });
    expect(failure(() => read('ndjson', '1\n[0,1e999]'))).toMatchObject({ line: 2, path: '/1/1' });
    expect(fromJson('{\n}[] 1', { to: 'cbor-seq' })).toBe('a08001');
    expect(failure(() => fromJson('1-2', { seq: true })).code).toBe('syntax');
  });
});

describeVectors('JSONTestSuite', ['json'], () => {
  test('every text that must be accepted converts', () => {
    const files = listVectors('json', '.json');
    expect(files).toHaveLength(95);
    for (const file of files) {
      const text = readVector(file);
      const options = file.includes('duplicated_key') ? { duplicates: 'keep' } : {};
      expect(rounded(JSON.parse(toJson(fromJson(text, options), options))), file).toBe(
        rounded(JSON.parse(text.toString())),
      );
    }
  });
});
