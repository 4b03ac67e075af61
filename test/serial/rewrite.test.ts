import { Ajv2020 } from 'ajv/dist/2020.js';
import { expect, test } from 'vitest';
import { withOutput } from '../../src/core/buffers/output.js';
import { Source } from '../../src/core/buffers/source.js';
import { createMode } from '../../src/formats/mode.js';
import { SchemaDocument } from '../../src/serial/document.js';
import { cbor, decode, Type, withOptions } from '../../src/serial/index.js';
import { bytes, failure, fromJson, hexOf, read } from '../support/codec.js';
import { x } from './support.js';

const MODE = createMode({});
const load = (schema) => new SchemaDocument(Buffer.from(JSON.stringify(schema)));
const rewrite = (schema, hex, isPlain) =>
  withOutput(MODE.limits, (output) => {
    load(schema).rewrite(Source.of(bytes(hex)), isPlain, output, MODE);
    return hexOf(output.written());
  });
const toExact = (schema, json) => rewrite(schema, fromJson(json), true);

const INTEGER = { type: 'integer' };
const ROW = { type: 'object', properties: { a: INTEGER, b: INTEGER, c: INTEGER }, ...x({ asArray: true }) };

test.each([
  ['{"c": 3, "a": 1, "b": 2}', '83010203'],
  ['{"c": 3, "a": 1}', '8301f703'],
  ['{"a": 1}', '8101'],
])('%s becomes an array in the order of the properties', (json, hex) => {
  expect(toExact(ROW, json)).toBe(hex);
});

test('undefined in such an array is an absent property', () => {
  expect(rewrite(ROW, '8301f703', false)).toBe(read('diag', '{_ "a": 1, "c": 3}'));
});

test('an integer that no float holds stays an integer, unless the schema gives a width', () => {
  expect(toExact({ type: 'number' }, '18446744073709551615')).toBe('1bffffffffffffffff');
  const double = { type: 'number', ...x({ width: 64 }) };
  expect(failure(() => toExact(double, '18446744073709551615')).code).toBe('out-of-range');
});

test('a length must fit its width', () => {
  const schema = { type: 'string', ...x({ width: 8 }) };
  expect(toExact(schema, `"${'a'.repeat(255)}"`)).toBe(`78ff${'61'.repeat(255)}`);
  expect(failure(() => toExact(schema, `"${'a'.repeat(256)}"`)).code).toBe('out-of-range');
});

const kind = (id, value) => ({ type: 'object', properties: { id: { const: id }, value }, required: ['id'] });

test.each([
  [{ uniqueItems: true }, [1, 2], [1, 2, 1]],
  [{ allOf: [{ uniqueItems: true }, { uniqueItems: true }] }, [1, 2], [1, 1]],
  [{ exclusiveMinimum: 1 }, 2, 1],
  [{ allOf: [{ enum: [1, 2] }, { enum: [2, 3] }] }, 2, 1],
  [{ anyOf: [{ const: 1 }, { const: 2 }, { type: 'string' }] }, 2, 3],
  [{ anyOf: [kind(1, INTEGER), kind(2, { type: 'string' })] }, { id: 2, value: 'a' }, { id: 1, value: 'a' }],
  [{ anyOf: [kind(1, INTEGER), kind(2, INTEGER)] }, { id: 1 }, { value: 1 }],
  [{ $ref: '#/$defs/a%20b', $defs: { 'a b': INTEGER } }, 1, 'a'],
])('%j agrees with Ajv', (schema, valid, invalid) => {
  const validate = new Ajv2020({ strict: false }).compile(schema);
  const isValid = (value) =>
    load(schema).findErrors(Source.of(bytes(fromJson(JSON.stringify(value)))), true, MODE, 1).length === 0;
  expect([validate(valid), validate(invalid)]).toEqual([true, false]);
  expect([isValid(valid), isValid(invalid)]).toEqual([true, false]);
});

test('deep input meets the limit before the end of the call stack, in both traversals', () => {
  const limits = { ...MODE.limits, maxDepth: 5000 };
  const input = bytes(`${'a16161'.repeat(2000)}a0`);
  const document = load({ type: 'object', properties: { a: { $ref: '#' } } });
  expect(document.findErrors(Source.of(input), false, createMode({ limits }), 1)[0].code).toBe('too-deep');
  const Nested = Type.Cyclic({ Nested: Type.Object({ a: Type.Optional(Type.Ref('Nested')) }) }, 'Nested');
  expect(failure(() => decode(Nested, input, withOptions(cbor, { limits }))).code).toBe('too-deep');
});
