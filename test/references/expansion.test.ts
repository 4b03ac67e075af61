import { Encoder } from 'cbor-x';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { CddlSchema } from '../../src/cddl/index.js';
import { transcode, validate } from '../../src/index.js';
import { bytes, failure, hexOf, read, toJson, write } from '../support/codec.js';
import { assertProperty, reach } from '../support/property.js';

const edn = (text, options?) => read('diag', text, options);
const expanded = (text, options?) => write('diag', edn(text, options), { expand: true, ...options });
const errorsOf = (text, options?) =>
  validate(bytes(edn(text, { duplicates: 'keep' })), options).errors.map(({ code, path }) => [code, path]);

/** A short input whose expansion doubles at each of `levels`. */
const doubling = (levels) =>
  `[28("abc"), ${Array.from({ length: levels }, (_, i) => `28([29(${i}), 29(${i})])`).join()}]`;

describe('what other software writes', () => {
  const key = fc.constantFrom('id', 'name', 'größe', '', 'a', 'b', 'c', 'd');
  const scalar = fc.oneof(fc.integer(), fc.string({ unit: 'grapheme' }), fc.boolean(), fc.constant(null));
  /** Later containers hold earlier ones, so that many are reached twice. */
  const graph = fc
    .array(
      fc.tuple(fc.boolean(), fc.array(fc.tuple(key, fc.oneof(scalar, fc.tuple(fc.nat()))), { maxLength: 4 })),
      {
        maxLength: 9,
      },
    )
    .map((nodes) => {
      const made = [];
      for (const [isArray, members] of nodes) {
        const entries = members.map(([name, value]) => [
          name,
          Array.isArray(value) ? (made[value[0] % made.length] ?? 0) : value,
        ]);
        made.push(isArray ? entries.map(([, value]) => value) : Object.fromEntries(entries));
      }
      return made;
    });

  test.each([{}, { structuredClone: true }, { structuredClone: true, useRecords: false }])(
    "documents from cbor-x's Encoder(%j) convert to the JSON that they came from",
    (options) => {
      assertProperty(
        [
          ...(options.useRecords === false ? [] : ['record']),
          ...(options.structuredClone ? ['shared value'] : []),
        ],
        fc.property(graph, (value) => {
          const cbor = new Encoder(options).encode(value);
          reach(hexOf(cbor).includes('d9dfff') && 'record', hexOf(cbor).includes('d81d') && 'shared value');
          const json = transcode(cbor, { from: 'cbor', to: 'json', loss: 'reject' });
          expect(Buffer.from(json.bytes).toString()).toBe(JSON.stringify(value));
          const sorted = (input, from) =>
            hexOf(transcode(input, { from, to: 'cbor', profile: 'core' }).bytes);
          expect(sorted(cbor, 'cbor')).toBe(sorted(Buffer.from(JSON.stringify(value)), 'json'));
          expect(validate(cbor).errors).toEqual([]);
        }),
      );
    },
  );

  test('cbor-x reuses the tags of records after 256, and then shares their keys', () => {
    const shapes = () => Array.from({ length: 300 }, (_, index) => ({ [`key${index}`]: index }));
    const value = [shapes(), shapes()];
    const hex = hexOf(new Encoder({ structuredClone: true }).encode(value));
    expect(write('diag', hex)).toMatch(/57343\(\[\d+, 29\(/);
    expect(toJson(hex)).toBe(JSON.stringify(value));
  });

  test('a sequence from cbor-x defines each record once', () => {
    const encoder = new Encoder({ sequential: true });
    const items = [{ a: 1 }, { a: 2 }, { b: { a: 3 } }];
    const hex = items.map((item) => hexOf(encoder.encode(item))).join('');
    expect(write('ndjson', hex)).toBe(items.map((item) => `${JSON.stringify(item)}\n`).join(''));
  });

  test("Python's cbor2 puts references under tags that have content rules", () => {
    // The Python encoder of cbor2 5.4.6, with string_referencing and value_sharing.
    const hex =
      'd90100d81c8ac074323032302d30312d30325430333a30343a30355ac0d81900d8255000000000000000000000000000000005d825d81901c249400000000000000000c2d81902c482211907cfd90102d81c8107d81c820102d81d02';
    expect(validate(bytes(hex)).errors).toEqual([]);
    expect(toJson(hex)).toBe(
      '["2020-01-02T03:04:05Z","2020-01-02T03:04:05Z","AAAAAAAAAAAAAAAAAAAABQ","AAAAAAAAAAAAAAAAAAAABQ",' +
        `${2n ** 70n},${2n ** 70n},[-2,1999],[7],[1,2],[1,2]]`,
    );
  });

  test('from the 25th string on, one of three bytes gets no number', () => {
    // cbor2 5.4.6, with string_referencing.
    const hex =
      'd901009820633030306330303163303032633030336330303463303035633030366330303763303038633030396330313063303131633031326330313363303134633031356330313663303137633031386330313963303230633032316330323263303233633032346330323564666f757263303234d81917d819181843303030d81900';
    const numbers = Array.from({ length: 26 }, (_, index) => String(index).padStart(3, '0'));
    expect(JSON.parse(toJson(hex))).toEqual([...numbers, 'four', '024', '023', 'four', 'MDAw', '000']);
  });

  test("Perl's CBOR::XS", () => {
    // CBOR::XS 1.86, with pack_strings and allow_sharing.
    expect(toJson('d9010083d81c8164766f6c74d81d00d81ca1d81900d81900')).toBe(
      '[["volt"],["volt"],{"volt":"volt"}]',
    );
  });

  test.each([
    [{ pack: true }, /Packed CBOR/],
    [{ pack: true, useRecords: false }, /Packed CBOR/],
    [{ bundleStrings: true }, /bundled strings/],
    [{ bundleStrings: true, useRecords: false }, /bundled strings/],
  ])("cbor-x's %j is refused by name", (options, name) => {
    const hex = hexOf(new Encoder(options).encode([{ colour: 'green' }, { colour: 'green' }]));
    const problem = { code: 'cannot-expand', message: expect.stringMatching(name) };
    expect(failure(() => toJson(hex))).toMatchObject(problem);
    expect(failure(() => write('hex', hex, { profile: 'core' }))).toMatchObject(problem);
  });

  test('records whose keys cbor-x keeps elsewhere point at nothing', () => {
    const hex = hexOf(new Encoder({ structures: [] }).encode({ a: 1 }));
    expect(failure(() => toJson(hex))).toMatchObject({
      code: 'invalid-tag',
      hint: expect.stringContaining('structures'),
    });
  });
});

describe('the rules of each scheme', () => {
  test.each([
    ['256(["abc", 256(["def", 25(0)]), 25(0)])', '["abc", ["def", "def"], "abc"]'],
    ['256([(_ "abc"), "ab", \'def\', 25(0)])', `[(_ "abc"), "ab", h'646566', h'646566']`],
    ['256([1000("abc"), 25(0)])', '[1000("abc"), "abc"]'],
    ['[28([28(1_1)]), 29(1), 29(0)]', '[[1_1], 1_1, [1_1]]'],
    ['[28(1), 296([28(2), 29(0)]), 29(0)]', '[1, [2, 2], 1]'],
    ['[28(256(["abc", 25(0)])), 29(0)]', '[["abc", "abc"], ["abc", "abc"]]'],
    [
      '57342([57344, ["a"], ["b", "c"], [57344([1]), 57345([2, 3]), 57345([4])]])',
      '[{"a": 1}, {"b": 2, "c": 3}, {"b": 4}]',
    ],
    ['57343([57344, ["a", 2], 57344([1, 2]), 3])', '{"a": {"a": 1, 2: 2}, 2: 3}'],
    ['57343([57344, ["a", "b"], 57343([57344, ["c"], 1]), 57344([2])])', '{"a": {"c": 1}, "b": {"c": 2}}'],
    [
      '[57343([57344, ["a"], 1]), 57342([57344, ["b"], 57344([2])]), 57344([_ 3])]',
      '[{"a": 1}, {"b": 2}, {_ "a": 3}]',
    ],
    ['256(["abc", 57343([57344, [25(0), "def"], 1, 25(1)])])', '["abc", {"abc": 1, "def": "def"}]'],
    ['[51(1), 113([1, 2]), 57337([1])]', '[51(1), 113([1, 2]), 57337([1])]'],
  ])('%s', (input, output) => {
    expect(expanded(input)).toBe(output);
  });

  test.each([
    ['[25(0)]', '/0'],
    ['256(["ab", 25(0)])', '/1'],
    ['[256("abc"), 25(0)]', '/1'],
    ['256(["abc", 25("0")])', '/1'],
    ['[29(0), 28(1)]', '/0'],
    ['{"a": 28(1), "b": 29(18446744073709551615)}', '/b'],
    ['[57344([1])]', '/0'],
    ['[57342([57344, ["a"], 1]), 57344([1])]', '/1'],
    ['57343([57344, ["a"], 1, 2])', '/3'],
    ['57343([1, ["a"], 1])', ''],
    ['57343([57344])', ''],
    ['57342([57599, ["a"], ["b"], 1])', ''],
  ])('%s is invalid', (input, path) => {
    expect(failure(() => toJson(edn(input)))).toMatchObject({ code: 'invalid-tag', path });
    expect(errorsOf(input)).toEqual([['invalid-tag', path]]);
  });

  test.each(['113([["a"], simple(0)])', '1113([["a"], [], simple(0)])'])('%s is Packed CBOR', (input) => {
    expect(failure(() => toJson(edn(input))).message).toContain('Packed CBOR');
    expect(errorsOf(input)).toEqual([]);
  });

  test('a cycle is valid, and has no expansion', () => {
    expect(errorsOf('28({"self": 29(0), "at": 4(28([1, 2]))})')).toEqual([]);
    expect(errorsOf('28([29(0), 29(1)])')).toEqual([['invalid-tag', '/1']]);
    expect(failure(() => toJson(edn('28({"self": 29(0)})')))).toMatchObject({
      code: 'cannot-expand',
      path: '/self',
    });
  });

  test.each([40, 2000])('an expansion that doubles %i times is refused, and is valid', (levels) => {
    expect(failure(() => toJson(edn(doubling(levels)))).code).toBe('too-large');
    expect(errorsOf(doubling(levels))).toEqual([]);
  });

  test('the limits hold for the expansion', () => {
    const limits = { maxDepth: 5 };
    expect(failure(() => toJson(edn(doubling(6)), { limits })).code).toBe('too-deep');
    const hex = edn('[28("abcd"), 29(0)]');
    const within = (maxOutputBytes) => write('cbor', hex, { expand: true, limits: { maxOutputBytes } });
    expect(within(11)).toHaveLength(11);
    expect(failure(() => within(10)).code).toBe('too-large');
  });

  test('what only the expansion shows has its place in the input', () => {
    const hex = edn('256({"abc": 1, 25(0): 2})');
    const place = { code: 'duplicate-key', offset: 9, path: '/abc' };
    expect(failure(() => toJson(hex))).toMatchObject(place);
    expect(validate(bytes(hex)).errors).toMatchObject([place]);
    expect(errorsOf('256(["no date", 0(25(0))])')).toEqual([['invalid-tag', '/1']]);
    expect(failure(() => toJson(`${hex}00`)).code).toBe('trailing-bytes');
    expect(failure(() => toJson(hex.slice(0, -2))).code).toBe('truncated');
  });
});

describe('when references are expanded', () => {
  const input = '256([{"zzz": 1}, {25(0): 2}])';

  test('for plain JSON from any notation, with no loss', () => {
    const { bytes: json, losses } = transcode(Buffer.from(input), { from: 'diag', to: 'json' });
    expect([Buffer.from(json).toString(), losses]).toEqual(['[{"zzz":1},{"zzz":2}]', []]);
    expect(toJson(edn(input), { pretty: true })).toBe(JSON.stringify([{ zzz: 1 }, { zzz: 2 }], null, 2));
    expect(toJson(edn('{28("a"): 1}'), { loss: 'reject' })).toBe('{"a":1}');
    expect(toJson(edn(input), { expand: false })).toBe('[{"zzz":1},{"0":2}]');
  });

  test('not for a notation that keeps tags', () => {
    expect(write('diag', edn(input))).toBe(input);
    expect(read('typed-json', write('typed-json', edn(input)))).toBe(edn(input));
  });

  test('when items that number their own shared values become one array', () => {
    const items = edn('[28("a"), 29(0)], [28("b"), 29(0)]', { to: 'cbor-seq' });
    expect(read('hex', items, { seq: true })).toBe(edn('[["a", "a"], ["b", "b"]]'));
    expect(write('hex', items, { seq: true })).toBe(items);
    expect(read('hex', edn(input), { seq: true })).toBe(edn(`[${input}]`));
  });

  test('before a schema', () => {
    const schema = new CddlSchema('all = [* {zzz: 1}]\nraw = #6.256(any)');
    expect(schema.validate(bytes(edn(input))).errors).toMatchObject([
      { code: 'schema-mismatch', path: '/1/zzz', offset: 14 },
    ]);
    expect(schema.validate(bytes(edn(input)), { rule: 'raw', expand: false }).valid).toBe(true);
    expect(schema.validate(bytes(edn('28([29(0)])'))).errors[0].code).toBe('cannot-expand');
  });

  test("a verdict on a profile is about the sender's bytes, unless the expansion is asked for", () => {
    expect(errorsOf(input, { profile: 'dag-cbor' })[0]).toEqual(['profile-violation', '']);
    expect(errorsOf(input, { profile: 'dag-cbor', expand: true })).toEqual([]);
  });
});
