import { decode } from 'cborg';
import { expect, test } from 'vitest';
import { bytes } from '../support/codec.js';
import { CBOR, CBOR_SEQ, JSON_TYPE, useService } from '../support/service.js';

const { post } = useService();
const VALID = { valid: true, wellFormed: true, errors: [] };

test('a valid item gets a report, in JSON or CBOR', async () => {
  expect(JSON.parse((await post('/validate', bytes('d8c8d8c96141'), CBOR)).text)).toEqual(VALID);
  expect(decode((await post('/validate', '[1]', { ...JSON_TYPE, accept: 'application/cbor' })).body)).toEqual(
    VALID,
  );
});

test.each([
  [CBOR, bytes('a2616101616102'), 'duplicate-key', true],
  [CBOR, bytes('c1a0'), 'invalid-tag', true],
  [CBOR, bytes('8201'), 'truncated', false],
  [CBOR, bytes('61ff 00'), 'trailing-bytes', false],
  [JSON_TYPE, '{"a":1,"a":2}', 'duplicate-key', true],
  [JSON_TYPE, '{"a":1,"a":2', 'truncated', false],
])('an invalid item gets 422 and a verdict: %#', async (headers, body, code, wellFormed) => {
  const { status, problem } = await post('/validate', body, headers);
  expect([status, problem.errors[0].code]).toEqual([422, code]);
  expect(problem).toMatchObject({ status: 422, code, valid: false, wellFormed });
});

test.each([
  ['wrap?tags=200,201', JSON_TYPE, '"Alice"', 'd8c8d8c965416c696365'],
  ['wrap?tags=envelope,leaf', JSON_TYPE, '"Alice"', 'd8c8d8c965416c696365'],
  ['wrap?tags=18446744073709551614', CBOR, bytes('9f1801ff'), 'dbfffffffffffffffe9f1801ff'],
  ['wrap?tags=self-described&embed=true', CBOR, bytes('b900010102'), 'd9d9f7d81845b900010102'],
  ['wrap?embed=true', CBOR, bytes('01'), 'd8184101'],
  ['wrap?tags=1&check=false', CBOR, bytes('a0'), 'c1a0'],
  ['wrap?tags=258', CBOR, bytes('81c1a0'), 'd9010281c1a0'],
  ['wrap?tags=1000', CBOR_SEQ, bytes('0102'), 'd903e801d903e802'],
  ['wrap?tags=1000&to=cbor', CBOR_SEQ, bytes('0102'), '82d903e801d903e802'],
  ['unwrap', CBOR, bytes('d8c8d8c965416c696365'), '65416c696365', '200,201'],
  ['unwrap?tags=200', CBOR, bytes('d900c8d8c99f1801ff'), 'd8c99f1801ff', '200'],
  ['unwrap', CBOR, bytes('8101'), '8101'],
  ['unwrap', CBOR_SEQ, bytes('c101 c102 d8c8d8c903'), '010203', '1;200,201'],
  ['unwrap?embed=true', CBOR, bytes('d81845b900010102'), 'b900010102', '24'],
  ['unwrap?tags=55799&embed=true', CBOR, bytes('d9d9f7d8185f41c14101ff'), 'c101', '55799,24'],
])('/envelope/%s', async (route, headers, body, hex, tags?) => {
  const answer = await post(`/envelope/${route}`, body, headers);
  expect([answer.status, answer.hex, answer.headers['tagwire-tags']]).toEqual([200, hex, tags]);
});

test.each([
  ['wrap?tags=1', 'a0', { code: 'invalid-tag' }],
  ['wrap?tags=55799,258', '820101', { code: 'invalid-tag', path: '/1' }],
  ['wrap?tags=7', '8201', { code: 'truncated' }],
  ['wrap?tags=7', `${'81'.repeat(1024)}00`, { code: 'too-deep' }],
  ['wrap', '01', { code: 'bad-request' }],
  ['wrap?tags=18446744073709551616', '01', { code: 'bad-request' }],
  ['wrap?tags=1,,2', '01', { code: 'bad-request' }],
  ['wrap?tags=envelop', '01', { code: 'bad-request', detail: expect.stringContaining('"envelope"') }],
  ['unwrap?tags=201,200', 'd8c8d8c901', { code: 'tag-mismatch', offset: 0 }],
  ['unwrap?tags=200,201', 'd8c801', { code: 'tag-mismatch', offset: 2 }],
  ['unwrap?embed=true', 'd8c84101', { code: 'tag-mismatch' }],
  ['unwrap?embed=true', 'd818420101', { code: 'invalid-tag' }],
  ['unwrap?embed=true', 'd81845a201000100', { code: 'duplicate-key' }],
])('/envelope/%s refuses input %#', async (route, hex, problem) => {
  expect((await post(`/envelope/${route}`, bytes(hex), CBOR)).problem).toMatchObject(problem);
});

test('a long list of tags is cut to fit a header', async () => {
  const { hex, headers } = await post(
    '/envelope/unwrap',
    bytes(`${'dbfffffffffffffffe'.repeat(1000)}01`),
    CBOR,
  );
  expect(hex).toBe('01');
  expect(headers['tagwire-tags']).toMatch(/^(18446744073709551614,){90,100}\.\.\.$/);
});
