import { inspect } from 'node:util';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Cbor, Transcoder } from '../../src/index.js';
import { cborItem, jsonValue } from '../support/arbitraries.js';
import { attempt, bytes, failure, hexOf } from '../support/codec.js';
import { assertProperty, CBOR_CASES, JSON_CASES, reachCbor, reachJson } from '../support/property.js';

const decode = (hex) => Cbor.decode(bytes(hex));
const KINDS = {
  integer: '01',
  float: 'f93c00',
  text: '6161',
  bytes: '4161',
  boolean: 'f5',
  null: 'f6',
  undefined: 'f7',
  simple: 'f0',
  array: '80',
  map: 'a0',
};

test.each(Object.entries(KINDS))('%s is a kind of its own, stands alone, and keeps tags', (kind, hex) => {
  const element = decode(hex);
  expect([element.kind, hexOf(element.encode())]).toEqual([kind, hex]);
  expect(Object.values(KINDS).filter((other) => decode(other).equals(element))).toEqual([hex]);
  expect(element[`as${kind[0].toUpperCase()}${kind.slice(1)}`]()).toBe(element);

  const tagged = element.withTags(2n ** 64n - 1n, 201);
  expect([tagged.kind, tagged.tags, element.tags]).toEqual([kind, [2n ** 64n - 1n, 201n], []]);
  const taggedHex = `dbffffffffffffffffd8c9${hex}`;
  expect(hexOf(Cbor.map([[tagged, tagged]]).encode())).toBe(`a1${taggedHex}${taggedHex}`);
  expect(decode(`a1${taggedHex}${taggedHex}`).asMap().get(tagged).equals(tagged)).toBe(true);
  expect([tagged.equals(element), tagged.equals(element.withTags(201, 2n ** 64n - 1n))]).toEqual([
    false,
    false,
  ]);
  expect(tagged.withTags().tags).toBe(Cbor.null.tags);
  expect(element.tags).toBe(Cbor.null.tags);
});

test('integers run from -2^64 to 2^64 - 1, and tags from 0', () => {
  expect(decode('3bffffffffffffffff').value).toBe(-(2n ** 64n));
  expect(hexOf(Cbor.integer(2n ** 64n - 1n).encode())).toBe('1bffffffffffffffff');
  for (const value of [2n ** 64n, -(2n ** 64n) - 1n, 2 ** 53, 0.5])
    expect(failure(() => Cbor.integer(value)).code).toBe('out-of-range');
  for (const tag of [-1, 2n ** 64n]) expect(failure(() => Cbor.null.withTags(tag)).code).toBe('out-of-range');
});

test.each([
  ['Number', 1n - 2n ** 53n, 2n ** 53n - 1n],
  ...[8n, 16n, 32n, 64n].flatMap((bits) => [
    [`Int${bits}`, -(2n ** (bits - 1n)), 2n ** (bits - 1n) - 1n],
    [`Uint${bits}`, 0n, 2n ** bits - 1n],
  ]),
])('to%s never truncates', (name, min, max) => {
  for (const value of [min, max]) {
    const expected = name.endsWith('64') ? value : Number(value);
    expect([Cbor.integer(value)[`to${name}`](), Cbor.integer(value)[`try${name}`]()]).toEqual([
      expected,
      expected,
    ]);
  }
  for (const value of [min - 1n, max + 1n].filter((each) => each < 2n ** 64n)) {
    expect(Cbor.integer(value)[`try${name}`]()).toBeUndefined();
    expect(failure(() => Cbor.integer(value)[`to${name}`]()).code).toBe('out-of-range');
  }
});

test('nothing that goes in or comes out can change an element', () => {
  const [data, items, entry] = [Uint8Array.of(1), [1], [1, 2]];
  const builder = Cbor.arrayBuilder()
    .add(data)
    .add(Cbor.array(items))
    .add(Cbor.map([entry]));
  const element = builder.build().withTags(7);
  data[0] = items[0] = entry[1] = 9;
  builder.add(9);
  element.at(0).value[0] = 9;
  element.encode()[0] = 9;
  const changes = [
    () => element.tags.push(1n),
    () => Cbor.null.tags.push(1n),
    () => element.items.pop(),
    () => (element.at(1).at(0).value = 9n),
    () => (element.at(2).entries[0][1] = Cbor.null),
    () => (element.kind = 'map'),
  ];
  for (const change of changes) expect(change).toThrow(TypeError);
  expect(String(element)).toBe("7([h'01', [1], {1: 2}])");
});

test('an element does not point into a pooled buffer', () => {
  const pooled = new Transcoder({ from: 'diag', to: 'cbor' }).convertPooled(Buffer.from(`['a', "b"]`));
  const element = Cbor.decode(pooled.bytes);
  pooled.bytes.fill(0);
  pooled.release();
  expect(String(element)).toBe(`[h'61', "b"]`);
});

test('keys are looked up by value, and equality is structural', () => {
  const map = decode('a5 1801 00 6131 01 f93c00 02 9f01ff 03 a2 0102 0304 04').asMap();
  const keys = [
    1,
    '1',
    Cbor.float(1),
    Cbor.array([1]),
    Cbor.map([
      [3, 4],
      [1, 2],
    ]),
  ];
  expect(keys.map((key) => map.get(key).asInteger().toNumber())).toEqual([0, 1, 2, 3, 4]);
  expect([map.has(1n), map.has(2), map.has(Cbor.integer(1).withTags(1))]).toEqual([true, false, false]);
  expect(map.equals(Cbor.map(map.entries.toReversed()))).toBe(true);
  expect([
    decode('fa7fc00000').equals(Cbor.float(NaN)),
    decode('f97e01').equals(Cbor.float(NaN)),
    Cbor.float(0).equals(Cbor.float(-0)),
  ]).toEqual([true, false, false]);
  expect(failure(() => Cbor.mapBuilder().add([1], 0).add([1], 1).build()).code).toBe('duplicate-key');
  expect(failure(() => decode('a201000100')).code).toBe('duplicate-key');
});

test('a cast says what it found, and an element prints as notation', () => {
  expect(failure(() => decode('c18101').asMap())).toMatchObject({
    code: 'wrong-kind',
    message: 'Expected map, but found array: 1([1])',
  });
  expect(inspect({ item: decode('a101f95380') })).toBe('{ item: {1: 60.0} }');
});

test('plain values convert both ways', () => {
  const value = [
    null,
    undefined,
    {},
    -0,
    1.5,
    2n ** 60n,
    -(2n ** 70n),
    Uint8Array.of(1),
    new Map([[1, 'a']]),
    JSON.parse('{"__proto__":1}'),
  ];
  expect(String(Cbor.from(value))).toBe(
    `[null, undefined, {}, -0.0, 1.5, 1152921504606846976, -1180591620717411303424, h'01', {1: "a"}, {"__proto__": 1}]`,
  );
  expect(Cbor.from(value).toValue()).toStrictEqual(value);
  expect(String(Cbor.from(new Date(1500)).toValue())).toBe('1(1.5)');
  assertProperty(
    JSON_CASES,
    fc.property(jsonValue, (each) => {
      reachJson(each);
      expect(Cbor.decode(Cbor.from(each).encode()).toValue()).toEqual(each);
    }),
  );

  const cycle = [];
  cycle.push(cycle);
  expect(failure(() => Cbor.from(cycle)).code).toBe('too-deep');
  expect(failure(() => Cbor.from([new WeakSet()])).code).toBe('wrong-kind');
  expect(failure(() => decode('a20100f93c0000').toValue()).code).toBe('key-collision');
});

test('every item survives a round trip, at any depth', () => {
  assertProperty(
    CBOR_CASES,
    fc.property(cborItem, (hex) => {
      const element = attempt(() => decode(hex));
      fc.pre(element !== undefined);
      reachCbor(hex);
      expect(Cbor.decode(element.encode()).equals(element)).toBe(true);
    }),
  );
  const deep = bytes(`${'81'.repeat(50_000)}00`);
  const [first, second] = [1, 2].map(() => Cbor.decode(deep, 0, deep.length, { maxDepth: 50_000 }));
  expect([
    first.equals(second),
    deep.equals(first.encode()),
    String(first).length,
    first.toValue().length,
  ]).toEqual([true, true, 100_001, 1]);
  expect(Cbor.decodeSequence(bytes('ff0102'), 1).map(String)).toEqual(['1', '2']);
});
