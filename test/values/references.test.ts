import * as cborX from 'cbor-x';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { CborCodec, decode, encode, transcode } from '../../src/index.js';
import { bytes, failure, hexOf, read } from '../support/codec.js';
import { assertProperty, reach } from '../support/property.js';

const cborOf = (text) => bytes(read('diag', text, { duplicates: 'keep', expand: false }));
const fromDiag = (text, options?) => decode(cborOf(text), options);

// cbor.schmorp.de/stringref and /value-sharing, and kriszyp/cbor-records.
test.each([
  [
    '256([{"name": "abc"}, {25(0): 25(1)}, {"name": "ab"}, 25(2)])',
    [{ name: 'abc' }, { name: 'abc' }, { name: 'ab' }, 'name'],
  ],
  [
    '256(["abc", 256(["def", 25(0)]), (_ "ghi"), "jkl", 25(1)])',
    ['abc', ['def', 'def'], 'ghi', 'jkl', 'jkl'],
  ],
  ["256([h'010203', 25(0)])", [Uint8Array.of(1, 2, 3), Uint8Array.of(1, 2, 3)]],
  ['[28([28(1)]), 296([28(2), 29(0)]), 29(1), 29(0)]', [[1], [2, 2], 1, [1]]],
  ['258(28([1, 2]))', new Set([1, 2])],
  ['57343([57344, ["a", "b"], 1, 57344([2])])', { a: 1, b: { a: 2 } }],
  ['57342([57344, ["a"], ["b"], [57344([1]), 57345([2])]])', [{ a: 1 }, { b: 2 }]],
  ['57343([57344, [1], "x"])', new Map([[1, 'x']])],
  ['57343([57344, ["__proto__"], 1])', JSON.parse('{"__proto__": 1}')],
])('%s is resolved', (text, value) => expect(fromDiag(text)).toStrictEqual(value));

test.each([
  ['[25(0)]', 'invalid-tag', '/0'],
  ['256(["ab", 25(0)])', 'invalid-tag', '/1'],
  ['[28(1), 29("0")]', 'invalid-tag', '/1'],
  ['[28("a"), 29(0.0)]', 'invalid-tag', '/1'],
  ['[28("a"), 29(55799(0))]', 'invalid-tag', '/1'],
  ['256(["abc", 25(0.0)])', 'invalid-tag', '/1'],
  ['57343([57344.0, ["a"], 1])', 'invalid-tag', ''],
  ['57342([_ 57344, ["a"], 1])', 'invalid-tag', ''],
  ['57342([1, 1])', 'invalid-tag', ''],
  ['[57343([57344, 28(["a"]), 1]), 29(0)]', 'invalid-tag', '/1'],
  ['28([29(0)])', 'cannot-expand', '/0'],
  ['256({"abc": 1, 25(0): 2})', 'duplicate-key', undefined],
  ['[57344([1])]', 'invalid-tag', '/0'],
  ['[57342([57344, ["a"], 0]), 57344([1])]', 'invalid-tag', '/1'],
  ['57343([57344, ["a"], 1, 2])', 'invalid-tag', ''],
  ['57343([1, ["a"], 1])', 'invalid-tag', ''],
  ['57343([57344, ["a", "a"], 1, 2])', 'duplicate-key', ''],
])('%s is refused', (text, code, path) =>
  expect(failure(() => fromDiag(text))).toMatchObject({ code, ...(path !== undefined && { path }) }),
);

test('a shared value is one object, and each item of a sequence numbers its own', () => {
  const [first, second] = fromDiag('[28({}), 29(0)]');
  expect(first).toBe(second);
  expect(failure(() => new CborCodec().decodeSequence(bytes('d81c01 d81d00'))).code).toBe('invalid-tag');
});

test('a small input cannot stand for a huge value', () => {
  const levels = Array.from({ length: 60 }, (_, level) => `28([29(${level}), 29(${level})])`);
  expect(failure(() => fromDiag(`[28("x"), ${levels.join(', ')}]`)).code).toBe('too-large');
});

test("a tag's own decoder runs once, whatever follows", () => {
  let calls = 0;
  fromDiag('[1000(0), 28(1), 29(0)]', { tags: [{ tag: 1000, decode: () => calls++ }] });
  expect(calls).toBe(1);
});

test("what cbor-x writes with references gives the value that a conversion's expansion gives", () => {
  const tree = fc.letrec((tie) => ({
    value: fc.oneof(
      { depthSize: 'small' },
      fc.integer(),
      fc.string(),
      fc.array(tie('value')),
      fc.dictionary(fc.constantFrom('a', 'b', 'c', '1'), tie('value'), { noNullPrototype: true }),
    ),
  })).value;
  assertProperty(
    ['record', 'shared value'],
    fc.property(tree, tree, fc.boolean(), (shared, other, structuredClone) => {
      const value = [shared, other, { shared }];
      const input = new cborX.Encoder({ structuredClone }).encode(value);
      reach(hexOf(input).includes('d9dfff') && 'record', hexOf(input).includes('d81d') && 'shared value');
      expect(decode(input)).toEqual(value);
      const expanded = transcode(input, { from: 'cbor', to: 'cbor', profile: 'preferred', expand: true });
      expect(encode(decode(input))).toEqual(expanded.bytes);
    }),
  );
});

test('the members of sets that are made from one shared array count as items', () => {
  const members = Array.from({ length: 100 }, (_, index) => index);
  const sets = (count) =>
    fromDiag(`[258(28([${members.join()}]))${', 258(29(0))'.repeat(count)}]`, { limits: { maxItems: 500 } });
  expect(sets(3)).toEqual(Array(4).fill(new Set(members)));
  expect(() => sets(10)).toThrow(expect.objectContaining({ code: 'too-complex' }));
});
