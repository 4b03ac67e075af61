import { decode as peerDecode } from 'cbor2';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Cbor, validate } from '../../src/index.js';
import { cbor, decode, element, encode, json, kotlin, prepare } from '../../src/serial/index.js';
import { attempt, hexOf } from '../support/codec.js';
import { typedValue } from './arbitraries.js';
import { assertProperty, OUTCOMES, reachCbor, reachOutcome } from '../support/property.js';

const KINDS = ['unsigned', 'bytes', 'text', 'list', 'map', 'tag', 'float', 'indefinite'];

test.each(Object.entries({ cbor, json, element, kotlin }))(
  'values of generated schemas come back from %s',
  (_name, format) => {
    assertProperty(
      KINDS,
      fc.property(typedValue, ({ schema, value }) => {
        reachCbor(hexOf(encode(schema, value)));
        expect(decode(schema, encode(schema, value, format), format)).toEqual(value);
      }),
    );
  },
);

test('the bytes are CBOR to another decoder, and the same item as the element', () => {
  assertProperty(
    KINDS,
    fc.property(typedValue, ({ schema, value }) => {
      const bytes = encode(schema, value);
      reachCbor(hexOf(bytes));
      peerDecode(bytes);
      expect(encode(schema, value, element).equals(Cbor.decode(bytes))).toBe(true);
    }),
  );
});

test('what is read from changed bytes is well-formed, and anything else gets a typed error', () => {
  assertProperty(
    OUTCOMES,
    fc.property(typedValue, fc.nat(), fc.nat(255), ({ schema, value }, at, byte) => {
      const bytes = encode(schema, value);
      bytes[at % bytes.length] = byte;
      const isRead = attempt(() => [prepare(schema).decode(bytes)]) !== undefined;
      reachOutcome(isRead);
      expect(!isRead || validate(bytes).errors.every(({ code }) => code === 'invalid-tag')).toBe(true);
    }),
    { numRuns: 1000 },
  );
});
