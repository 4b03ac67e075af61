import { describe, expect, test } from 'vitest';
import { cbor, decode, encode, json, kotlin, Serial, Type } from '../../src/serial/index.js';
import { bytes, failure, read } from '../support/codec.js';

class Celsius {
  constructor(degrees) {
    this.degrees = degrees;
  }
}
class Kelvin {
  constructor(degrees) {
    this.degrees = degrees;
  }
}

/** Writes the degrees under a key, or bare. */
const convert = (Class, key, hasIs = false) =>
  Serial.Convert(key ? Type.Object({ [key]: Type.Integer() }) : Type.Integer(), {
    encode: ({ degrees }) => (key ? { [key]: degrees } : degrees),
    decode: (form) => new Class(key ? form[key] : form),
    ...(hasIs && { is: (value) => value instanceof Class }),
  });

const [C, K] = [convert(Celsius, 'c'), convert(Kelvin, 'k')];
const [celsius, kelvin] = [new Celsius(1), new Kelvin(1)];
const same = (each) => each;

describe.each([
  ['cbor', cbor],
  ['json', json],
  ['kotlin', kotlin],
])('in %s', (_name, format) => {
  const roundTrip = (schema, value) => decode(schema, encode(schema, value, format), format);
  const decodeError = (schema, value) => failure(() => encode(schema, value, format)).message;

  test.each([
    ['alone', same, same],
    ['in an object', (t) => Type.Object({ t }), (t) => ({ t })],
    ['in an array', (t) => Type.Array(t), (t) => [t]],
    ['in a map', (t) => Serial.Map(Type.String(), t), (t) => new Map([['a', t]])],
    ['in a union', (t) => Type.Union([t, Type.Boolean(), Type.String()]), same],
    ['refined', (t) => Type.Refine(t, () => true), same],
  ])('conversions without `is` are not mixed up %s', (_place, schemaOf, valueOf) => {
    const union = Type.Union([schemaOf(C), schemaOf(K)]);
    expect(decodeError(union, valueOf(kelvin))).toMatch(/cannot be told apart/);
    expect(roundTrip(union, valueOf(celsius))).toStrictEqual(valueOf(celsius));
  });

  test('a conversion without `is` does not take a value of a plain alternative', () => {
    const text = Serial.Convert(Type.String(), { encode: String, decode: (form) => new URL(form) });
    expect(decodeError(Type.Union([text, Type.Integer()]), 5)).toMatch(/cannot be told apart/);
    expect(roundTrip(Type.Union([Type.Integer(), text]), 5)).toBe(5);
  });

  test('a conversion with `is` gets its values wherever it stands', () => {
    for (const first of [C, Type.Object({ degrees: Type.Integer() })])
      expect(roundTrip(Type.Union([first, convert(Kelvin, 'k', true)]), kelvin)).toStrictEqual(kelvin);
  });

  test('an instance is not written as a plain object that it resembles', () => {
    const union = Type.Union([Type.Object({ degrees: Type.Integer() }), K]);
    expect(decodeError(union, kelvin)).toMatch(/cannot be told apart/);
    expect(roundTrip(union, { degrees: 1 })).toStrictEqual({ degrees: 1 });
    expect(roundTrip(union, celsius)).toStrictEqual({ degrees: 1 });
  });

  test.each([undefined, 'degrees'])(
    'conversions with one form (key %s) are not mixed up in reading',
    (key) => {
      const union = Type.Union([convert(Celsius, key, true), convert(Kelvin, key, true)]);
      expect(decodeError(union, kelvin)).toMatch(/read back/);
      expect(roundTrip(union, celsius)).toStrictEqual(celsius);
    },
  );

  test('conversions with one form may differ in what they agree to read', () => {
    const prefixed = (Class, prefix) =>
      Serial.Convert(Type.String({ pattern: `^${prefix}` }), {
        is: (value) => value instanceof Class,
        encode: ({ degrees }) => prefix + degrees,
        decode: (text) => new Class(Number(text.slice(1))),
      });
    expect(roundTrip(Type.Union([prefixed(Celsius, 'C'), prefixed(Kelvin, 'K')]), kelvin)).toStrictEqual(
      kelvin,
    );
  });
});

test('variants with one tag and one content are not mixed up', () => {
  const union = Type.Union(['on', 'off'].map((name) => Serial.Variant(name, Type.Object({}), { tag: 1000 })));
  expect(failure(() => encode(union, { type: 'off' })).message).toMatch(/read back/);
});

test("a variant's content cannot make it another variant", () => {
  const guest = Serial.Variant('guest', Type.Record(Type.String(), Type.String()), { tag: 1000 });
  const input = bytes(read('diag', '1000({"type": "admin"})'));
  expect(failure(() => decode(guest, input)).message).toMatch(/another variant/);
});
