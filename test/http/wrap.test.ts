import fc from 'fast-check';
import { expect, test } from 'vitest';
import { bytes, read } from '../support/codec.js';
import { CBOR, JSON_TYPE, useService } from '../support/service.js';
import { assertProperty, OUTCOMES, reachOutcome } from '../support/property.js';

const { post } = useService();
const edn = (text) => bytes(read('diag', text));

test('plain JSON under tag 200 is written as dCBOR', async () => {
  const { body } = await post('/envelope/wrap?tags=200,201', '{"b":60.0,"a":"e\\u0301"}', JSON_TYPE);
  expect(body).toEqual(edn('200(201({"a": "é", "b": 60}))'));
  expect((await post('/gordian/inspect', body, CBOR)).status).toBe(200);
  expect((await post('/envelope/wrap?tags=1000&to=diag', '{"b":60.0,"a":1}', JSON_TYPE)).text).toBe(
    '1000({"b": 60.0, "a": 1})',
  );
});

test.each([
  ['tags=200,201', '{"b": 1, "a": 2}', 'invalid-envelope', /profile=dcbor/],
  ['tags=200', '"Alice"', 'invalid-envelope', /tags=200,201/],
  ['tags=cose-sign1', '[1, 2]', 'invalid-envelope', /check=false/],
  ['tags=61,17', '{}', 'invalid-envelope', /check=false/],
  ['tags=25', '0', 'invalid-tag', /check=false/],
  ['tags=57344', '[]', 'invalid-tag', /check=false/],
  ['tags=0', '256("no date")', 'invalid-tag', /check=false/],
  ['tags=1000&profile=dcbor', '258([10, 10.0])', 'invalid-tag', /check=false/],
])('%s refuses %s, unless check=false', async (query, input, code, hint) => {
  expect((await post(`/envelope/wrap?${query}`, edn(input), CBOR)).problem).toMatchObject({
    status: 422,
    code,
    hint: expect.stringMatching(hint),
  });
  expect((await post(`/envelope/wrap?${query}&check=false`, edn(input), CBOR)).status).toBe(200);
});

test('a profile holds for the embedded item and for the new tags', async () => {
  const unsorted = edn('{"b": 1, "a": 2}');
  expect((await post('/envelope/wrap?embed=true&profile=core', unsorted, CBOR)).body).toEqual(
    edn('24(<<{"a": 2, "b": 1}>>)'),
  );
  expect((await post('/envelope/wrap?tags=1000&profile=ctap2', unsorted, CBOR)).problem.code).toBe(
    'profile-violation',
  );
});

test('an error that the input already had is not held against the new tags', async () => {
  expect((await post('/envelope/wrap?tags=200,201', edn('[0("no date")]'), CBOR)).status).toBe(200);
});

test('valid input never becomes an answer that is not valid', async () => {
  const tag = fc.constantFrom(
    0,
    1,
    2,
    4,
    16,
    18,
    19,
    24,
    25,
    28,
    29,
    61,
    98,
    200,
    201,
    256,
    258,
    57343,
    1000,
  );
  const input = fc.constantFrom(
    ...[
      '0',
      '1.0',
      '"a"',
      "h'01'",
      '[1, 2]',
      '[_ 1, 1]',
      '{"b": 1, "a": 2}',
      '{1: 2}',
      '201(1)',
      '200(24(1))',
    ],
    ...["[h'', {}, null, h'']", '256(["abc", 25(0)])', '[28(1), 29(0)]', 'undefined'],
  );
  const options = fc.constantFrom('', '&embed=true', '&profile=dcbor', '&profile=core');
  let wrapped = 0;
  await assertProperty(
    OUTCOMES,
    fc.asyncProperty(
      fc.array(tag, { minLength: 1, maxLength: 2 }),
      input,
      options,
      async (tags, item, more) => {
        const { status, body } = await post(`/envelope/wrap?tags=${tags}${more}`, edn(item), CBOR);
        reachOutcome(status === 200);
        if (status !== 200) return void expect(status).toBe(422);
        wrapped++;
        expect((await post('/validate', body, CBOR)).problem).toBeUndefined();
      },
    ),
  );
  expect(wrapped).toBeGreaterThan(30);
});
