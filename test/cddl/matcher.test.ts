import { expect, test } from 'vitest';
import { Grammar } from '../../src/cddl/grammar.js';
import { CddlSchema } from '../../src/cddl/index.js';
import { Derivation } from '../../src/cddl/match/derivation.js';
import { prepare } from '../../src/cddl/rule-checker.js';
import { Source } from '../../src/core/buffers/source.js';
import { createMode } from '../../src/formats/mode.js';
import { resultOf, validateDiag } from './support.js';

const hex = (digits) => Buffer.from(digits, 'hex');
const chosenOf = (schema) => new Grammar([{ fileName: undefined, bytes: Buffer.from(schema) }]).rule();
const ruleOf = (schema) => chosenOf(schema).checker;
const COMMANDS = Array.from({ length: 80 }, (_, n) => `m: "c${n}"`).join(' // ');
const SHAPES = 'a = {r: int, link: text} / {r: int, kind: "disc"} / {w: int, kind: "bar"}';

test.each([
  [SHAPES, '{"kind": "disk", "r": 1}', 'Expected "disc" or "bar" (rule a'],
  [SHAPES, '{"kind": "bar"}', 'Expected the key "w"'],
  ['a = {id: int, (link: text // kind: 1 // kind: 2)}', '{"id": 1, "kind": 3}', 'Expected 1 or 2'],
  ['a = [item: uint, postage: uint]', '[1, "x"]', 'uint for "postage"'],
  ['a = {&(holder: 0) => tstr}', '{}', 'the key 0 for "holder"'],
  ['a = {tags => [* tstr]}  tags = 3', '{3: [1]}', 'tstr in "tags"'],
  ['a = {l => tstr}  l = JC<"iss", 1>  JC<J, C> = J .feature "j" / C .feature "c"', '{1: 1}', 'for "iss"'],
  ['a = [2*2 (int, int), tstr]', '[1]', 'at least 5 elements'],
  ['a = tstr .regexp "^a$"', '"a"', 'plain characters'],
  ['a = {type: "ok", id: int} / {type: "event", (m: 1 // m: 2)}', '{"type": "event", "m": 3}', '1 or 2'],
  ['a = {type: "ok", id: int} / {(m: 1 // m: 2), type: "event"}', '{"type": "event", "m": 3}', '1 or 2'],
  ['a = {type: "ok" // type: "event", (m: 1 // m: 2)}', '{"type": "event", "m": 3}', '1 or 2'],
  [`a = {${COMMANDS} // m: "navigate"}`, '{"m": "navigat"}', 'Expected "navigate", "c0", '],
  ['a = bool .default false', 'false', 'use defaults=allow'],
  ['a = bool .default false', '1', 'Expected bool .default false (rule a'],
])('the message for %s and %s', (schema, instance, words) => {
  expect(validateDiag(schema, instance).errors[0].message).toContain(words);
});

test.each([
  ['a = {? 1: a} / 0', 'a101'],
  ['a = {+ int => a, ? (x: 1, y: 2)} / 0', 'a101'],
  ['a = [(a, 1 // a)] / 0', '81'],
])('%s has a verdict at any depth', (text, level) => {
  const errors = (last) =>
    new CddlSchema(text).validate(hex(level.repeat(5000) + last), { limits: { maxDepth: 5000 } }).errors;
  expect(errors('00')).toEqual([]);
  expect(errors('02')).toMatchObject([{ code: 'schema-mismatch' }]);
});

test('embedded CBOR has a verdict at the depth limit', () => {
  const wrapped = (last) =>
    hex(
      Array.from({ length: 1024 }, (_, n) => `59${(3 * (1023 - n) + 1).toString(16).padStart(4, '0')}`).join(
        '',
      ) + last,
    );
  const schema = new CddlSchema('a = bytes .cbor a / 0');
  expect(schema.validate(wrapped('00')).errors).toEqual([]);
  expect(schema.validate(wrapped('01')).errors).toMatchObject([{ code: 'schema-mismatch' }]);
});

test('a control that needs itself comes to an end', () => {
  expect(resultOf('a = text .join [a]', '"x"')).toBe('too-deep');
});

test('only the features of the match are reported, and defaults may be allowed', () => {
  const rule = ruleOf(
    'a = [int .feature "no", 0] / [int, {? 4 => bstr, * (int .feature ["x", "y"]) => any}, int .default 1]',
  );
  const features = [];
  const input = Source.of(hex('8301a1040701'));
  const onFeature = (feature) => features.push(feature);
  expect(rule.findErrors(input, false, createMode({}), 1, { onFeature })).toHaveLength(1);
  expect(rule.findErrors(input, false, createMode({}), 1, { onFeature, allowsDefaults: true })).toEqual([]);
  expect(features).toEqual([{ name: 'x', detail: 'y', path: '/1/4' }]);
});

test('a derivation gives the member and the type of each item', () => {
  const { type } = chosenOf('a = [(no: int, 0 // id: int), * heads: bstr .cbor {&(alg: 1) => tstr / any}]');
  const [matcher, document] = prepare(Source.of(hex('820143a10126')), false, createMode({}), {});
  const root = new Derivation(matcher, type, { document, offset: 0 });
  const children = [...root.children()];
  expect(children.map(({ item, member, canRepeat }) => [item.offset, member.name, canRepeat])).toEqual([
    [1, 'id', false],
    [2, 'heads', true],
  ]);
  const [, value] = root.of(root.of(children[1]).embedded()[0]).children();
  expect([value.member.name, root.of(value).type.kind]).toEqual(['alg', 'any']);
});
