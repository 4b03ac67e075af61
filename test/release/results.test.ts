import { readFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { resultsOf } from '../../scripts/results/index.js';
import { OPERATIONS } from '../../src/operations/table.js';

/** The recorded results that were wrong, and have been corrected. */
const CORRECTED = [
  // Values that `encode` takes were refused.
  'tagwire Cbor: set',
  'tagwire Cbor: typed array',
];

let results;
beforeAll(async () => {
  results = await resultsOf('.');
});

/** Whether a result is the recorded one. An object may have gained members. */
function keeps(recorded, result) {
  if (!(recorded instanceof Object)) return recorded === result;
  if (!(result instanceof Object) || recorded.length !== result.length) return false;
  return Object.entries(recorded).every(([name, member]) => keeps(member, result[name]));
}

test('the defaults of 0.2.0 give the same results, but for those that were wrong', () => {
  const differing = readFileSync('test/release/0.2.0/results.ndjson', 'utf8')
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line))
    .filter(([name, recorded]) => !keeps(recorded, results[name]))
    .map(([name, recorded]) => ({ name, recorded, now: results[name] }));
  expect(differing.filter(({ name }) => !CORRECTED.includes(name))).toEqual([]);
  expect(differing.map(({ name }) => name).sort()).toEqual(CORRECTED.toSorted());
});

test('every operation is tried as a route and as a subcommand', () => {
  const tried = Object.keys(results).map((name) => name.split(':')[0]);
  for (const { name } of OPERATIONS)
    expect(tried).toEqual(expect.arrayContaining([`POST /${name.replace(' ', '/')}`, `tagwire ${name}`]));
});

test.each([
  [{ a: [1] }, { a: [1], b: 2 }, true],
  [{ a: [1] }, { a: [1, 2] }, false],
  [{ a: null }, {}, false],
  [{ a: 'Date' }, { a: 'element' }, false],
  ['a', undefined, false],
])('that %j has become %j is fine: %s', (recorded, result, isKept) =>
  expect(keeps(recorded, result)).toBe(isKept),
);
