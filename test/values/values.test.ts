import { isDeepStrictEqual } from 'node:util';
import { runInNewContext } from 'node:vm';
import * as cborg from 'cborg';
import * as cborX from 'cbor-x';
import * as cbor2 from 'cbor2';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  CborCodec,
  decode,
  encode,
  encodeInto,
  SimpleValue,
  TaggedValue,
  validate,
} from '../../src/index.js';
import { jsonValue } from '../support/arbitraries.js';
import { bytes, failure, hexOf, read } from '../support/codec.js';
import { assertProperty, JSON_CASES, reach, reachJson } from '../support/property.js';

const fromDiag = (text, options?) => decode(bytes(read('diag', text, { duplicates: 'keep' })), options);

// RFC 8949, appendix A; RFC 8746; and the registrations of tags 258 and 259.
const BOTH_WAYS = [
  [0, '00'],
  [24, '1818'],
  [1e6, '1a000f4240'],
  [1e12, '1b000000e8d4a51000'],
  [2n ** 64n - 1n, '1bffffffffffffffff'],
  [2n ** 64n, 'c249010000000000000000'],
  [-(2n ** 64n), '3bffffffffffffffff'],
  [-(2n ** 64n) - 1n, 'c349010000000000000000'],
  [-1000, '3903e7'],
  [-0, 'f98000'],
  [1.5, 'f93e00'],
  [1.1, 'fb3ff199999999999a'],
  [3.4028234663852886e38, 'fa7f7fffff'],
  [1e300, 'fb7e37e43c8800759c'],
  [5.960464477539063e-8, 'f90001'],
  [Infinity, 'f97c00'],
  [NaN, 'f97e00'],
  [true, 'f5'],
  [null, 'f6'],
  [undefined, 'f7'],
  [new SimpleValue(16), 'f0'],
  [new SimpleValue(255), 'f8ff'],
  [new Date(1363896240000), 'c11a514b67b0'],
  [new Date(1363896240500), 'c1fb41d452d9ec200000'],
  [new TaggedValue(23, Uint8Array.of(1, 2, 3, 4)), 'd74401020304'],
  ['', '60'],
  ['\u00fc', '62c3bc'],
  ['\u{10151}', '64f0908591'],
  [[1, [2, 3]], '8201820203'],
  [{ a: 1, b: [2, 3] }, 'a26161016162820203'],
  [
    new Map([
      [1, 2],
      [3, 4],
    ]),
    'a201020304',
  ],
  [new Map([['a', 1]]), 'd90103a1616101'],
  [new Set([1, 2]), 'd90102820102'],
  [Uint16Array.of(1, 2), 'd8454401000200'],
  [Float32Array.of(1), 'd855440000803f'],
  [Int8Array.of(-1), 'd84841ff'],
  [new TaggedValue(2n ** 64n - 1n, 0), 'dbffffffffffffffff00'],
  [5n, 'c24105'],
  [0n, 'c240'],
  [-1n, 'c340'],
];

test.each(BOTH_WAYS)('%o is %s', (value, hex) => {
  expect(hexOf(encode(value))).toBe(hex);
  expect(decode(bytes(hex))).toStrictEqual(value);
});

test.each([
  ['0("2013-03-21T20:04:00.5+01:00")', new Date('2013-03-21T19:04:00.500Z')],
  ['55799([_ (_ "a", "b"), (_ h\'01\', h\'02\'), {_ "k": 1_3}])', ['ab', Uint8Array.of(1, 2), { k: 1 }]],
  [
    '[9007199254740991, 9007199254740992, -9007199254740991, -9007199254740992]',
    [2 ** 53 - 1, 2n ** 53n, 1 - 2 ** 53, -(2n ** 53n)],
  ],
  ["65(h'00010002')", Uint16Array.of(1, 2)],
  ["64(h'01')", Uint8Array.of(1)],
  ['32("http://www.example.com/")', new URL('http://www.example.com')],
  ['32("../relative")', new TaggedValue(32, '../relative')],
  ['1(1e20)', new TaggedValue(1, 1e20)],
  ["65(h'01')", new TaggedValue(65, Uint8Array.of(1))],
  ['256(["abc", 25(0)])', ['abc', 'abc']],
])('%s is read', (text, value) => expect(fromDiag(text)).toStrictEqual(value));

test('a map keeps its order when a later key makes it a Map', () =>
  expect([...fromDiag('{"b": [1], "7": {"x": 1}, 1: 2, "a": 3}').keys()]).toEqual(['b', '7', 1, 'a']));

const anyValue = fc.letrec((tie) => {
  const key = fc.oneof(fc.string({ unit: 'grapheme' }), fc.integer());
  const items = fc.array(tie('value'), { maxLength: 4 });
  return {
    value: fc.oneof(
      { depthSize: 'small' },
      fc.oneof(
        fc.double(),
        fc.maxSafeInteger(),
        fc.bigInt(),
        fc.bigInt(-99n, 99n),
        fc.string({ unit: 'binary', size: 'medium' }),
        fc.string({ maxLength: 5000, size: 'max' }),
        fc.constantFrom(null, undefined, true),
        fc.date({ noInvalidDate: true }),
        fc.uint8Array(),
        fc.int16Array(),
        fc.float64Array(),
        fc.bigUint64Array(),
        fc.uint8ClampedArray(),
        fc.webUrl().map((url) => new URL(url)),
      ),
      items,
      fc.dictionary(fc.string({ maxLength: 70, size: 'max', unit: 'grapheme' }), tie('value'), {
        maxKeys: 4,
        noNullPrototype: true,
      }),
      fc.dictionary(
        fc.constantFrom('a', 'ab', 'abc', 'abcd', 'b', '__proto__', 'constructor'),
        tie('value'),
        { noNullPrototype: true },
      ),
      fc.array(fc.tuple(key, tie('value')), { maxLength: 4 }).map((entries) => new Map(entries)),
      fc.array(key).map((members) => new Set(members)),
      tie('value').map((value) => new TaggedValue(1000, value)),
    ),
  };
}).value;

test('any value comes back as it went, by way of valid CBOR', () =>
  assertProperty(
    ['Map', 'Set', 'Date', 'URL', 'TaggedValue', 'BigInt', 'Float64Array', 'Object', 'Array'],
    fc.property(anyValue, (value) => {
      reach(
        value instanceof Object || typeof value === 'bigint'
          ? Object.getPrototypeOf(value).constructor.name
          : false,
      );
      const encoded = encode(value);
      expect(isDeepStrictEqual(decode(encoded), value)).toBe(true);
      expect(validate(encoded).errors.filter(({ message }) => !message.includes('URI'))).toEqual([]);
    }),
    { numRuns: 500 },
  ));

describe('other libraries', () => {
  const RICH = {
    at: new Date(1700000000123),
    map: new Map([[1, 'a']]),
    set: new Set(['b']),
    big: 2n ** 70n,
    none: undefined,
  };

  test('read what it writes, and it reads what they write', () =>
    assertProperty(
      JSON_CASES,
      fc.property(jsonValue, (json) => {
        const value = JSON.parse(JSON.stringify(json), (name, member) =>
          name === '__proto__' ? undefined : member,
        );
        reachJson(value);
        for (const peer of [cborg, cbor2, cborX]) expect(decode(peer.encode(value))).toEqual(value);
        expect(cborg.decode(encode(value))).toEqual(value);
        expect(cbor2.decode(encode(value))).toEqual(value);
        expect(new cborX.Decoder({ mapsAsObjects: true, int64AsNumber: true }).decode(encode(value))).toEqual(
          value,
        );
      }),
    ));

  test.each(Object.entries({ cbor2, cborX }))("agree on JavaScript's own types: %s", (name, peer) => {
    const value = { ...RICH, floats: Float32Array.of(1.5), bytes: Uint8Array.of(1) };
    expect(decode(peer.encode(value))).toEqual(value);
    // cbor-x makes an object of any map without a tag.
    expect(peer.decode(encode(value))).toEqual(name === 'cborX' ? { ...value, map: { 1: 'a' } } : value);
  });

  test("cbor-x's records are expanded", () => {
    const rows = [
      { a: 1, b: 2 },
      { a: 3, b: 4 },
    ];
    expect(decode(new cborX.Encoder().encode(rows))).toEqual(rows);
  });
});

describe('safety', () => {
  test.each([
    ['{"x": [{"a": 1, "a": 2}]}', 'duplicate-key', '/x/0/a'],
    ['[{[1]: 0, [1]: 0}]', 'duplicate-key', '/0'],
    ['{1: 0, 1.0: 0}', 'key-collision', '/1'],
    ['258([1, 1])', 'key-collision', '/1'],
  ])('%s is refused', (text, code, path) =>
    expect(failure(() => fromDiag(text))).toMatchObject({ code, path }),
  );

  test('a repeat is found also after the same keys have been seen without one', () => {
    fromDiag('[{"a": 1, "b": 2, "c": 3}, {"b": 1, "a": 2}, "padding"]');
    expect(failure(() => fromDiag('[{"a": 1, "b": 2, "a": 3}, "padding"]')).code).toBe('duplicate-key');
  });

  test.each(['8161ff', `817828${'61'.repeat(39)}ff`, '8163eda080'])('%s is not text', (hex) =>
    expect(failure(() => decode(bytes(hex)))).toMatchObject({ code: 'invalid-utf8', path: '/0' }),
  );

  test('__proto__ is an ordinary key', () => {
    for (const value of fromDiag('[{"__proto__": {"x": 1}}, {"__proto__": {"x": 1}}]'))
      expect([Object.keys(value), Object.getPrototypeOf(value)]).toEqual([['__proto__'], Object.prototype]);
  });

  test('a cycle is refused where it closes, and a shared value is not', () => {
    const root = { list: [0] };
    root.list.push(new Map([['up', root]]));
    expect(failure(() => encode({ root }))).toMatchObject({
      code: 'too-deep',
      message: 'The value contains itself.',
      path: '/root/list/1/up',
    });
    const shared = [];
    let deep = [shared, shared];
    for (let level = 0; level < 100; level++) deep = [shared, deep, shared];
    expect(decode(encode(deep))).toEqual(deep);
  });

  test('depth has a limit, also one that is past the call stack', () => {
    expect(failure(() => encode({ a: [[1]] }, { limits: { maxDepth: 2 } }))).toMatchObject({
      code: 'too-deep',
      path: '/a/0',
    });
    expect(failure(() => fromDiag('{"a": [[1]]}', { limits: { maxDepth: 2 } }))).toMatchObject({
      code: 'too-deep',
      path: '/a/0',
    });
    expect(failure(() => decode(Buffer.alloc(1e6, 0x81), { limits: { maxDepth: 1e7 } })).code).toBe(
      'too-deep',
    );
  });

  test.each([
    [{ a: ['\ud800'] }, 'invalid-utf8', '/a/0'],
    [{ a: () => 0 }, 'wrong-kind', '/a'],
    [[/a/], 'wrong-kind', '/0'],
    [[new Date(NaN)], 'wrong-kind', '/0'],
    [
      new Map([
        [[1], 0],
        [[1], 0],
      ]),
      'duplicate-key',
      '',
    ],
  ])('%o cannot be written', (value, code, path) =>
    expect(failure(() => encode(value))).toMatchObject({ code, path }),
  );

  test('the result shares no memory with the input', () => {
    const input = bytes('4101');
    const value = decode(input);
    input.fill(0);
    expect(value).toStrictEqual(Uint8Array.of(1));
  });

  test('objects of another realm, or without a prototype, are plain', () =>
    expect(hexOf(encode([runInNewContext('({ a: [1] })'), Object.create(null)]))).toBe('82a161618101a0'));
});

describe('options', () => {
  class Point {
    constructor(
      readonly x,
      readonly y,
    ) {}
  }
  const point = {
    tag: 40_100,
    type: Point,
    encode: ({ x, y }) => [x, y],
    decode: ([x, y]) => new Point(x, y),
  };

  test('tags belong to their codec', () => {
    const codec = new CborCodec({ tags: [point] });
    expect(hexOf(codec.encode([new Point(1, 2)]))).toBe('81d99ca4820102');
    expect(codec.decodeSequence(bytes('d99ca4820102 00'))).toStrictEqual([new Point(1, 2), 0]);
    expect(decode(bytes('d99ca4820102'))).toStrictEqual(new TaggedValue(40_100, [1, 2]));
    expect(failure(() => encode(new Point(1, 2))).message).toBe('An instance of Point has no CBOR form.');
  });

  test('a profile is written, and required', () => {
    expect(hexOf(encode({ b: 1n, a: 2 }, { profile: 'core' }))).toBe('a2616102616201');
    expect(failure(() => decode(bytes('811801'), { profile: 'core' }))).toMatchObject({
      code: 'profile-violation',
      path: '/0',
    });
    expect(failure(() => encode([undefined], { profile: 'dcbor' }))).toMatchObject({
      code: 'profile-violation',
      path: '/0',
    });
  });

  test("the caller's buffer gets all of it or nothing", () => {
    const target = new Uint8Array(4);
    expect(() => encodeInto(target, 2, [1, 2])).toThrow(expect.objectContaining({ needed: 3 }));
    expect([encodeInto(target, 1, [1, 2]), hexOf(target)]).toEqual([3, '00820102']);
  });

  test.each([{ profil: 'core' }, { profile: 'none' }, { tags: [{ tag: 1, type: Point }] }])(
    '%o is refused',
    (options) => expect(failure(() => new CborCodec(options)).code).toBe('bad-request'),
  );
});

test.each([
  ['Map', (shared) => new Map([['a', shared]])],
  ['Set', (shared) => new Set([shared])],
])('an object that is also in a %s is no cycle, at any depth', (_, collect) => {
  const shared = {};
  let value: unknown = [[shared], collect(shared)];
  for (let depth = 0; depth < 40; depth++) {
    expect(decode(encode(value))).toEqual(value);
    value = [value];
  }
});

test('the tag of a bignum counts as a level when it is written, as when it is read', () => {
  const options = { limits: { maxDepth: 1 } };
  for (const value of [2n ** 64n, -(2n ** 64n) - 1n])
    expect(failure(() => encode([value], options))).toMatchObject({ code: 'too-deep', path: '/0' });
  const widest = [2n ** 64n - 1n, -(2n ** 64n)];
  expect(decode(encode(widest, options), options)).toEqual(widest);
});

test('an error of a decode within a tag is placed at that tag', () => {
  const tags = [{ tag: 24, decode: (content) => decode(content) }];
  expect(failure(() => decode(bytes('830102d81845a201010102'), { tags }))).toMatchObject({
    code: 'duplicate-key',
    offset: 3,
    path: '/2',
  });
});
