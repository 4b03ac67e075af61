import { describe, expect, test } from 'vitest';
import { decode, encode, json, Registry, Serial, Type } from '../../src/serial/index.js';
import { failure } from '../support/codec.js';
import { decodeError, diagFor, fromDiag } from './support.js';

const Click = Serial.Variant('click', Type.Object({ x: Type.Integer() }));
const Key = Serial.Variant('key', Type.Object({ code: Type.String() }), { tag: 1001 });
const events = Registry.of(Click, Key);

describe.each([
  ['an object', Type.Object({ a: events }), (a) => ({ a }), (text) => `{"a": ${text}}`],
  [
    'an optional property',
    Type.Object({ a: Type.Optional(events) }),
    (a) => ({ a }),
    (text) => `{"a": ${text}}`,
  ],
  ['a partial object', Type.Partial(Type.Object({ a: events })), (a) => ({ a }), (text) => `{"a": ${text}}`],
  ['an array', Type.Array(events), (a) => [a], (text) => `[${text}]`],
  ['a tuple', Type.Tuple([events]), (a) => [a], (text) => `[${text}]`],
  ['a record', Type.Record(Type.String(), events), (a) => ({ a }), (text) => `{"a": ${text}}`],
  ['a union', Type.Union([Type.Null(), events]), (a) => a, (text) => text],
  ['a map', Serial.Map(Type.Integer(), events), (a) => new Map([[1, a]]), (text) => `{1: ${text}}`],
  [
    'an annotation',
    Serial.Annotate(events, { 'x-cbor': { tags: [7000] } }),
    (a) => a,
    (text) => `7000(${text})`,
  ],
])('a registry in %s', (_name, schema, around, aroundText) => {
  const value = around({ type: 'key', code: 'k' });

  test('keeps its tags', () => {
    expect(diagFor(schema, value)).toBe(aroundText('1001({"code": "k"})'));
    expect(fromDiag(schema, aroundText('1001({"code": "k"})'))).toEqual(value);
    expect(decode(schema, encode(schema, value, json), json)).toEqual(value);
  });

  test('validates', () => {
    expect(failure(() => encode(schema, around({ type: 'click', x: 'far' }))).code).toBe('schema-mismatch');
    expect(decodeError(schema, aroundText('{"type": "scroll"}')).code).toBe('schema-mismatch');
  });
});

test('to other validators, a registry is a union', () =>
  expect(JSON.stringify(Type.Array(events))).toBe(JSON.stringify(Type.Array(Type.Union([Click, Key])))));
