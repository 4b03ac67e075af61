import { decode, encode } from 'cborg';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { bytes, failure, fromJson, hexOf, toJson } from '../support/codec.js';

const doubleItem = (value) => {
  const item = Buffer.alloc(9, 0xfb);
  item.writeDoubleBE(value, 1);
  return hexOf(item);
};
/** The engine's shortest digits are the reference. */
const digitsOf = (value) => (Object.is(value, -0) ? '-0.0' : String(value).replace(/^-?\d+$/, '$&.0'));

function expectExactBothWays(values) {
  const finite = values.filter(Number.isFinite);
  const items = finite.map(doubleItem).join('');
  const text = finite.map(digitsOf).join('\n');
  expect(toJson(items, { to: 'ndjson' }).trimEnd()).toBe(text);
  expect(fromJson(text, { to: 'cbor-seq', floats: '64' })).toBe(items);
}

const sample = (arbitrary, count = 30_000) =>
  fc.sample(arbitrary, { seed: 8949, numRuns: count, unbiased: true });

test.each([
  [
    'random bits',
    () =>
      sample(fc.uint8Array({ minLength: 8, maxLength: 8 })).map((data) => Buffer.from(data).readDoubleBE()),
  ],
  ['everyday magnitudes', () => sample(fc.double({ min: 1e-9, max: 1e23 }))],
  ['single floats', () => sample(fc.float())],
  [
    'short decimals',
    () =>
      sample(fc.tuple(fc.integer(), fc.integer({ min: -16, max: 16 }))).map(([digits, power]) =>
        Number(`${digits}e${power}`),
      ),
  ],
  [
    'powers of two and their neighbours',
    () =>
      Array.from({ length: 2098 }, (_, i) => 2 ** (i - 1074)).flatMap((x) => [
        x,
        x * (1 + 2 ** -52),
        x * (1 - 2 ** -53),
      ]),
  ],
  [
    'powers of ten and their neighbours',
    () =>
      Array.from({ length: 632 }, (_, i) => Number(`1e${i - 323}`)).flatMap((x) => [
        x,
        -x * (1 + 2 ** -52),
        x * (1 - 2 ** -53),
      ]),
  ],
  [
    'edges',
    () => [
      0,
      -0,
      5e-324,
      Number.MAX_VALUE,
      1e-7,
      1e-6,
      9999999.99999999,
      1e7 + 0.5,
      2 ** 53 + 2,
      123456789012345680000,
    ],
  ],
])('floats are bit-exact both ways: %s', (_name, values) => {
  expectExactBothWays(values());
});

test('every half float reads as a peer reads it, and is written back in 16 bits', () => {
  const items = Array.from({ length: 0x10000 }, (_, bits) => bits)
    .filter((bits) => (bits & 0x7c00) !== 0x7c00)
    .map((bits) => `f9${bits.toString(16).padStart(4, '0')}`);
  const text = items.map((item) => digitsOf(decode(bytes(item)))).join('\n');
  expect(toJson(items.join(''), { to: 'ndjson' }).trimEnd()).toBe(text);
  expect(fromJson(text, { to: 'cbor-seq' })).toBe(items.join(''));
});

test('a single float that is no half float keeps 32 bits', () => {
  expect(fromJson('[65505.0,2.9802322387695312e-8,8.940696716308594e-8,1.00048828125]')).toBe(
    '84fa477fe100fa33000000fa33c00000fa3f801000',
  );
});

test('any decimal rounds as JSON.parse rounds it', () => {
  const decimal = fc
    .tuple(fc.bigInt(0n, 10n ** 20n), fc.stringMatching(/^\d{1,14}$/), fc.integer({ min: -340, max: 280 }))
    .map(([whole, fraction, power]) => `${whole}.${fraction}e${power}`);
  const ties = sample(fc.bigInt(2n ** 52n, 2n ** 53n), 2000).flatMap((n) => [
    `${n}.5`,
    `${n}.50000000000001`,
    `${n}.4999999999999999999999`,
    `${2n * n + 1n}.0`,
  ]);
  const texts = [
    ...sample(decimal),
    ...ties,
    '0.000000000000000000000000000001234',
    '0e999999999999',
    '1e-400',
    '2.2250738585072011e-308',
    '1E+2',
  ];
  expect(fromJson(texts.join('\n'), { to: 'cbor-seq', floats: '64' })).toBe(
    texts.map((text) => doubleItem(JSON.parse(text))).join(''),
  );
});

test('integers of up to 64 bits are exact both ways', () => {
  const around = (base, count) =>
    Array.from({ length: count }, (_, i) => base ** BigInt(i)).flatMap((n) => [
      n - 1n,
      n,
      n + 1n,
      -n - 1n,
      -n,
      1n - n,
    ]);
  const values = [
    ...around(2n, 64),
    ...around(10n, 20),
    2n ** 64n - 1n,
    -(2n ** 64n),
    ...sample(fc.bigInt(-(2n ** 64n), 2n ** 64n - 1n), 5000),
  ];
  const text = `[${values.join(',')}]`;
  expect(fromJson(text)).toBe(hexOf(encode(values)));
  expect(toJson(hexOf(encode(values)))).toBe(text);
  const quoted = values.map((n) => (Number.isSafeInteger(Number(n)) ? Number(n) : String(n)));
  expect(toJson(hexOf(encode(values)), { bigints: 'string' })).toBe(JSON.stringify(quoted));
});

test('bignums are exact up to the limit, in both directions', () => {
  const largest = 2n ** 32768n - 1n;
  expect(fromJson(String(largest))).toBe(`c2591000${'ff'.repeat(4096)}`);
  expect(toJson(`c359100100${'ff'.repeat(4096)}`)).toBe(String(-1n - largest));
  expect(failure(() => fromJson(`[${largest + 1n}]`))).toMatchObject({ code: 'out-of-range', path: '/0' });
  expect(failure(() => fromJson('9'.repeat(5e6))).code).toBe('out-of-range');
  expect(failure(() => toJson(`c259100101${'00'.repeat(4096)}`)).code).toBe('out-of-range');
  expect(fromJson('-0')).toBe('00');
});
