import { parseEDN } from 'cbor-edn';
import { decode } from 'cbor2';
import { parse as parseCsv } from 'csv-parse/sync';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Cbor } from '../../src/index.js';
import { cborItem, damaged, jsonValue } from '../support/arbitraries.js';
import { attempt, bytes, failure, fromJson, hexOf, read, write } from '../support/codec.js';
import { describeVectors, listVectors, readVector } from '../support/vectors.js';
import {
  assertProperty,
  CBOR_CASES,
  JSON_CASES,
  OUTCOMES,
  reach,
  reachCbor,
  reachJson,
  reachOutcome,
} from '../support/property.js';

const KEEP = { duplicates: 'keep' };
const print = (hex, options = {}) => write('diag', hex, { ...KEEP, ...options });
const parse = (text, options = {}) => read('diag', text, { ...KEEP, ...options });

test.each([
  ['d8c882d8c96141a1d8c9616b01', '200([201("A"), {201("k"): 1}])'],
  ['d8799f011801fa3fc00000f93e00ff', '121([_ 1, 1_0, 1.5_2, 1.5])'],
  ['a20141ff61619ff93c00ff', `{1: h'ff', "a": [_ 1.0]}`],
  ['84fb7e37e43c8800759cf90001f98000f9fc00', '[1.0e+300, 5.960464477539063e-8, -0.0, -Infinity]'],
  ['83f97e00fa7fc00000fa7fc00001', "[NaN, NaN_2, float'7fc00001']"],
  [
    '83c249010000000000000000c349010000000000000000c24101',
    "[18446744073709551616, -18446744073709551617, 2(h'01')]",
  ],
  ['845f42010258010aff7fff5fff7f60ff', `[(_ h'0102', h'0a'_0), ""_, ''_, (_ "")]`],
  ['84f7f0f8ffd900019800', '[undefined, simple(16), simple(255), 1_1([_0 ])]'],
  ['671bc29be280ae22', '"\\u001b\\u009b\\u202e\\""'],
])('%s is %s', (hex, text) => {
  expect(print(hex)).toBe(text);
  expect(parse(text)).toBe(hex);
});

test.each([
  ["{1: -7, / kid / 4: 'ab', 5: 24(<<[undefined]>>)} # done", 'a301260442616205d8184281f7'],
  ['[1 2, /* c */ 3, // d\n]', '83010203'],
  [`"Hello" + h'20' + "world"`, '6b48656c6c6f20776f726c64'],
  [`["a" +1, 'a' + <<1>> + b64'Ag']`, '8361610143610102'],
  ['``a`b```', '6461606260'],
  [`<<<<"${'x'.repeat(23)}">>, []>>_1`, `59001b581877${'78'.repeat(23)}80`],
  [`DT<<"1969-07-21T02:56:16.5Z">>`, 'c1fbc16b0195f0000000'],
  ["ip'::ffff:192.0.2.1'", '5000000000000000000000ffffc0000201'],
  ['0x1.00000000000008p0', 'f93c00'],
  ['0x1.00000000000008000000001p0', 'fb3ff0000000000001'],
  ['0x1.8p-1075', 'fb0000000000000001'],
  ['0x1.fffffffffffffp1023', 'fb7fefffffffffffff'],
])('%s reads as %s', (text, hex) => {
  expect(parse(text)).toBe(hex);
});

test.each([
  ['[1,\n  2 3x]', 'syntax', 2, 6],
  ['{1: 2, 3}', 'syntax', 1, 9],
  ['["é", h\'0g\']', 'syntax', 1, 7],
  ['[1, /open', 'syntax', 1, 5],
  ['1(2, 3)', 'syntax', 1, 4],
  ['256_0', 'syntax', 1, 4],
  [`(_ "a", 'b')`, 'syntax', 1, 12],
  [`'a' + "b"`, 'syntax', 1, 7],
  ["cri'a'", 'syntax', 1, 1],
  ["IP'192.0.2.1/24'", 'syntax', 1, 1],
  ['dt<<["1969-07-21T02:56:16Z"]>>', 'syntax', 1, 1],
  ['[1, ...]', 'syntax', 1, 5],
  ['simple(24)', 'syntax', 1, 8],
  ['1, 2', 'trailing-bytes', 1, 4],
  ['1e999', 'out-of-range', 1, 1],
  ['0x1p99999', 'out-of-range', 1, 1],
])('%j is refused', (text, code, line, column) => {
  expect(failure(() => parse(text))).toMatchObject({ code, line, column });
});

test('what is parsed is then checked, and no nesting reaches the call stack', () => {
  expect(failure(() => read('diag', '[{1: 0, 1_0: 0}]'))).toMatchObject({
    code: 'duplicate-key',
    path: '/0/1',
  });
  expect(failure(() => parse(`"" + h'ff'`)).code).toBe('invalid-utf8');
  for (const opener of ['[', '<<', '1(', 'h<<'])
    expect(failure(() => parse(opener.repeat(1e5))).code).toBe('too-deep');
});

test('pretty indents, opens embedded CBOR, and stays small for deep input', () => {
  expect(print('d284 43a10126 a0 d8184101 4101', { pretty: true })).toBe(
    "18([\n  <<{\n    1: -7\n  }>>,\n  {},\n  24(<<1>>),\n  h'01'\n])",
  );
  expect(print(`${'81'.repeat(1000)}00`, { pretty: true }).length).toBeLessThan(4000);
});

test('every item comes back byte for byte, as notation and as annotated hex', () => {
  const embedded = cborItem.map((hex) => `d8185a${(hex.length / 2).toString(16).padStart(8, '0')}${hex}`);
  assertProperty(
    [...CBOR_CASES, 'embedded'],
    fc.property(fc.array(fc.oneof(cborItem, embedded), { maxLength: 3 }), fc.boolean(), (items, pretty) => {
      const hex = items.join('');
      reachCbor(hex);
      reach(hex.startsWith('d8185a') && 'embedded');
      expect(parse(print(hex, { pretty, seq: true }), { to: 'cbor-seq' })).toBe(hex);
      expect(read('hex', write('annotated', hex, { ...KEEP, seq: true }), { ...KEEP, to: 'cbor-seq' })).toBe(
        hex,
      );
    }),
    { numRuns: 1500 },
  );
});

test('cbor-edn reads our notation as the same bytes', () => {
  assertProperty(
    CBOR_CASES,
    fc.property(cborItem, (hex) => {
      const text = print(hex);
      // cbor-edn 0.2 has no float literal, rounds tag numbers past 2^53, and ignores an indicator after h'…'.
      fc.pre(!/float'|\d{16}\(|h'\w*'_/.test(text));
      reachCbor(hex);
      expect(hexOf(parseEDN(text, {}))).toBe(hex);
    }),
    { numRuns: 1000 },
  );
});

test('JSON is notation too', () => {
  assertProperty(
    JSON_CASES,
    fc.property(jsonValue, (value) => {
      reachJson(value);
      expect(parse(JSON.stringify(value))).toBe(fromJson(JSON.stringify(value)));
    }),
  );
});

test('damaged notation gives a typed error, or valid CBOR', () => {
  assertProperty(
    OUTCOMES,
    fc.property(damaged(cborItem.map((hex) => Buffer.from(print(hex)))), (text) => {
      const hex = attempt(() => parse(text));
      reachOutcome(hex !== undefined);
      if (hex !== undefined) expect(parse(print(hex))).toBe(hex);
    }),
    { numRuns: 2000 },
  );
});

test('annotated hex names tags', () => {
  const lines = write('annotated', 'd8c8 9f 626869 3863 f5 ff')
    .split('\n')
    .map((line) => line.replace(/ +#/, ' #'));
  expect(lines).toEqual([
    'd8 c8 # tag(200) envelope',
    '  9f # array(*)',
    '    62 # text(2)',
    '      6869 # "hi"',
    '    38 63 # negative(-100)',
    '    f5 # true',
    '    ff # break',
    '',
  ]);
});

describeVectors('public vectors', ['cbor-wg', 'edn'], () => {
  test('each .edn file of the CBOR working group parses to its twin, and each item round-trips', () => {
    const files = listVectors('cbor-wg', '.edn');
    expect(files).toHaveLength(12);
    for (const file of files) {
      const twin = readVector(file.replace('.edn', '.cbor'));
      expect(read('diag', readVector(file)), file).toBe(hexOf(twin));
      const suite = decode(twin, { maxDepth: 4000 });
      for (const { encoded, roundtrip = true } of suite.fail ? [] : suite.tests) {
        const hex = hexOf(encoded);
        expect(parse(print(hex))).toBe(hex);
        expect(
          Cbor.decode(bytes(read('typed-json', write('typed-json', hex)))).equals(Cbor.decode(encoded)),
          hex,
        ).toBe(true);
        if (roundtrip) expect(hexOf(Cbor.decode(encoded).encode())).toBe(hex);
      }
    }
  });

  test('the rows of edn-abnf', () => {
    const rows = listVectors('edn', '.csv').flatMap((file) =>
      parseCsv(readVector(file), {
        relax_column_count: true,
        relax_quotes: true,
        comment: '#',
        comment_no_infix: true,
      }),
    );
    const field = (text) => (text.startsWith('h]') ? bytes(text.slice(2)) : text);
    // `same<<a, b>>` belongs to that project's test harness: each argument must give the output.
    const inputs = (text) =>
      /^same<<([^,]*)(?:,(.*))?>>$/s.exec(text)?.slice(1).filter(Boolean) ?? [field(text)];
    // An ellipsis marks data that was left out, and Tagwire refuses it.
    const [kept, leftOut] = [false, true].map((isOut) =>
      rows.filter(([, , output = '']) => output.startsWith('888(') === isOut),
    );
    expect([kept.length > 230, leftOut.length]).toEqual([true, 2]);
    for (const [operation, input, output = ''] of kept) {
      for (const text of inputs(input)) {
        const [actual, other] = [attempt(() => parse(text)), attempt(() => parse(field(output)))];
        if (operation === 'x') expect(actual, input).toBe(output);
        else if (operation === '=') expect(actual ?? 'refused', input).toBe(other);
        else
          expect(
            actual === undefined || (output !== '' && actual !== other && actual !== output),
            input,
          ).toBe(true);
      }
    }
  });
});

test.each([
  // RFC 8949 section 3: the heads of 24 and of 256 items or bytes have two and three bytes.
  [`<<[${Array(24).fill('0')}]>>`, `581a9818${'00'.repeat(24)}`],
  [`[_1 h<<"${'ab'.repeat(256)}">>, "a"_0]`, `990002590100${'ab'.repeat(256)}780161`],
  [`<<"a"_3, b64<<'${'AAAA'.repeat(8)}'>>>>`, `58247b0000000000000001615818${'00'.repeat(24)}`],
])('heads that are widened within each other: case %#', (text, hex) => expect(parse(text)).toBe(hex));
