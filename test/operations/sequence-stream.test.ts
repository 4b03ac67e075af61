import fc from 'fast-check';
import { expect, test } from 'vitest';
import { DEFAULT_LIMITS, transcode } from '../../src/index.js';
import { Plan } from '../../src/operations/plan.js';
import { SequenceStream } from '../../src/operations/stream/sequence-stream.js';
import { cborItem, jsonValue } from '../support/arbitraries.js';
import { bytes, failure, hexOf } from '../support/codec.js';

async function streamed(input, size, options) {
  const sent = [];
  const plan = new Plan({
    operation: 'transcode',
    options: { ...options, stream: true },
    limits: DEFAULT_LIMITS,
  });
  const stream = new SequenceStream(
    plan,
    1e6,
    (batch, from, to) => batch.run(from.source(), to),
    async (data) => void sent.push(Buffer.from(data)),
  );
  await stream.run(
    (async function* () {
      for (let at = 0; at < input.length; at += size) yield input.subarray(at, at + size);
    })(),
  );
  return Buffer.concat(sent);
}

const sizes = fc.integer({ min: 1, max: 90 });

test('CBOR gives the same bytes however it is cut', () =>
  fc.assert(
    fc.asyncProperty(fc.array(cborItem, { maxLength: 5 }), sizes, async (items, size) => {
      const input = bytes(items.join(''));
      expect(hexOf(await streamed(input, size, { from: 'cbor-seq', to: 'cbor', duplicates: 'keep' }))).toBe(
        `9f${hexOf(input)}ff`,
      );
    }),
  ));

test('JSON gives the same values however it is cut, in UTF-8 or UTF-16', () =>
  fc.assert(
    fc.asyncProperty(
      fc.array(jsonValue, { maxLength: 4 }),
      sizes,
      fc.constantFrom('json', 'ndjson'),
      fc.constantFrom('utf8', 'utf16le'),
      async (values, size, from, encoding) => {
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
