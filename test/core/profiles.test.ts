import { encode } from 'cborg';
import { parse as parseCsv } from 'csv-parse/sync';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { PROFILE_NAMES } from '../../src/core/profiles/table.js';
import { Cbor, validate } from '../../src/index.js';
import { cborItem, jsonValue } from '../support/arbitraries.js';
import { attempt, bytes, failure, fromJson, hexOf, read, write } from '../support/codec.js';
import { describeVectors, readVector } from '../support/vectors.js';
import { assertProperty, JSON_CASES, reach, reachJson } from '../support/property.js';

// Random tags include those of references, which here are tags like any other.
const produce = (profile, hex) => write('hex', hex, { profile, expand: false });
const violations = (profile, hex) =>
  validate(bytes(hex), { profile, expand: false }).errors.filter(({ code }) => code !== 'invalid-tag');
const mapOf = (keys) => (0xa0 + keys.length).toString(16) + keys.map((key) => `${key}00`).join('');

test.each([
  // RFC 8949 sections 4.2.1 and 4.2.3 list these keys in these orders.
  ['core', '0a 1864 20 617a 626161 811864 8120 f4'],
  ['length-first', '0a 20 f4 1864 617a 8120 626161 811864'],
  ['ctap2', '0a 1864 20 617a 626161 8120 811864 f4'],
  ['cde', 'a201000200 a201000300 a202000300'],
])('%s sorts keys as %s', (profile, list) => {
  const keys = list.split(' ');
  expect(produce(profile, mapOf(keys.toReversed()))).toBe(mapOf(keys));
  expect(violations(profile, mapOf(keys))).toEqual([]);
  expect(violations(profile, mapOf(keys.toReversed()))).toHaveLength(keys.length - 1);
});

test.each([
  ['preferred', 'bf 1802 fb3ff8000000000000 01 7f61616162ff ff', 'a202f93e0001626162', /definite/],
  ['preferred', 'c3 43000100', '390100', /leading zeros/],
  ['preferred', 'fb7ff8040000000000', 'f97e01', /shortest width/],
  ['core', 'a2 a203000100 00 a202000100 01', 'a2a20100020001a20100030000', /sorted/],
  ['core', '9f d818 45b900010102 ff', '81d81845b900010102', /definite/],
  ['ctap2', '82 1801 fb3ff8000000000000', '8201fb3ff8000000000000', /shortest head/],
  ['dcbor', '83 f95140 f98000 f93e00', '83182a00f93e00', /whole number/],
  [
    'dcbor',
    '83 fb43efffffffffffff fa5f800000 fadf000000',
    '831bfffffffffffff800fa5f8000003b7fffffffffffffff',
    /whole number/,
  ],
  ['dcbor', 'f97e01', 'f97e00', /only NaN/],
  ['dcbor', '6365cc81', '62c3a9', /normalization/],
  ['dag-cbor', 'a2 626161 f93e00 6162 d82a420001', 'a26162d82a420001626161fb3ff8000000000000', /64 bits/],
])('%s writes %s as %s', (profile, input, output, rule) => {
  expect(produce(profile, input)).toBe(output);
  expect(violations(profile, input)[0]).toMatchObject({
    code: 'profile-violation',
    message: expect.stringMatching(rule),
  });
  expect(violations(profile, output)).toEqual([]);
});

test.each([
  ['ctap2', 'c100'],
  ['dcbor', 'f7'],
  ['dcbor', '3b8000000000000000'],
  ['dag-cbor', 'f0'],
  ['dag-cbor', 'fb7ff0000000000000'],
  ['dag-cbor', 'c249010000000000000000'],
  ['dag-cbor', 'd82a4101'],
])('%s cannot express %s', (profile, hex) => {
  const error = { code: 'profile-violation', offset: 2, path: '/1' };
  expect(failure(() => produce(profile, `8200${hex}`))).toMatchObject(error);
  expect(violations(profile, `8200${hex}`)).toMatchObject([error]);
});

test('keys that a profile forbids or makes equal are refused', () => {
  expect(failure(() => produce('dag-cbor', 'a10100')).message).toContain('keys are text');
  expect(failure(() => produce('dcbor', 'a20a00f9490000'))).toMatchObject({
    code: 'duplicate-key',
    path: '/10',
  });
  expect(failure(() => produce('preferred', 'a20100c2410100')).code).toBe('duplicate-key');
  expect(failure(() => write('hex', 'a201000100', { profile: 'core', duplicates: 'keep' })).code).toBe(
    'duplicate-key',
  );
  expect(failure(() => fromJson(`"a${'\u0301\u0316'.repeat(600)}"`, { profile: 'dcbor' })).code).toBe(
    'too-complex',
  );
});

test.each(PROFILE_NAMES)('%s is idempotent, accepts what it produces, and nothing else', (profile) => {
  let produced = 0;
  assertProperty(
    ['unchanged', 'rewritten'],
    fc.property(cborItem, (hex) => {
      const output = attempt(() => produce(profile, hex));
      expect(violations(profile, hex).length === 0).toBe(output === hex);
      if (output === undefined) return;
      reach(output === hex ? 'unchanged' : 'rewritten');
      produced++;
      expect([produce(profile, output), violations(profile, output)]).toEqual([output, []]);
      if (profile === 'ctap2') expect(Cbor.decode(bytes(output)).equals(Cbor.decode(bytes(hex)))).toBe(true);
    }),
    { numRuns: 600 },
  );
  expect(produced).toBeGreaterThan(100);
});

test('cborg writes the same bytes', () => {
  assertProperty(
    JSON_CASES,
    fc.property(jsonValue, (value) => {
      reachJson(value);
      expect(fromJson(JSON.stringify(value), { profile: 'length-first' })).toBe(hexOf(encode(value)));
      expect(fromJson(JSON.stringify(value), { profile: 'dag-cbor' })).toBe(
        hexOf(encode(value, { float64: true })),
      );
    }),
  );
});

describeVectors('the examples of the CDE draft', ['cde'], () => {
  test('each is produced and accepted, or refused', () => {
    const rows = parseCsv(readVector('cde/example-table-input.csv'));
    expect(rows.length).toBeGreaterThan(70);
    for (const [kind, notation, hex, comment] of rows) {
      expect(validate(bytes(hex), { profile: 'cde' }).valid, hex).toBe(kind !== 'bad');
      if (kind === 'bad') continue;
      expect(produce('cde', hex)).toBe(hex);
      // That row's notation, "NaN", leaves the payload out.
      if (!comment.includes('payload')) expect(read('diag', notation, { profile: 'cde' })).toBe(hex);
    }
  });
});
