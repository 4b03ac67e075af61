import { expect, test } from 'vitest';
import { cbor, decode, element, prepare, Serial, Type, withOptions } from '../../src/serial/index.js';
import { bytes, read } from '../support/codec.js';

const edn = (text) => bytes(read('diag', text));
const ignoring = (schema, format) =>
  prepare(schema, withOptions(format, { tags: 'ignore', unknownKeys: 'ignore' }));

test.each([
  ['[28(7), 29(0)]', Type.Array(Type.Integer())],
  ['256(["abc", 25(0)])', Type.Array(Type.Union([Type.String(), Type.Integer()]))],
  [
    '256(["abc", {25(0): 1}])',
    Type.Tuple([Type.String(), Type.Object({ abc: Type.Optional(Type.Integer()) })]),
  ],
  ['57344([1])', Type.Array(Type.Integer())],
])('tags: ignore does not take the content of a reference for its value: %s', (text, schema) => {
  const mismatch = expect.objectContaining({ code: expect.stringMatching(/-mismatch$/) });
  expect(() => ignoring(schema, cbor).decode(edn(text))).toThrow(mismatch);
  expect(() => ignoring(schema, element).decode(decode(Serial.Element(), edn(text)))).toThrow(mismatch);
});

test('it steps over the tags that only mark a value', () => {
  expect(ignoring(Type.Array(Type.Integer()), cbor).decode(edn('256([28(1000(7))])'))).toEqual([7]);
});
