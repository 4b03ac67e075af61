import { expect, test } from 'vitest';
import { CddlSchema } from '../../src/cddl/index.js';
import { cbor, decode, encode, json, Serial, Type, withOptions } from '../../src/serial/index.js';
import { bytes, failure } from '../support/codec.js';
import { useService } from '../support/service.js';

// What is prepared once must not carry one call's limits or options into the next.

const byte = Type.Integer({ 'x-cbor': { width: 8 } });

test.each([
  ['general', Type.Array(Type.Array(Type.Integer()))],
  ['fixed-size', Type.Tuple([Type.Tuple([byte])])],
])('a %s schema meets the limits of each format', (_name, schema) => {
  const data = encode(schema, [[1]]);
  const [shallow, small] = [{ maxDepth: 1 }, { maxOutputBytes: 2 }].map((limits) =>
    withOptions(cbor, { limits }),
  );
  for (let round = 0; round < 2; round++) {
    expect(decode(schema, data)).toEqual([[1]]);
    expect(failure(() => decode(schema, data, shallow)).code).toBe('too-deep');
    expect(failure(() => encode(schema, [[1]], shallow)).code).toBe('too-deep');
    expect(failure(() => encode(schema, [[1]], small)).code).toBe('too-large');
  }
});

test('the integer keys of a JSON object meet the limit of the format', () => {
  const schema = Serial.Map(Type.BigInt(), Type.Null());
  const text = `{"${2n ** 200n}":null}`;
  expect(decode(schema, text, json)).toEqual(new Map([[2n ** 200n, null]]));
  expect(
    failure(() => decode(schema, text, withOptions(json, { limits: { maxIntegerBytes: 16 } }))).code,
  ).toBe('out-of-range');
});

test('a CDDL schema meets the limits and the rule of each call', () => {
  const schema = new CddlSchema('nested = bstr .cbor [[int]]\nname = tstr');
  const input = bytes('43 818101');
  for (let round = 0; round < 2; round++) {
    expect(schema.validate(input).valid).toBe(true);
    expect(schema.validate(input, { limits: { maxDepth: 1 } }).valid).toBe(false);
    expect(schema.validate(input, { rule: 'name' }).valid).toBe(false);
  }
});

const [usual, shallow] = [useService(), useService({ maxDepth: 2 })];

test('services share a prepared schema, and requests a plan, but not their limits or options', async () => {
  const url = '/transcode?schema=cwt-claims&from=json&to=hex';
  for (let round = 0; round < 2; round++) {
    expect((await usual.post(url, '{"cnf":[[1]]}')).text).toBe('a108818101');
    expect((await shallow.post(url, '{"cnf":[[1]]}')).problem.code).toBe('too-deep');
    expect((await usual.post(`${url}&floats=64`, '{"exp":1.5}')).text).toBe('a104fb3ff8000000000000');
    expect((await usual.post(url, '{"exp":1.5}')).text).toBe('a104f93e00');
    const latin1 = { 'content-type': 'application/json; charset=latin1' };
    expect((await usual.post('/transcode', bytes('22e922'), latin1)).hex).toBe('62c3a9');
    expect(
      (await usual.post('/transcode', bytes('22e922'), { 'content-type': 'application/json' })).status,
    ).not.toBe(200);
  }
});
