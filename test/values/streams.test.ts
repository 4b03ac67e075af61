import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { runInNewContext } from 'node:vm';
import * as cborg from 'cborg';
import { Encoder } from 'cbor-x';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { CborDecoderStream, CborEncoderStream, CborReader, TranscoderStream } from '../../src/index.js';
import { jsonValue } from '../support/arbitraries.js';
import { bytes, hexOf } from '../support/codec.js';
import { assertProperty, JSON_CASES, reachJson } from '../support/property.js';

function* cut(input, size) {
  for (let at = 0; at < input.length; at += size) yield input.subarray(at, at + size);
}

async function through(source, ...streams) {
  const chunks = [];
  for await (const chunk of streams.reduce(
    (readable, stream) => readable.pipeThrough(stream),
    ReadableStream.from(source),
  ))
    chunks.push(chunk);
  return chunks;
}

test('values and text come out whole, wherever the bytes are cut', () =>
  assertProperty(
    JSON_CASES,
    fc.asyncProperty(
      fc.array(jsonValue, { maxLength: 5 }),
      fc.integer({ min: 1, max: 50 }),
      async (given, size) => {
        const values = JSON.parse(JSON.stringify(given));
        if (values.length > 1) reachJson(values);
        const input = Buffer.concat(values.map((value) => cborg.encode(value)));
        expect(await through(cut(input, size), new CborDecoderStream())).toEqual(values);
        expect(await through(values, new CborEncoderStream(), new CborDecoderStream())).toEqual(values);
        const json = await through(cut(input, size), new TranscoderStream({ from: 'cbor-seq', to: 'json' }));
        expect(JSON.parse(Buffer.concat(json))).toEqual(values);
      },
    ),
  ));

test("Node's pipeline takes them", async () => {
  const transcoder = new TranscoderStream({ from: 'cbor-seq', to: 'ndjson' });
  let text = '';
  await pipeline(
    Readable.from([{ a: 1 }, Uint8Array.of(1)]),
    new CborEncoderStream(),
    transcoder,
    async (chunks) => {
      for await (const chunk of chunks) text += Buffer.from(chunk);
    },
  );
  expect([text, transcoder.losses]).toEqual(['{"a":1}\n"AQ"\n', ['bytes']]);
});

test('the elements of an array are converted as they arrive', async () => {
  const stream = new TranscoderStream({
    from: 'json',
    to: 'cbor-seq',
    at: '/rows',
    each: true,
    maxItemBytes: 16,
  });
  const chunks = await through(cut(Buffer.from(JSON.stringify({ rows: Array(30).fill([1]) })), 3), stream);
  expect(hexOf(Buffer.concat(chunks))).toBe('8101'.repeat(30));
});

test("cbor-x's records hold from one chunk to the next", async () => {
  const encoder = new Encoder({ sequential: true });
  const rows = [{ a: 1 }, { a: 2 }, { a: 3 }];
  expect(
    await through(
      rows.map((row) => Buffer.from(encoder.encode(row))),
      new CborDecoderStream(),
    ),
  ).toEqual(rows);
});

test.each([
  ['01 02 8161ff', {}, { code: 'invalid-utf8', offset: 3, path: '/2/0' }],
  ['01 8201', {}, { code: 'truncated', offset: 1, path: '/1' }],
  ['01 8401020304', { maxItemBytes: 3 }, { code: 'too-large' }],
])('%s ends in an error with its place in the whole', (hex, options, error) =>
  expect(through(cut(bytes(hex), 1), new CborDecoderStream(options))).rejects.toMatchObject(error),
);

test('a reader that waits holds up the source', async () => {
  let pulled = 0;
  const source = new ReadableStream({
    pull: (controller) => (pulled++ < 1000 ? controller.enqueue(bytes('0182')) : controller.close()),
  });
  const reader = source.pipeThrough(new CborDecoderStream()).getReader();
  await reader.read();
  for (let turn = 0; turn < 20; turn++) await nextTurn();
  expect(pulled).toBeLessThan(10);
  await reader.cancel();
});

test('a reader skips what the current token holds', () => {
  const reader = new CborReader(bytes('84 c1a161619f01ff 80 02 03'));
  const tokens = [reader.next()];
  for (let index = 0; index < 4; index++) {
    tokens.push(reader.next());
    reader.skip();
  }
  expect([...tokens, reader.integer(), reader.next()]).toEqual([
    'array',
    'tag',
    'array',
    'integer',
    'integer',
    3,
    'end',
  ]);
});

test.each([1, 3, 100])('maxItems holds for each item, in chunks of %i bytes', async (size) => {
  const read = (hex) => through(cut(bytes(hex), size), new CborDecoderStream({ limits: { maxItems: 2 } }));
  expect(await read('8180'.repeat(5))).toEqual(Array(5).fill([[]]));
  await expect(read('8180 828080')).rejects.toMatchObject({ code: 'too-complex', path: '/1/1' });
});

test('a chunk may come from another realm', async () =>
  expect(await through([runInNewContext('Uint8Array.of(1, 2)')], new CborDecoderStream())).toEqual([1, 2]));
