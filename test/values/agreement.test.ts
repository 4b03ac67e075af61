// `values/` has a checker and a resolver of its own. These hold them to those of `core/`.
import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decode, transcode, validate } from '../../src/index.js';
import { cborItem, damaged } from '../support/arbitraries.js';
import { bytes, read } from '../support/codec.js';
import { assertProperty, reach } from '../support/property.js';

function outcomeOf(run) {
  try {
    return { value: run() };
  } catch (error) {
    if (error.code === undefined) throw error;
    return { code: error.code, offset: error.offset };
  }
}

test('without references, decoding refuses what the checker refuses, with the same error', () =>
  assertProperty(
    ['valid', 'truncated', 'malformed', 'trailing-bytes', 'invalid-utf8', 'duplicate-key'],
    fc.property(fc.oneof(cborItem.map(bytes), damaged(cborItem.map(bytes))), (input) => {
      const expected = outcomeOf(() => transcode(input, { from: 'cbor', to: 'cbor' }));
      const actual = outcomeOf(() => decode(input));
      reach(expected.code ?? 'valid');
      if (expected.code !== undefined) return void expect(actual).toEqual(expected);
      // A tag of some scheme comes up by chance. Then expanding must refuse it too.
      if (actual.code !== undefined && actual.code !== 'key-collision')
        expect(outcomeOf(() => transcode(input, { from: 'cbor', to: 'cbor', expand: true })).code).toBe(
          actual.code,
        );
    }),
    { numRuns: 3000 },
  ));

const mostly = (usual, rare) => fc.oneof({ arbitrary: usual, weight: 24 }, { arbitrary: rare, weight: 1 });
const listOf = (item, maxLength = 3) => fc.array(item, { maxLength }).map((items) => items.join(', '));
const spelled = (parts, ...arbitraries) =>
  fc.tuple(...arbitraries).map((values) => String.raw(parts, ...values));

const index = mostly(
  fc.constantFrom('0', '0', '0', '1', '0_1'),
  fc.constantFrom('0.0', '-1', '9', '55799(0)', '28(0)', "2(h'')", '"0"'),
);
const recordTag = mostly(
  fc.constantFrom('57344', '57344', '57345'),
  fc.constantFrom('57344.0', '57599', '1', '55799(57344)'),
);
const text = fc.constantFrom('"abc"', '"def"', '"ghi"', '"a"', '(_ "abc")');
const scalar = fc.oneof(text, spelled`25(${index})`, fc.constantFrom('1', '2', 'null', '1.5'));
const keyList = spelled`[${listOf(mostly(scalar, fc.constantFrom('[1]', '28("a")', '1000(1)')))}]`;
const keys = fc.oneof({ arbitrary: keyList, weight: 6 }, spelled`28(${keyList})`, spelled`29(${index})`);
const opener = mostly(fc.constant('['), fc.constant('[_ '));

const { item } = fc.letrec((tie) => ({
  item: fc.oneof(
    { maxDepth: 2, depthIdentifier: 'item' },
    fc.oneof(scalar, spelled`29(${index})`, fc.constant("h'010203'")),
    spelled`[${listOf(tie('item'))}]`,
    spelled`{${listOf(spelled`${fc.oneof(scalar, spelled`29(${index})`)}: ${tie('item')}`, 2)}}`,
    spelled`${fc.constantFrom(28, 28, 28, 256, 296, 258, 1000)}(${tie('item')})`,
    spelled`57343(${opener}${recordTag}, ${keys}, ${listOf(tie('item'), 1)}])`,
    spelled`${fc.constantFrom(57344, 57344, 57345)}(${opener}${listOf(tie('item'), 2)}])`,
    spelled`57342(${opener}${recordTag}, ${fc.oneof(fc.constant(''), spelled`${keys},`)} ${tie('item')}])`,
  ),
}));

/** Most documents first define what a reference can point at. */
const TARGETS = fc.constantFrom('28("abc")', '28([1])', '28({"abc": 1})', '28(57343([57345, ["def"], 1]))');
const document = mostly(
  spelled`256([${TARGETS}, 57343([57344, ${fc.constantFrom('["jkl", "a"]', '28(["jkl", 1])')}]), ${item}, ${item}])`,
  item,
);

/** The manual says that decoding does not notice equal objects among keys or members, and keeps both. */
function holdsEqualObjects(value) {
  if (!(value instanceof Object)) return false;
  const isKeyed = value instanceof Map || value instanceof Set;
  const keys = isKeyed ? [...value.keys()] : [];
  const isRepeated = keys.some((key, at) =>
    keys.slice(at + 1).some((other) => isDeepStrictEqual(key, other)),
  );
  return isRepeated || (isKeyed ? [...value] : Object.values(value)).some(holdsEqualObjects);
}

test('a reference is resolved to what expanding gives, and refused where expanding refuses it', () =>
  assertProperty(
    [25, 29, 57342, 57343, 57344]
      .map((tag) => `resolved ${tag}`)
      .concat('invalid-tag', 'duplicate-key', 'cannot-expand'),
    fc.property(document, (notation) => {
      const input = bytes(read('diag', notation, { duplicates: 'keep', expand: false }));
      const expanded = outcomeOf(() => transcode(input, { from: 'cbor', to: 'cbor', expand: true }).bytes);
      const expected = expanded.code === undefined ? outcomeOf(() => decode(expanded.value)) : expanded;
      const actual = outcomeOf(() => decode(input));
      if (expected.code === undefined) {
        reach(...(notation.match(/\b\d+(?=\()/g) ?? []).map((tag) => `resolved ${tag}`));
        // A set cannot hold one shared object twice.
        if (actual.code === 'key-collision') expect(holdsEqualObjects(expected.value)).toBe(true);
        else expect(actual).toStrictEqual(expected);
        return;
      }
      reach(expected.code);
      if (actual.code === undefined)
        expect([expected.code, holdsEqualObjects(actual.value)]).toEqual(['duplicate-key', true]);
      // Of several faults, each may name another first.
      else if (actual.code === 'invalid-tag')
        expect(validate(input).errors.map(({ code }) => code)).toContain('invalid-tag');
      else expect([expected.code, 'duplicate-key', 'key-collision', 'cannot-expand']).toContain(actual.code);
    }),
    { numRuns: 3000 },
  ));
