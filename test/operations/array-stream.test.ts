import { encode } from 'cborg';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { transcode, validate } from '../../src/index.js';
import { problemOf } from '../../src/operations/problem.js';
import { damaged, jsonValue } from '../support/arbitraries.js';
import { bytes, hexOf, read } from '../support/codec.js';
import { streamed } from '../support/streams.js';
import { assertProperty, OUTCOMES, reach, reachOutcome } from '../support/property.js';

const sizes = fc.integer({ min: 1, max: 60 });
const elements = fc.array(jsonValue, { maxLength: 5 });
const lines = { each: true, to: 'ndjson' };
const rejection = (promise) => promise.then(() => expect.unreachable(), problemOf);

const documents = fc
  .tuple(elements, jsonValue, fc.constantFrom('json', 'cbor'), fc.boolean(), fc.constantFrom(0, 1))
  .map(([items, other, from, isNested, indent]) => {
    const value = isNested ? { a: other, data: [other, items], last: other } : items;
    const input = from === 'json' ? Buffer.from(JSON.stringify(value, null, indent)) : encode(value);
    return { input, items, options: { ...lines, from, at: isNested ? '/data/1' : '' } };
  });

test('the elements come out, however the input is cut', () =>
  assertProperty(
    ['json', 'cbor', 'nested'],
    fc.asyncProperty(documents, sizes, async ({ input, items, options }, size) => {
      if (items.length > 1 && input.length > size) reach(options.from, options.at !== '' && 'nested');
      const output = String(await streamed(input, size, options));
      expect(
        output
          .split('\n')
          .slice(0, -1)
          .map((line) => JSON.parse(line)),
      ).toEqual(JSON.parse(JSON.stringify(items)));
    }),
    { numRuns: 300 },
  ));

test('a stream accepts just the damaged input that is accepted whole', () =>
  assertProperty(
    OUTCOMES,
    fc.asyncProperty(
      documents.chain(({ input, options }) =>
        fc.tuple(damaged(fc.constant(Buffer.from(input))), fc.constant(options)),
      ),
      sizes,
      async ([input, given], size) => {
        const options = { ...given, expand: false };
        let expected = 'refused';
        try {
          expected = hexOf(transcode(input, options).bytes);
        } catch ({ code }) {
          expect(code).toBeTypeOf('string');
        }
        const actual = await streamed(input, size, options).then(hexOf, (error) =>
          error.code ? 'refused' : error,
        );
        reachOutcome(expected !== 'refused');
        expect(actual).toBe(expected);
      },
    ),
    { numRuns: 2000 },
  ));

test.each([
  ['[1,\n2,]', { code: 'syntax', line: 2, column: 3, offset: 6, path: '/2' }],
  ['[1 2]', { code: 'syntax', offset: 3, path: '/1' }],
  ['[,1]', { code: 'syntax', offset: 1 }],
  ['[1,\n {"a":tru}]', { code: 'syntax', line: 2, column: 7, path: '/1/a' }],
  ['[1,2', { code: 'truncated', offset: 4 }],
  ['[1] 2', { code: 'trailing-bytes', offset: 4 }],
  ['{"a":[]}', { code: 'no-such-path' }],
  ['null', { code: 'no-such-path' }],
  ['// export\n[1]', { code: 'syntax', line: 1, column: 1 }],
  ['```json\n[1]\n```', { code: 'syntax', line: 1, column: 1 }],
  ['', { code: 'truncated' }],
])('%j has its error in its place', async (text, expected) => {
  for (const size of [1, 3, 99])
    expect(await rejection(streamed(Buffer.from(text), size, { ...lines, from: 'json' }))).toMatchObject(
      expected,
    );
});

test('a missing key is told with those that are there', async () => {
  const input = Buffer.from('{"a":{"x":[1],"y":2}}');
  expect(await rejection(streamed(input, 2, { ...lines, from: 'json', at: '/a/z' }))).toMatchObject({
    detail: 'The map has no key "z". Its keys are "x", "y".',
    path: '/a',
  });
});

test('a header, tags, indefinite lengths and padding are passed', async () => {
  const input = bytes(`1c1c ${read('diag', '55799({_ 1: 258([_ 1, [_ 2]])})')} 1c1c`);
  const options = { ...lines, from: 'cbor', skip: 2, at: '/1', trailing: 'ignore' };
  for (const size of [1, 99]) expect(String(await streamed(input, size, options))).toBe('1\n[2]\n');
});

test('the limit holds for each element, and its hint leads on', async () => {
  const input = Buffer.from(JSON.stringify(Array(200).fill('abc')));
  const limit = { maxItemBytes: 20 };
  expect(await streamed(input, 7, { ...lines, from: 'json' }, limit)).toHaveLength(1200);
  await expect(streamed(input, 7, { from: 'json' }, limit)).rejects.toMatchObject({
    code: 'too-large',
    hint: expect.stringContaining('each=true'),
  });
});

test.each(['[28("a"), [28("b"), 29(0)]]', '256(["abc", 25(0)])'])(
  '%s cannot be taken apart as it arrives',
  async (text) =>
    expect(await rejection(streamed(bytes(read('diag', text)), 3, { ...lines, from: 'cbor' }))).toMatchObject(
      { code: 'cannot-expand' },
    ),
);

test.each([
  ['00 c1a0 00 a200000000 61ff', { from: 'cbor-seq' }],
  ['c1a0 00 8201', { from: 'cbor-seq' }],
  ['a100 83 c1a0 00 81c1a0', { from: 'cbor', at: '/0', each: true }],
  ['8100 81c1a0', { from: 'cbor-seq', at: '/0' }],
  ['c1a0'.repeat(150), { from: 'cbor-seq' }],
])('validating %s as a stream gives the errors of the whole', async (hex, options) => {
  const { wellFormed, errors } = validate(bytes(hex), options);
  for (const size of [1, 4, 999]) {
    expect(await rejection(streamed(bytes(hex), size, options, { operation: 'validate' }))).toMatchObject({
      valid: false,
      wellFormed,
      errors: errors.map(({ code, offset, path }) => ({ code, offset, path })),
    });
  }
});

test('a valid stream gets one report, and a cut array a verdict', async () => {
  const run = (text) =>
    streamed(Buffer.from(text), 2, { from: 'json', each: true }, { operation: 'validate' });
  expect(JSON.parse(await run('[1,2,3]'))).toEqual({ valid: true, wellFormed: true, errors: [] });
  expect(await rejection(run('[1,2'))).toMatchObject({ valid: false, wellFormed: false, code: 'truncated' });
});
