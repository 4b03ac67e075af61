import { isUtf8 } from 'node:buffer';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Source } from '../../src/core/buffers/source.js';
import { isInert } from '../../src/core/profiles/rules.js';
import { DEFAULT_LIMITS, transcode } from '../../src/index.js';
import { runKernel } from '../../src/kernel/kernel.js';
import { useNoStackTraces } from '../fuzz/mutate.js';
import { anyText, cborItem, damaged, jsonValue } from '../support/arbitraries.js';
import { bytes } from '../support/codec.js';
import { compare, FROM_CBOR, fromText, withKernel, workspace } from './support.js';
import { assertProperty, reach } from '../support/property.js';

useNoStackTraces();

const convert = (input, from, to, pretty = false) =>
  Buffer.from(transcode(Buffer.from(input), { from, to, pretty, duplicates: 'keep', expand: false }).bytes);
const edn = (text) => convert(text, 'diag', 'cbor');
const ENDINGS = ['completed', 'declined'];
const reachEnding = (isCompleted) => (reach(isCompleted ? 'completed' : 'declined'), isCompleted);
const item = cborItem.map(bytes);

/** One of each kind of ordinary data. */
const ORDINARY = edn(String.raw`{
  "text": ["", "a", "sixteen bytes ..", "twenty-three bytes .....", "größe €😀", "a\"b\\c\n\u0001\u007f\u2028", (_ "ab", "é")],
  "numbers": [0, 23, 24, -1, 255, 256, 65536, 4294967296, -9007199254740993, 18446744073709551615, 1_3, 123456789012345678901234567890],
  "floats": [0.0, -0.0, 1.5, 0.1, 100000.0, 1.0e+21, 5.0e-324, 1.7976931348623157e+308, 0.30000000000000004, 1.5_3, NaN, -Infinity],
  "a key of more than twenty-three bytes": [_ true, false, null, undefined, simple(7), [], {_ }],
  1: h'00ff', -2: (_ h'01', h'0203'), h'ff': 22([h'fb']), [1, "x"]: 1000(258([1, 2])), "é": 24(<<{"a": [1]}>>)
}`);
const DAG =
  edn(String.raw`{"b": [1, -2, 1.5, null, h'', h'01', h'0102'], "aa": {"": "é", "a/": {}, "a\u0000": 1, "a": 2},
  "link": 42(h'00015500050001020304'), "same start 2": 0, "same start 10": [_ {_ "y": 1, "x": 2}]}`);
const READABLE =
  edn(`[1(1700000000), 1(1700000000.25), 1(0), 1(-1.5), 23.7_3, 1.0e-7, 37(h'${'ab'.repeat(16)}'), 4([-2, 1500]),
  24(<<{"a": [1(1), 'b']}>>), 200(24({1: 100(1)})), 22([63(<<h'ff'>>)]), 40([[1, 2], [{"a": 1}, 1.5]]), 85(h'0000c03f'), 262('[0.1]')]`);
const JSON_TEXT = convert(ORDINARY, 'cbor', 'json');
const SAMPLES = [
  ['CBOR', ORDINARY, FROM_CBOR],
  ['IPLD', DAG, FROM_CBOR.filter(({ to }) => to === 'dag-json')],
  ['readable tags', READABLE, FROM_CBOR.filter(({ interpret }) => interpret)],
  ...['hex', 'base64'].map((format) => [format, Buffer.from(DAG.toString(format)), fromText(format)]),
  ['JSON', JSON_TEXT, fromText('json')],
  ['indented JSON', convert(ORDINARY, 'cbor', 'json', true), fromText('json')],
  ['NDJSON', Buffer.from('{"a":1}\r\n\n[2, "x"] \n3\n'), fromText('json')],
  ['diagnostic notation', convert(ORDINARY, 'cbor', 'diag', true), fromText('diag')],
  ['typed JSON', convert(ORDINARY, 'cbor', 'typed-json'), fromText('typed-json')],
];

describe('the kernel does not leave ordinary data to the plain path', () => {
  const wide = Object.fromEntries(
    Array.from({ length: 5000 }, (_, i) => [`the same start ${i} and the same end`, [i]]),
  );
  const lines = Array.from({ length: 50 }, (_, i) => JSON.stringify({ i, list: Array(i).fill(0.25) })).join(
    '\n',
  );
  test.each([
    ...[{}, { to: 'cbor' }, { to: 'json' }, { to: 'ndjson' }, { to: 'cbor', profile: 'core' }].map(
      (options) => [ORDINARY, { from: 'cbor', ...options }],
    ),
    ...['json', 'diag', 'typed-json'].flatMap((format) =>
      [false, true].flatMap((pretty) => [
        [ORDINARY, { from: 'cbor', to: format, pretty }],
        [convert(ORDINARY, 'cbor', format, pretty), { from: format, to: 'cbor' }],
      ]),
    ),
    [Buffer.from(JSON.stringify(wide)), { from: 'json', to: 'json', profile: 'dcbor' }],
    [
      edn(
        `[${['', '00', '1ffffffffffffe', '1fffffffffffff', '20000000000000', '0000000000000000ff', '010000000000000000'].map((hex) => `2(h'${hex}'), 3(h'${hex}')`)}]`,
      ),
      { from: 'cbor', to: 'json', bigints: 'string' },
    ],
    [ORDINARY, { from: 'cbor', to: 'json', interpret: true }],
    [edn(`{'key': ['größe', (_ 'a', 'b'), 21(h'ff')]}`), { from: 'cbor', to: 'json', bytes: 'text' }],
    [READABLE, { from: 'cbor', to: 'json', interpret: true }],
    [DAG, { from: 'cbor', to: 'dag-json' }],
    ...['hex', 'base64', 'base64url'].flatMap((format) => [
      [ORDINARY, { from: 'cbor', to: format }],
      [Buffer.from(ORDINARY.toString(format).replace(/.{76}/g, '$&\r\n')), { from: format, to: 'json' }],
    ]),
    [Buffer.from(lines), { from: 'ndjson', to: 'ndjson' }],
    [edn(`[${Array(50_000).fill('[[[false]]]')}]`), { from: 'cbor', to: 'json', pretty: true }],
  ])('case %#', (input, options) => {
    expect(compare(input, options)).toBe(true);
  });
});

describe('the kernel and the plain path give the same bytes, losses and errors', () => {
  test('for any CBOR, whole or damaged', () => {
    let completed = 0;
    assertProperty(
      ENDINGS,
      fc.property(fc.oneof(item, damaged(item)), (input) => {
        for (const options of FROM_CBOR) if (reachEnding(compare(input, options))) completed++;
      }),
      { numRuns: 500 },
    );
    expect(completed).toBeGreaterThan(4000);
  });

  test.each(['json', 'diag', 'typed-json'])('for any %s, whole or damaged', (format) => {
    const source =
      format === 'json' ? jsonValue.map((value) => convert(JSON.stringify(value), 'json', 'cbor')) : item;
    const text = fc
      .tuple(source, fc.boolean())
      .map(([cbor, pretty]) => convert(cbor, 'cbor', format, pretty));
    let completed = 0;
    assertProperty(
      ENDINGS,
      fc.property(fc.oneof(text, damaged(text)), (input) => {
        for (const options of fromText(format)) if (reachEnding(compare(input, options))) completed++;
      }),
      { numRuns: 600 },
    );
    expect(completed).toBeGreaterThan(500);
  });

  test.each(SAMPLES)('for %s that ends at each byte', (_name, sample, variants) => {
    // What lies past the end is the rest of the sample, which would make it whole again.
    for (let end = 0; end <= sample.length; end++) {
      workspace().set(sample);
      compare(sample.subarray(0, end), variants[end % variants.length]);
      compare(sample.subarray(0, end), variants[0]);
    }
  });

  test.each(SAMPLES)('for %s at every alignment', (_name, sample, variants) => {
    for (let shift = 0; shift <= 64; shift++) {
      const prefix = variants[0].from === 'cbor' ? Buffer.alloc(shift, 0x81) : Buffer.alloc(shift, ' ');
      for (const options of variants) compare(Buffer.concat([prefix, sample]), options);
    }
  });

  test('for a byte that needs care at each place of a string of each length', () => {
    for (const length of [...Array(50).keys(), 127, 128, 129, 254, 255, 256, 257, 65_535, 65_536]) {
      for (let at = Math.max(0, length - 50); at <= length; at += length > 1000 ? 25 : 1) {
        for (const special of ['', '"', 'é', '😀']) {
          const text = `${'a'.repeat(at)}${special}${'b'.repeat(length - at)}`;
          const json = Buffer.from(JSON.stringify({ [text]: text }));
          expect(compare(json, { from: 'json', to: 'json' })).toBe(true);
        }
      }
    }
  });

  test('for keys that are equal, or nearly, in maps of any width', () => {
    const key = fc.oneof(
      anyText,
      fc.nat(300).map((n) => `12345678${n}12345678`),
      fc.nat(300).map(String),
    );
    assertProperty(
      ['narrow', 'wide'].flatMap((width) => [`${width}, distinct`, `${width}, repeated`]),
      fc.property(fc.array(key, { maxLength: 100, size: 'max' }), fc.boolean(), (given, isUnique) => {
        const keys = isUnique ? [...new Set(given)] : given;
        const json = Buffer.from(`{${keys.map((name) => `${JSON.stringify(name)}:0`)}}`);
        const cbor = convert(json, 'json', 'cbor');
        const done = [
          compare(json, { from: 'json', to: 'cbor' }),
          compare(cbor, {}),
          compare(cbor, { from: 'cbor', to: 'json' }),
        ];
        reach(`${keys.length > 64 ? 'wide' : 'narrow'}, ${done[0] ? 'distinct' : 'repeated'}`);
        expect(done).toEqual(Array(3).fill(new Set(keys).size === keys.length));
      }),
    );
  });

  test('for the digits of every half float, and of single floats at each exponent', () => {
    const halves = Array.from({ length: 2 ** 16 }, (_, bits) => `f9${bits.toString(16).padStart(4, '0')}`);
    const fractions = [0, 1, 2, 9, 0x3d_999a, 0x40_0000, 0x55_5555, 0x7f_ffff];
    const singles = Array.from({ length: 512 }, (_, high) =>
      fractions.map((fraction) => `fa${(high * 2 ** 23 + fraction).toString(16).padStart(8, '0')}`),
    );
    const input = bytes([...halves, ...singles.flat()].join(''));
    expect(compare(input, { from: 'cbor-seq', to: 'ndjson', interpret: true })).toBe(true);
  });

  test('for each pair of escapes around the surrogates', () => {
    const units = ['d7ff', 'd800', 'dbff', 'dc00', 'dfff', 'e000', 'ffff'];
    for (const first of units)
      for (const second of units) {
        const text = `"\\u${first}\\u${second}"`;
        for (const from of ['json', 'diag'])
          expect(compare(Buffer.from(text), { from, to: 'cbor' }), text).toBe(
            JSON.parse(text).isWellFormed(),
          );
      }
  });

  test('for every character of up to three bytes, of which a terminal must not see some', () => {
    const text = Array.from({ length: 0xd800 }, (_, unit) => String.fromCharCode(unit)).join('');
    const cbor = convert(JSON.stringify(text), 'json', 'cbor');
    for (const to of ['diag', 'json']) expect(compare(cbor, { from: 'cbor', to })).toBe(true);
    expect(String(convert(cbor, 'cbor', 'diag')).trimEnd()).not.toMatch(
      /[\p{Cc}\p{Bidi_Control}\u2028\u2029]/u,
    );
  });

  test.each([2046, 2047, 2048, 3000])('for embedded CBOR of depth %i under a higher limit', (depth) => {
    const input = edn(`24(h'${'81'.repeat(depth)}00')`);
    compare(input, { from: 'cbor', to: 'diag', pretty: true, limits: { maxDepth: 5000 } });
  });

  test.each([
    '{1: 0, 1_1: 0}',
    '{"/": "a"}',
    '{"/": 1}',
    '{1(1): 1.5, 0.1_3: 0}',
    '{23.700000762939453: 0}',
    '1001({1: 0, 1: 0})',
    '40([[1], [25(0)]])',
    '{"a": 0, "a"_0: 0}',
    '{"a": 0, (_ "a"): 0}',
    '{"a": 0, h\'61\': 0}',
    '{0.0: 0, -0.0: 0}',
    '{1.5: 0, 1.5_3: 0}',
    '{[1, [2]]: 0, [_ 1_0, [_ 2]]: 0}',
    '{{1: 2, 3: 4}: 0, {3: 4, 1: 2}: 0}',
    '{{1: 2, 3: 4}: 0, {1: 4, 3: 2}: 0}',
    '{[{1: 0, 1: 0}]: 0}',
    '{1: 0, "1": 0}',
    "{[18446744073709551616]: 0, [2(h'010000000000000000'_0)]: 0}",
    "{[-18446744073709551617]: 0, [3((_ h'010000000000000000'))]: 0}",
    '{1000("a"): 0, "a": 0}',
    '258([1, 2, 1_0])',
    '258([_ "a", [1], [1]])',
    '[0("2020-01-01T00:00:00Z"), 0("no"), 1("x"), 2(1), 24(h\'81\'), 37(h\'\')]',
  ])('for %s', (text) => {
    for (const options of FROM_CBOR) compare(edn(text), options);
  });
});

test('the kernel takes just the UTF-8 that Node does', () => {
  const edges = [
    0x00, 0x7f, 0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbf, 0xc0, 0xc1, 0xc2, 0xdf, 0xe0, 0xe1, 0xed, 0xef, 0xf0,
    0xf1, 0xf4, 0xf5, 0xff,
  ];
  const isAccepted = (cbor) =>
    withKernel(true, () => runKernel('checkCbor', Source.of(cbor), 0, DEFAULT_LIMITS) !== undefined);
  let turn = 0;
  const disputed = [];
  for (const a of edges)
    for (const b of edges)
      for (const c of edges)
        for (const d of [0x41, 0x80, 0xbf, 0xc2]) {
          const text = Buffer.concat([Buffer.alloc(turn++ % 19, 'a'), Buffer.of(a, b, c, d)]);
          if (isAccepted(Buffer.concat([Buffer.of(0x60 + text.length), text])) !== isUtf8(text))
            disputed.push(text.toString('hex'));
        }
  expect(disputed).toEqual([]);
});

test('the kernel gives times the dates that the engine does', () => {
  const days = Array.from({ length: 3000 }, (_, step) => [step, 977 * step]).flat();
  const times = [...days.map((day, index) => 86_400 * day + 1 + ((7919 * index) % 86_399)), 253_402_300_799];
  const { bytes: json } = withKernel(true, () =>
    transcode(edn(`[${times.map((time) => `1(${time}), 1(${time}.125)`)}]`), {
      from: 'cbor',
      to: 'json',
      interpret: true,
    }),
  );
  const texts = times.map((time) => new Date(1000 * time + 125).toISOString());
  expect(JSON.parse(Buffer.from(json).toString())).toEqual(
    texts.flatMap((text) => [text.replace('.125', ''), text]),
  );
});

test('no character that the kernel takes for inert can join another or change its place', () => {
  const active = [];
  for (let codePoint = 0; codePoint < 0x20000; codePoint++) {
    const char = String.fromCodePoint(codePoint);
    const [, ...later] = char.normalize('NFD');
    // Only a character of a combining class moves past one of the two marks.
    const marks = `\u0301${char}\u0334`;
    if (later.length === 0 && char.normalize('NFD') === char && marks.normalize('NFD') !== marks)
      active.push(char);
    if (char.normalize('NFC') === char) active.push(...later);
  }
  expect(active.length).toBeGreaterThan(10_000);
  expect(active.filter((char) => isInert(char.codePointAt(0)))).toEqual([]);
  for (const text of ['東京 доставка “😀” 배송', 'か\u3099', '\u1100\u1161', '\u2126', 'é\u0323'])
    expect(compare(edn(JSON.stringify(text)), { from: 'cbor', to: 'cbor', profile: 'dcbor' })).toBe(
      text.normalize() === text,
    );
});
