import { decode, encode } from 'cborg';
import { Encoder } from 'cbor-x';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Source } from '../../src/core/buffers/source.js';
import { itemEnd } from '../../src/core/wire/scanner.js';
import { NOT_WELL_FORMED, skipItems } from '../../src/core/wire/skip.js';
import { DEFAULT_LIMITS, transcode, validate } from '../../src/index.js';
import { cborItem, damaged, jsonValue } from '../support/arbitraries.js';
import { attempt, bytes, failure, hexOf, read, toJson, write } from '../support/codec.js';
import { assertProperty, JSON_CASES, OUTCOMES, reach, reachJson, reachOutcome } from '../support/property.js';

const diag = (text, options = {}) => read('diag', text, options);
const pick = (text, options) => write('diag', diag(text, { duplicates: 'keep' }), options);
const escape = (name) => `/${name.replaceAll('~', '~0').replaceAll('/', '~1')}`;

function* members(value, path = '') {
  yield [path, value];
  if (typeof value === 'object' && value !== null)
    for (const [name, member] of Object.entries(value)) yield* members(member, path + escape(name));
}

test('skipping agrees with the scanner on where an item ends, and on whether it is well-formed', () =>
  assertProperty(
    OUTCOMES,
    fc.property(fc.oneof(cborItem.map(bytes), damaged(cborItem.map(bytes))), (input) => {
      const source = Source.of(input);
      let expected = NOT_WELL_FORMED;
      attempt(() => (expected = itemEnd(source, 0, DEFAULT_LIMITS)));
      reachOutcome(expected !== NOT_WELL_FORMED);
      expect(skipItems(source, 0, 1, DEFAULT_LIMITS)).toBe(expected);
    }),
    { numRuns: 2000 },
  ));

describe('at', () => {
  test('follows the examples of RFC 6901', () => {
    const document = String.raw`{"foo":["bar","baz"],"":0,"a/b":1,"c%d":2,"e^f":3,"g|h":4,"i\\j":5,"k\"l":6," ":7,"m~n":8}`;
    const at = (pointer) => toJson(read('json', document, { at: pointer }));
    expect(at('')).toBe(document);
    expect(at('/foo/0')).toBe('"bar"');
    expect(['/', '/a~1b', '/c%d', '/e^f', '/g|h', '/i\\j', '/k"l', '/ ', '/m~0n'].map(at).join('')).toBe(
      '012345678',
    );
  });

  test('reaches each member of what cborg writes', () =>
    assertProperty(
      JSON_CASES,
      fc.property(jsonValue, (value) => {
        reachJson(value);
        const input = encode(value);
        for (const [at, member] of members(value))
          expect(write('hex', hexOf(input), { at })).toBe(hexOf(encode(member)));
      }),
    ));

  test.each([
    ['[0, {1_1: [_ 1_0]}]', '/1', '{1_1: [_ 1_0]}'],
    ['{_ 1_1: [_ 5, 6]}', '/1/1', '6'],
    ['{-7: 1, 1.5: 2, true: 3}', '/-7', '1'],
    ["{h'fbff': 1}", '/-_8', '1'],
    ['{(_ "a", "b"): 1}', '/ab', '1'],
    ['{18446744073709551615: 1}', '/18446744073709551615', '1'],
    ['55799(1000([1(2)]))', '/0', '1(2)'],
    ['[24(<<[<<{"a": 7}>>]>>)]', '/0/0/a', '7'],
    ["[(_ h'81', h'05')]", '/0/0', '5'],
    ["[h'8105']", '/0', "h'8105'"],
    ['{"a": {1: 1, 1: 2}, "b": 3}', '/b', '3'],
  ])('in %s, %s is %s', (text, at, expected) => expect(pick(text, { at })).toBe(expected));

  test('names a byte string by its text under bytes=text', () =>
    expect(toJson(diag("{'spec': {'kind': 'Pod'}}"), { at: '/spec/kind', bytes: 'text' })).toBe('"Pod"'));

  test("takes the path of an error to the error's item", () => {
    const input = diag("{1: [{h'01': [0, 1([])]}]}");
    const [{ path }] = validate(bytes(input)).errors;
    expect(write('diag', input, { at: path })).toBe('1([])');
  });

  test.each([
    ['{"a": {"x": 1, 2: 2}}', '/a/b', '/a', 'The map has no key "b". Its keys are "x", "2".'],
    ['[1, 2]', '/2', '', 'The array has no element "2". Its indices go from 0 to 1.'],
    ['[_ 1, 2]', '/01', '', 'The array has no element "01". Its indices go from 0 to 1.'],
    ['[_ ]', '/-', '', 'The array has no element "-". It is empty.'],
    ['[1.5]', '/0/a', '/0', 'The item is a float, so it has no member "a".'],
    [
      "[h'0101']",
      '/0/0',
      '/0',
      'The item is a byte string that does not hold one CBOR item, so it has no member "0".',
    ],
    [
      "[h'']",
      '/0/0',
      '/0',
      'The item is a byte string that does not hold one CBOR item, so it has no member "0".',
    ],
  ])('in %s, %s is not there', (text, at, path, message) =>
    expect(failure(() => pick(text, { at }))).toMatchObject({ code: 'no-such-path', path, message }),
  );

  test('does not choose between two keys with one name', () => {
    expect(failure(() => pick('{"a": 1, "a": 2}', { at: '/a' })).code).toBe('duplicate-key');
    expect(failure(() => pick('{1: [1], "1": [2]}', { at: '/1/0' })).code).toBe('key-collision');
  });

  test.each([
    ['82 01', 'truncated'],
    ['82 01 1c', 'malformed'],
    ['81 01 00', 'trailing-bytes'],
    ['9f 01', 'truncated'],
  ])('refuses %s, which is damaged after the item', (hex, code) =>
    expect(failure(() => toJson(hex, { at: '/0' })).code).toBe(code),
  );

  test.each(['a', '/~2', '/~', 5])('refuses the pointer %s', (at) =>
    expect(failure(() => toJson('00', { at })).code).toBe('bad-request'),
  );

  test('gives an error its place in the whole input', () => {
    expect(failure(() => toJson('a1 6161 82 00 61ff', { at: '/a' }))).toMatchObject({
      offset: 5,
      path: '/a/1',
    });
    const options = { from: 'cbor-seq', at: '/0' };
    expect(validate(bytes('81 00  82 81c1a0 00  81 c1a0'), options).errors).toMatchObject([
      { offset: 4, path: '/1/0/0' },
      { offset: 8, path: '/2/0' },
    ]);
    expect(validate(bytes('81 00 80'), options).errors).toMatchObject([
      { code: 'no-such-path', offset: 2, path: '/1' },
    ]);
  });

  test('expands references that point outside the item', () => {
    const shared = { name: 'shared' };
    const value = { first: [shared], second: [{ own: 1 }, shared] };
    const input = hexOf(new Encoder({ structuredClone: true }).encode(value));
    expect(decode(bytes(write('hex', input, { at: '/second' })))).toEqual(value.second);
    expect(pick('[<<256(["abc", [25(0)]])>>]', { at: '/0/1' })).toBe('["abc"]');
    expect(pick('256(["abc", [25(0)]])', { at: '/1', expand: false })).toBe('[25(0)]');
  });

  test('ends in a typed error on any damage', () =>
    assertProperty(
      [...OUTCOMES, 'cut short'],
      fc.property(
        damaged(cborItem.map((hex) => bytes(`82a100${hex}00`))),
        fc.boolean(),
        fc.boolean(),
        fc.boolean(),
        (input, open, each, seq) => {
          const verdict = validate(input, { at: '/0/0', open, each, seq });
          const isCut = validate(input, { seq }).errors[0]?.code === 'truncated';
          reachOutcome(verdict.valid);
          reach(isCut && 'cut short');
          if (isCut) expect(verdict.valid).toBe(false);
        },
      ),
      { numRuns: 2000 },
    ));
});

describe('open', () => {
  test.each(["h'820102'", '24(<<[1, 2]>>)', '"820102"', '"0x820102"', '"ggEC"', "(_ h'82', h'0102')"])(
    'reads %s',
    (text) => expect(pick(text, { open: true })).toBe('[1, 2]'),
  );

  test.each([
    ['"8201"', 'truncated'],
    ['"820"', 'syntax'],
    ['"not *cbor*"', 'syntax'],
    ["h''", 'truncated'],
    ["h'0101'", 'trailing-bytes'],
    ['[1]', 'no-such-path'],
  ])('refuses %s', (text, code) => expect(failure(() => pick(text, { open: true })).code).toBe(code));

  test('never lets a cut item of a sequence run into the next', () =>
    expect(failure(() => toJson('4181 4101', { open: true, seq: true }))).toMatchObject({
      code: 'truncated',
      path: '/0',
    }));

  test('reads an embedded sequence as one', () =>
    expect(toJson(diag('63(<<1, 2>>)'), { open: true, seq: true })).toBe('[1,2]'));
});

describe('each', () => {
  test.each([
    ['[1_0, [2]]', '18018102'],
    ['258([_ 1, 2])', '0102'],
    ['[]', ''],
  ])('gives the elements of %s with their bytes', (text, hex) =>
    expect(hexOf(transcode(bytes(diag(text)), { from: 'cbor', to: 'cbor-seq', each: true }).bytes)).toBe(hex),
  );

  test('comes after at and open, for each item of a sequence', () => {
    const input = Buffer.from('{"a":"820102"}\n{"a":"80"}\n{"a":"8103"}\n');
    const { bytes: output } = transcode(input, {
      from: 'ndjson',
      to: 'ndjson',
      at: '/a',
      open: true,
      each: true,
    });
    expect(Buffer.from(output).toString()).toBe('1\n2\n3\n');
  });

  test('counts elements within their own array', () =>
    expect(validate(bytes('820000 8200c1a0'), { seq: true, each: true }).errors).toMatchObject([
      { offset: 5, path: '/1/1' },
    ]));

  test('needs an array', () =>
    expect(failure(() => pick('{}', { each: true })).message).toBe(
      'each needs an array, but the item is a map.',
    ));
});

describe('skip and trailing', () => {
  test('cut the item out of a frame, in any spelling', () => {
    const options = { skip: 2, trailing: 'ignore' };
    expect(toJson('ffff 8101 1c1c', options)).toBe('[1]');
    expect(read('hex', 'ffff 8101 1c1c', options)).toBe('8101');
    expect(read('json', '{"a":"}"} garbage', { trailing: 'ignore' })).toBe('a16161617d');
    expect(read('diag', '1, 2', { trailing: 'ignore' })).toBe('01');
  });

  test('skip the header of a sequence once', () =>
    expect(toJson('ff 01 02', { skip: 1, seq: true })).toBe('[1,2]'));

  test('count offsets from the start', () =>
    expect(failure(() => toJson('ffff 8201', { skip: 2, trailing: 'ignore' }))).toMatchObject({
      code: 'truncated',
      offset: 2,
    }));

  test.each([1, 2])('refuse to skip %i of one byte', (skip) =>
    expect(failure(() => toJson('01', { skip })).code).toBe('truncated'),
  );

  test.each([-1, 0.5, 'x'])('refuse skip=%s', (skip) =>
    expect(failure(() => toJson('01', { skip })).code).toBe('bad-request'),
  );

  test('do not drop the rest of a sequence that is asked for', () =>
    expect(toJson('0102ff', { trailing: 'ignore', seq: true })).toBe('[1,2]'));

  test('have no bytes to count in JSON', () =>
    expect(failure(() => read('json', '11', { skip: 1 })).code).toBe('bad-request'));
});

test('a pointer finds a key whose name is longer than any path of an error', () => {
  const key = Array(20_480).fill(0);
  const input = new Encoder({ mapsAsObjects: false, useTag259ForMaps: false }).encode(new Map([[key, 7]]));
  const { bytes: found } = transcode(input, { from: 'cbor', to: 'cbor', at: `/[${key.join(', ')}]` });
  expect(hexOf(found)).toBe('07');
});
