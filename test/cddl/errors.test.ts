import { expect, test } from 'vitest';
import { CddlSchema } from '../../src/cddl/index.js';
import { resultOf, validateDiag } from './support.js';

const SHAPES = `shapes = [* shape]
shape = circle / box
circle = {type: "circle", radius: size}
box = {type: "box", sides: [size, size], ? meta: bytes .cbor {n: uint}}
size = 1..100`;

test.each([
  [
    '[{"sides": [1, 0], "type": "box"}]',
    '/0/sides/1',
    'Expected 1..100 (rule size, line 5), but found the integer 0.',
  ],
  [
    '[{"type": "cone"}]',
    '/0/type',
    'Expected "circle" or "box" (rule shape, line 2), but found the text "cone".',
  ],
  ['[{"type": "box"}]', '/0', 'Expected the key "sides" (rule box, line 4), but the map lacks it.'],
  [
    '[{"type": "box", "sides": [1]}]',
    '/0/sides',
    'Expected at least 2 elements (rule box, line 4), but the array has 1.',
  ],
  [
    '[{"type": "circle", "radius": 1, "x": 1}]',
    '/0/x',
    'Expected no further key (rule circle, line 3), but found the text "x".',
  ],
  ['[null]', '/0', 'Expected a map (rule shape, line 2), but found null.'],
  [
    '[{"type": "box", "sides": [1, 1], "meta": <<{"n": -1}>>}]',
    '/0/meta',
    'In the embedded CBOR at "/n": Expected uint (rule box, line 4), but found the integer -1.',
  ],
])('%s has one error', (instance, path, message) => {
  expect(validateDiag(SHAPES, instance).errors.map((error) => [error.path, error.message])).toEqual([
    [path, message],
  ]);
});

test('the alternative whose constants fit is blamed', () => {
  const schema = 'a = {p: {x: int}, m: "a"} / {p: {y: int}, m: "b"}';
  expect(validateDiag(schema, '{"m": "b", "p": {"x": 1}}').errors[0].path).toBe('/p');
});

test('each item of a sequence is judged by itself, and lists are capped', () => {
  const schema = new CddlSchema(`a = [${Array.from({ length: 50 }, (_, n) => n + 100).join(' / ')}]`);
  const { errors } = schema.validate(Buffer.from(`811864${'8101'.repeat(200)}`, 'hex'), { from: 'cbor-seq' });
  expect(errors).toHaveLength(100);
  expect(errors[0]).toMatchObject({
    path: '/1/0',
    offset: 4,
    message: expect.stringContaining('107 or another'),
  });
});

test.each([
  ['a = b\nb = [1, }', 2, 9, 'Expected an entry'],
  ['a = [\n  nothing]', 2, 3, '"nothing" is not defined'],
  ['a = g<1>\ng<T> = [U]', 2, 9, '"U" is not defined'],
  ['a = p<int>\np<A, B> = [A, B]', 1, 5, 'takes 2 generic arguments, but has 1'],
  ['a = a', 1, 5, 'refers to itself'],
  ['a = b / int\nb = a .size 1', 1, 5, 'refers to itself'],
  ['a = [g]\ng = (? int, g)', 2, 5, 'refers to itself'],
  ['a = b .plus 1\nb = a .plus 1', 2, 5, 'refers to itself'],
  ['a = tstr .ebnf "x"', 1, 10, '".ebnf" is not supported'],
  ['a = {b, z: 1}\nb = {x: 1}', 1, 6, 'needs a key'],
  ['a = uint .size 1 .default 2', 1, 18, 'parentheses'],
  ['a = 0..1.5', 1, 5, 'two integers or two floats'],
  ['a = 1\r\na = 2', 2, 1, 'already defined'],
  ['a = {x: g}\ng = (int, int)', 1, 9, 'is a group'],
  ['a = "é\nb = "x"', 1, 5, 'not closed'],
  ['a = tstr .regexp "a*?"', 1, 18, 'nothing to repeat'],
  ['a = tstr .regexp "\\\\p{IsNowhere}"', 1, 18, 'not an escape'],
  ['a = t<int>\nt<T> = [t<[T]>]', 2, 9, 'without end'],
  [`a = ${'['.repeat(300)}`, 1, 205, 'Nesting'],
  ['; nothing', 1, 1, 'no rule'],
])('the schema %j is refused', (schema, line, column, words) => {
  expect(() => new CddlSchema(schema)).toThrow(
    expect.objectContaining({ code: 'bad-schema', line, column, message: expect.stringContaining(words) }),
  );
});

test('a schema reads the same however it was saved', () => {
  const text = '\ufeff; é\r\na =\t"é"\r\n';
  for (const saved of [text, Buffer.from(text, 'utf16le'), text.replaceAll('\n', '')])
    expect(resultOf(saved, '"é"')).toBe(true);
});

test('a rule is chosen by name', () => {
  expect(resultOf('g = (a: 1)\nb = {g}', '{"a": 1}', { rule: 'b' })).toBe(true);
  expect(() => resultOf('g<t> = [t]\nb = g<1>', '1')).toThrow('"g" is generic');
  expect(() => resultOf(SHAPES, '1', { rule: 'bxo' })).toThrow('Did you mean "box"');
});

const chain = (count, rule) => Array.from({ length: count }, (_, n) => rule(n, n + 1)).join('\n');

test.each([
  ['choices that share content', 'a = [a, 1] / [a, 2] / 0', `${'['.repeat(200)}0${', 2]'.repeat(200)}`, true],
  ['arrays at the depth limit', 'a = [* a]', `${'['.repeat(1024)}${']'.repeat(1024)}`, true],
  ['maps 256 deep', 'a = {* int => a}', `${'{1:'.repeat(256)}{}${'}'.repeat(256)}`, true],
  [
    'a pattern that would backtrack',
    'a = tstr .regexp "(a+)+b"',
    `"${'a'.repeat(10_000)}"`,
    'schema-mismatch',
  ],
  ['doubling choices', `${chain(60, (n, m) => `t${n} = t${m} / t${m}`)}\nt60 = tstr`, '1', 'too-complex'],
  [
    'doubling groups',
    `a = [g0]\n${chain(60, (n, m) => `g${n} = (g${m}, 1 // g${m}, 2)`)}\ng60 = (0, 0)`,
    '[0, 0]',
    'too-complex',
  ],
  ['choices in a map', `a = {${chain(60, (n) => `(? a${n}: 1 // ? b${n}: 1)`)}}`, '{1: 1}', 'too-complex'],
  ['a group that recurses along an array', 'a = [g]\ng = (0, ? g)', `[${'0,'.repeat(100_000)}]`, true],
])('%s comes to an end', (_, schema, instance, expected) => {
  expect(resultOf(schema, instance)).toBe(expected);
});

test('joined strings are bounded', () => {
  expect(() => new CddlSchema(`${chain(60, (n, m) => `s${n} = s${m} .cat s${m}`)}\ns60 = "a"`)).toThrow(
    'Joined strings',
  );
});

test.each([
  ['a = 1 .plus "x"', 'one number on each side'],
  ['a = "x" .cat 1', 'one string on each side'],
  ['a = [~b]\nb = 1', 'can be unwrapped'],
  ["a = h'012'", 'in pairs'],
  ['a = t<1, 2>\nt<T, T> = [T]', 'one name'],
  ['a = #0.32', '0 to 31'],
  ['a = [$b]\n$b /= 1\n$b //= (2, 3)', 'both as a type and as a group'],
  ['a = tstr .regexp "[z-a]"', 'must go up'],
])('the schema %j is an error', (schema, words) => {
  expect(() => new CddlSchema(schema)).toThrow(
    expect.objectContaining({ code: 'bad-schema', message: expect.stringContaining(words) }),
  );
});

test('a schema lists the rules that are types and not generic', () => {
  expect(new CddlSchema('a = [g]\ng = (int, int)\nt<T> = [T]\nb = t<int>').rules).toEqual(['a', 'b']);
});

test('a large map matches in any order, and must have each key', () => {
  const keys = Array.from({ length: 12 }, (_, key) => key);
  const schema = `a = {${keys.map((key) => `${key}: ${key}`).join(', ')}}`;
  const map = (given) => `{${given.map((key) => `${key}: ${key}`).join(', ')}}`;
  expect(resultOf(schema, map(keys.toReversed()))).toBe(true);
  expect(resultOf(schema, map(keys.slice(1)))).toBe('schema-mismatch');
  expect(resultOf(schema, map([...keys, 12]))).toBe('schema-mismatch');
});

test.each([
  ['a = #6.256([* tstr])', '256(["aaa"])'],
  ['a = [#6.28(tstr), #6.29(uint)]', '[28("a"), 29(0)]'],
])('%s names the tags of references, and matches them as they are', (schema, diag) => {
  expect(resultOf(schema, diag)).toBe(true);
});

test('a misspelt discriminator cites the choice, and an empty map lacks no key', () => {
  const messageOf = (schema, diag) => validateDiag(schema, diag).errors[0].message;
  const shapes = 'shape = circle / square\ncircle = {type: "circle"}\nsquare = {type: "square"}';
  expect(messageOf(shapes, '{"type": "sqare"}')).toContain('"circle" or "square" (rule shape');
  expect(messageOf('a = {+ bytes => int}', '{}')).not.toContain('the key bytes');
});
