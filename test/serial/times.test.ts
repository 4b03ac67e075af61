import { expect, test } from 'vitest';
import { decode as decodeValue } from '../../src/index.js';
import { decode, encode, Serial, Type } from '../../src/serial/index.js';
import { bytes, read } from '../support/codec.js';

test.each([
  ['0', '1970-01-01T00:00:00.000Z'],
  ['-0.25', '1969-12-31T23:59:59.750Z'],
  ['1363896240.123456', '2013-03-21T20:04:00.123456Z'],
  ['1.0e-7', '1970-01-01T00:00:00.0000001Z'],
])('the time %s is the text %s', (seconds, text) =>
  expect(decode(Type.String({ format: 'date-time' }), bytes(read('diag', `1(${seconds})`)))).toBe(text),
);

test('a date comes back to the millisecond however far it is from 1970, with a schema and without', () => {
  const dates = Array.from({ length: 1000 }, (_, index) => new Date(4.45e15 + index));
  const cbor = encode(Type.Array(Serial.DateTime()), dates);
  expect([decode(Type.Array(Serial.DateTime()), cbor), decodeValue(cbor)]).toEqual([dates, dates]);
});
