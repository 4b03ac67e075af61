import fc from 'fast-check';
import { expect, test } from 'vitest';
import { needsExpansion } from '../../src/core/references/rules.js';
import { Scanner } from '../../src/core/wire/scanner.js';
import { Source } from '../../src/core/buffers/source.js';
import { DEFAULT_LIMITS, transcode } from '../../src/index.js';
import { cborItem, jsonValue } from '../support/arbitraries.js';
import { bytes, failure, hexOf } from '../support/codec.js';
import { streamed } from '../support/streams.js';
import { assertProperty, OUTCOMES, reach, reachOutcome } from '../support/property.js';

const MAJOR_TYPE_OF_TAGS = 6;

function hasReference(input) {
  for (const scanner = new Scanner(Source.of(input), DEFAULT_LIMITS); !scanner.isDone;)
    if (scanner.next() === MAJOR_TYPE_OF_TAGS && needsExpansion(scanner.argument)) return true;
  return false;
}

const sizes = fc.integer({ min: 1, max: 90 });

test('CBOR gives the same bytes however it is cut', () =>
  assertProperty(
    ['several items in several chunks'],
    fc.asyncProperty(fc.array(cborItem, { maxLength: 5 }), sizes, async (items, size) => {
      const input = bytes(items.join(''));
      reach(items.length > 1 && input.length > size && 'several items in several chunks');
      // By default, references are expanded when items are joined.
      const options = {
        from: 'cbor-seq',
        to: 'cbor',
        duplicates: 'keep',
        ...(hasReference(input) && { expand: false }),
      };
      expect(hexOf(await streamed(input, size, options))).toBe(`9f${hexOf(input)}ff`);
    }),
  ));

test('JSON gives the same values however it is cut, in UTF-8 or UTF-16', () =>
  assertProperty(
    ['utf8', 'utf16le', 'json', 'ndjson'],
    fc.asyncProperty(
      fc.array(jsonValue, { maxLength: 4 }),
      sizes,
      fc.constantFrom('json', 'ndjson'),
      fc.constantFrom('utf8', 'utf16le'),
      async (values, size, from, encoding) => {
        if (values.length > 1) reach(from, encoding);
        const text = values
          .map((value) => JSON.stringify(value, null, from === 'json' ? 1 : 0))
          .join('\r\n\n');
        expect(
          String(await streamed(Buffer.from(`\ufeff${text}`, encoding), size, { from, to: 'json' })),
        ).toBe(JSON.stringify(values));
      },
    ),
    { numRuns: 150 },
  ));

test.each([
  ['cbor-seq', bytes('01 02 820304 a1616161ff 05')],
  ['cbor-seq', bytes('01 02 8203')],
  ['cbor-seq', bytes('01 02 82 1c 00')],
  ['ndjson', Buffer.from('\ufeff1\n\n[2]\n{"a":1,"a":2}\n3')],
  ['json', Buffer.from('1 [\n2] {"é":[0,1e999]} 3')],
])('a fault in %s has the same place as without streaming', async (from, input) => {
  const { code, offset, line, column, path } = failure(() => transcode(input, { from, to: 'ndjson' }));
  for (const size of [1, 3, 100])
    await expect(streamed(input, size, { from, to: 'ndjson' })).rejects.toMatchObject({
      code,
      offset,
      line,
      column,
      path,
    });
});

/** The answer in hex, or that there is none. Of several faults, a stream meets the first and a buffer may name another. */
async function outcomeOf(convert) {
  try {
    return hexOf(await convert());
  } catch (error) {
    if (error.code === undefined) throw error;
    return 'refused';
  }
}

const targets = fc.record({
  to: fc.constantFrom('cbor-seq', 'ndjson', 'hex', 'annotated', 'diag', 'json', 'typed-json'),
  pretty: fc.boolean(),
});

async function expectSameAsBuffered(input, size, options) {
  const expected = await outcomeOf(() => transcode(input, { ...options, seq: true }).bytes);
  if (input.length > size) reachOutcome(expected !== 'refused');
  expect(await outcomeOf(() => streamed(input, size, options))).toBe(expected);
}

test('every target gets the bytes that it gets without streaming', () =>
  assertProperty(
    OUTCOMES,
    fc.asyncProperty(fc.array(cborItem, { maxLength: 5 }), sizes, targets, (items, size, target) =>
      expectSameAsBuffered(bytes(items.join('')), size, { from: 'cbor-seq', ...target }),
    ),
  ));

test('text is taken or refused as it is without streaming', () => {
  const pieces = ['1', '-2.5', '"é"', '[', ']', '[1]', '{"a":1}', 'true', '"', '\\', ',', '\ufeff', '\0'];
  const piece = fc.oneof(fc.constantFrom(...pieces), fc.constantFrom('\n', '\r\n', ' ', '1\n'));
  return assertProperty(
    OUTCOMES,
    fc.asyncProperty(
      fc.array(piece, { maxLength: 6 }),
      fc.constantFrom('utf8', 'utf16le'),
      fc.integer({ min: 1, max: 6 }),
      fc.constantFrom('json', 'ndjson', 'typed-json'),
      targets,
      (text, encoding, size, from, target) =>
        expectSameAsBuffered(Buffer.from(text.join(''), encoding), size, { from, ...target }),
    ),
    { numRuns: 3000 },
  );
});

test.each([
  ['in the middle', Buffer.from('1\n\ufeff2\n')],
  ['after the first', Buffer.from('\ufeff\ufeff1\n')],
  ['of UTF-16 in UTF-8', Buffer.concat([Buffer.from('1\n'), Buffer.from('\ufeff2', 'utf16le')])],
])('a byte-order mark %s is refused wherever the input is cut', async (_name, input) => {
  for (const from of ['json', 'ndjson', 'typed-json']) {
    const options = { from, to: 'ndjson', seq: true };
    const { code, offset, line, column } = failure(() => transcode(input, options));
    for (let size = 1; size <= input.length; size++)
      await expect(streamed(input, size, options)).rejects.toMatchObject({ code, offset, line, column });
  }
});

test.each([1, 2, 3, 99])('lines may end in a lone carriage return, in chunks of %i', async (size) => {
  const options = { from: 'ndjson', to: 'json' };
  const text = `${'"a"\r[1,\r2] \r3\r\n{}\r'.repeat(5)}`;
  expect(String(await streamed(Buffer.from(text), size, options, { maxItemBytes: 12 }))).toBe(
    `[${Array(5).fill('"a",[1,2],3,{}')}]`,
  );
  await expect(streamed(Buffer.from('1\r2\r\n3\rx'), size, options)).rejects.toMatchObject({
    line: 4,
    path: '/3',
  });
});
