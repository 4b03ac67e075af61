// Plain values, elements and `Type.Unknown()` take the same values, from any realm, and the same profiles.
import { runInNewContext } from 'node:vm';
import * as cborg from 'cborg';
import { describe, expect, test } from 'vitest';
import { Cbor, CborWriter, decode, decodeFirst, encode, SimpleValue, TaggedValue } from '../../src/index.js';
import * as serial from '../../src/serial/index.js';
import { bytes, failure, hexOf, read } from '../support/codec.js';

const { Serial, SERIALIZER, Type } = serial;

const StopSchema = Serial.Convert(Type.Integer({ 'x-cbor': { tags: [1001] } }), {
  encode: ({ code }) => code,
  decode: (code) => new Stop(code),
});
class Stop {
  constructor(readonly code) {}
  get [SERIALIZER]() {
    return StopSchema;
  }
}

const ANY = Type.Unknown();
const WRITERS = {
  encode: (value, options?) => encode(value, { typeTags: false, ...options }),
  'Cbor.from': (value, options?) => Cbor.from(value).encode(options),
  'Type.Unknown()': (value, options = {}) =>
    serial.encode(ANY, value, serial.withOptions(serial.cbor, options)),
};

const foreign = (code) => runInNewContext(code);

describe.each(Object.entries(WRITERS))('%s', (_name, write) => {
  test.each([
    ['2.0', Cbor.float(2)],
    ['1000({1: 2})', Cbor.map([[1, 2]]).withTags(1000)],
    ['258([1, 2.0])', new Set([1, Cbor.float(2)])],
    ['32("http://a.example/")', new URL('http://a.example')],
    ['1000([2.0])', new TaggedValue(1000, [Cbor.float(2)])],
    ['simple(16)', new SimpleValue(16)],
    [`85(h'0000803f')`, Float32Array.of(1)],
    [`h'01'`, Uint8Array.of(1).buffer],
    ['1(1.5)', new Date(1500)],
    ['{"a": 5}', new Map([['a', 5n]])],
    ['1001(2)', new Stop(2)],
    ['258([1001(2)])', new Set([new Stop(2)])],
    ['1(1)', foreign('new Date(1000)')],
    ['{1: [2], "a": {"b": 3}}', foreign('new Map([[1, [2]], ["a", { b: 3 }]])')],
    ['258([1])', foreign('new Set([1])')],
    [
      `[h'01', h'02', h'03']`,
      foreign('[Uint8Array.of(1), Uint8Array.of(2).buffer, new DataView(Uint8Array.of(3).buffer)]'),
    ],
  ])('writes %s, alone and within other values', (diag, value) => {
    expect(hexOf(write(value))).toBe(read('diag', diag));
    expect(hexOf(write({ a: [new Map([[1, value]])] }))).toBe(read('diag', `{"a": [{1: ${diag}}]}`));
  });

  test('refuses a class without a form, and keys that are written alike', () => {
    expect(failure(() => write([new WeakMap()])).code).toMatch(/^(wrong-kind|schema-mismatch)$/);
    for (const twin of [1n, Cbor.integer(1)])
      expect(
        failure(() =>
          write(
            new Map([
              [1, 0],
              [twin, 0],
            ]),
          ),
        ).code,
      ).toBe('duplicate-key');
    expect(failure(() => write([new Stop('two')])).code).toBe('schema-mismatch');
  });

  test('writes a profile, also within elements', () => {
    const value = {
      bb: Cbor.map([
        ['z', Cbor.float(1.5)],
        ['a', 5n],
      ]),
      c: new Map([['y', 1]]),
    };
    const plain = { bb: { z: 1.5, a: 5 }, c: { y: 1 } };
    expect(hexOf(write(value, { profile: 'dag-cbor' }))).toBe(hexOf(cborg.encode(plain, { float64: true })));
    expect(failure(() => write({ a: [new Stop(1)] }, { profile: 'ctap2' }))).toMatchObject({
      code: 'profile-violation',
      path: '/a/0',
    });
  });
});

test.each([
  ['decode', (input, options) => decode(input, options)],
  ['decodeFirst', (input, options) => decodeFirst(input, options)],
  ['Cbor.decode', (input, options) => Cbor.decode(input, options)],
  ['Cbor.decodeSequence', (input, options) => Cbor.decodeSequence(input, options)],
  ['serial', (input, options) => serial.decode(ANY, input, serial.withOptions(serial.cbor, options))],
  [
    'prepare',
    (input, options) => serial.prepare(ANY, serial.withOptions(serial.cbor, options)).decode(input),
  ],
])('%s requires a profile', (_name, readWith) => {
  expect(readWith(bytes('a2 6161 01 6162 02'), { profile: 'core' })).toBeDefined();
  for (const hex of ['a2 6162 02 6161 01', '81 1801', '9f ff'])
    expect(failure(() => readWith(bytes(hex), { profile: 'core' })).code).toBe('profile-violation');
  expect(failure(() => readWith(bytes('82 01'), { profile: 'core' })).code).toBe('truncated');
});

test('a profile has the last word over a fixed layout, and is refused for JSON', () => {
  const Wide = Type.Object({ b: Type.Integer({ 'x-cbor': { width: 32 } }), a: Type.Boolean() });
  const core = serial.prepare(Wide, serial.withOptions(serial.cbor, { profile: 'core' }));
  const target = new Uint8Array(16);
  expect(hexOf(target.subarray(0, core.encodeInto(target, 0, { b: 1, a: true })))).toBe('a26161f5616201');
  expect(core.decode(target, 0, 7)).toEqual({ b: 1, a: true });
  expect(core.fixedSize).toBeUndefined();
  expect(failure(() => serial.withOptions(serial.json, { profile: 'core' })).code).toBe('bad-request');
});

describe('tags that only tell a JavaScript type', () => {
  const value = [5n, -(2n ** 53n), new Map([['a', 1]]), new Map()];

  test('are written by default', () => {
    expect(decode(encode(value))).toEqual(value);
    expect(decode(encode(value, { profile: 'core' }))).toEqual([5, ...value.slice(1)]);
  });

  test.each([{ typeTags: false }, { profile: 'dag-cbor' }, { profile: 'ctap2' }])(
    'are left out with %j',
    (options) => expect(hexOf(encode(value, options))).toBe(hexOf(cborg.encode(value))),
  );

  test('do not include those that hold the value', () => {
    expect(hexOf(encode([2n ** 64n, new Date(0)], { typeTags: false }))).toBe('82c249010000000000000000c100');
    expect(failure(() => encode(2n ** 64n, { profile: 'dag-cbor' })).code).toBe('profile-violation');
  });
});

test.each([
  ['{}', new Map()],
  ['{"a": [{"__proto__": 1}]}', new Map([['a', [new Map([['__proto__', 1]])]]])],
  ['{_ "a": 1}', new Map([['a', 1]])],
  ['259({"a": {}})', new Map([['a', new Map()]])],
  ['57343([57344, ["a"], 1])', new Map([['a', 1]])],
])('with maps: map, %s is a Map', (diag, expected) =>
  expect(decode(bytes(read('diag', diag, { expand: false })), { maps: 'map' })).toStrictEqual(expected),
);

test('with maps: map, a repeated key is still refused', () =>
  expect(failure(() => decode(bytes('a2 6161 01 6161 02'), { maps: 'map' })).code).toBe('duplicate-key'));

test('decodeFirst gives the first item and its end, whatever follows', () => {
  for (const hex of ['00', '9f 01 ff', 'a1 6161 820102 ff', '5f 4101 ff 1c', '63 616263 63']) {
    const [value, rest] = hex.startsWith('5f') ? [Uint8Array.of(1), [0x1c]] : cborg.decodeFirst(bytes(hex));
    expect(decodeFirst(new Uint8Array(bytes(hex)))).toEqual({ value, end: bytes(hex).length - rest.length });
  }
  expect(failure(() => decodeFirst(bytes(''))).code).toBe('empty-body');
  expect(failure(() => decodeFirst(bytes('82 01')))).toMatchObject({ code: 'truncated' });
  expect(failure(() => decodeFirst(bytes('81 61ff 00'))).code).toBe('invalid-utf8');
});

test('a repeated NaN key has that name in its path', () =>
  expect(failure(() => decode(bytes('a2 f97e00 01 f97e00 02')))).toMatchObject({
    code: 'duplicate-key',
    path: '/NaN',
  }));

test('a map element spreads to its tags, kind and entries', () => {
  for (const map of [Cbor.map([[1, 2]]), Cbor.decode(bytes('a1 01 02'))])
    expect({ ...map }).toEqual({ tags: [], kind: 'map', entries: [[Cbor.integer(1), Cbor.integer(2)]] });
});

test('schemas and the writer take values of another realm', () => {
  const Row = Type.Object({
    at: Serial.DateTime(),
    data: Serial.Bytes(),
    table: Serial.Map(
      Type.Integer(),
      Type.Array(Type.Union([Type.Null(), Type.Object({ a: Type.Boolean() })])),
    ),
    rest: Type.Record(Type.String(), Type.Integer()),
  });
  const row = foreign(
    '({ at: new Date(0), data: Uint8Array.of(1), table: new Map([[1, [{ a: true }]]]), rest: { b: 2 } })',
  );
  expect(hexOf(serial.encode(Row, row))).toBe(
    read('diag', `{"at": 1(0), "data": h'01', "table": {1: [{"a": true}]}, "rest": {"b": 2}}`),
  );
  expect(JSON.parse(serial.encode(Row, row, serial.json)).table).toEqual({ 1: [{ a: true }] });
  expect(hexOf(new CborWriter().bytes(row.data).finish())).toBe('4101');
  expect(Cbor.bytes(row.data).toString()).toBe("h'01'");
  expect([decode(row.data), Cbor.decode(row.data).toValue(), serial.decode(ANY, row.data)]).toEqual([
    1, 1, 1,
  ]);
});

test('a tag of your own takes its class from any realm, and no namesake', () => {
  const tags = [{ tag: 0, type: Date, encode: (date) => date.toISOString() }];
  expect(hexOf(encode(foreign('new Date(0)'), { tags }))).toBe(read('diag', '0("1970-01-01T00:00:00.000Z")'));
  const namesake = { tag: 1000, type: class Set {}, encode: () => 0 };
  expect(hexOf(encode(new Set(), { tags: [namesake] }))).toBe('d9010280');
});

test('the limit on depth holds for what elements and schemas write', () => {
  for (const value of [[Cbor.from([[1]])], [[new Stop(1)]]]) {
    expect(failure(() => encode(value, { limits: { maxDepth: 2 } })).code).toBe('too-deep');
    expect(encode(value, { limits: { maxDepth: 3 } })).toEqual(encode(value));
  }
});

test('in a format without tags, an error within any value has its whole path', () =>
  expect(
    failure(() => serial.encode(Type.Object({ u: ANY }), { u: { a: [Symbol()] } }, serial.json)).path,
  ).toBe('/u/a/0'));

test('a format of your own cannot have a profile', () =>
  expect(failure(() => serial.encode(ANY, 1, { ...serial.json, options: { profile: 'core' } })).code).toBe(
    'bad-request',
  ));
