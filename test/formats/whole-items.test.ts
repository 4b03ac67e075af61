// No record of a sequence is dropped: not by `trailing=ignore`, and not by a stream that fails.
import { encode } from 'cborg';
import { Encoder } from 'cbor-x';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { CddlSchema } from '../../src/cddl/index.js';
import { CborDecoderStream, transcode, Transcoder, TranscoderStream, validate } from '../../src/index.js';
import { bytes, failure } from '../support/codec.js';
import { assertProperty, reach } from '../support/property.js';

const recordsOf = (count) => Array.from({ length: count }, (_, n) => ({ n }));
const linesOf = (records) => records.map((record) => `${JSON.stringify(record)}\n`).join('');
const logOf = (records) => Buffer.concat(records.map((record) => encode(record)));
const IGNORING = { from: 'cbor-seq', to: 'ndjson', trailing: 'ignore' };

/** What a slow reader gets from a stream, and how that ends. */
async function drive(stream, input, size = input.length) {
  const chunks = Array.isArray(input) ? input : [];
  for (let at = 0; chunks !== input && at < input.length; at += size)
    chunks.push(input.subarray(at, at + size));
  const outputs = [];
  try {
    for await (const output of ReadableStream.from(chunks).pipeThrough(stream)) {
      if (outputs.push(output) < 3) await new Promise(setImmediate);
    }
    return { outputs };
  } catch (error) {
    return { outputs, error };
  }
}
const textOf = (outputs) => Buffer.concat(outputs).toString();

describe('trailing=ignore', () => {
  const TAILS = {
    'cbor-seq': ['', 'ff', 'ffffffffff', 'a1616e', '1c00', 'a1616e656865ffffffffff'].map(bytes),
    ndjson: [
      ...['', '\n \n', '{"n":', '\0\0\0', 'Done\n{"n":1}\n'].map((text) => Buffer.from(text)),
      bytes('ffff'),
    ],
  };

  test('keeps every whole item, in one piece or in chunks of any size', () =>
    assertProperty(
      ['cbor-seq', 'ndjson', 'ignored', 'clean'],
      fc.asyncProperty(
        fc.constantFrom('cbor-seq', 'ndjson'),
        fc.integer({ min: 1, max: 40 }),
        fc.nat(5),
        fc.integer({ min: 1, max: 200 }),
        async (from, count, tailIndex, size) => {
          const [records, tail] = [recordsOf(count), TAILS[from][tailIndex]];
          const input = Buffer.concat([
            from === 'ndjson' ? Buffer.from(linesOf(records)) : logOf(records),
            tail,
          ]);
          const warnings = tail.toString().trim() === '' ? [] : ['ignored-bytes'];
          reach(from, warnings.length > 0 ? 'ignored' : 'clean');
          const whole = transcode(input, { ...IGNORING, from });
          expect([textOf([whole.bytes]), whole.warnings]).toEqual([linesOf(records), warnings]);
          const stream = new TranscoderStream({ ...IGNORING, from });
          const { outputs, error } = await drive(stream, input, size);
          expect([textOf(outputs), error, stream.warnings]).toEqual([linesOf(records), undefined, warnings]);
        },
      ),
      { numRuns: 200 },
    ));

  test.each([{ from: 'cbor', seq: true }, { from: 'cbor' }, { skip: 4 }, { at: '' }])(
    'with %j too',
    (options) => {
      const input = Buffer.concat([Buffer.alloc(options.skip ?? 0), logOf(recordsOf(3)), bytes('ff')]);
      expect(textOf([transcode(input, { ...IGNORING, ...options }).bytes])).toBe(linesOf(recordsOf(3)));
    },
  );

  test('zeros are padding after a lone item, and items in what is called a sequence', () => {
    const linesFrom = (from) => textOf([transcode(bytes('8101 0000'), { ...IGNORING, from }).bytes]);
    expect(['cbor', 'cbor-seq'].map(linesFrom)).toEqual(['[1]\n', '[1]\n0\n0\n']);
  });

  test('a damaged first item is an error, and so is an item that passes a limit', async () => {
    expect(failure(() => transcode(bytes('ffff'), IGNORING)).code).toBe('malformed');
    expect((await drive(new TranscoderStream(IGNORING), bytes('ffff'))).error.code).toBe('malformed');
    const deep = { ...IGNORING, limits: { maxDepth: 2 } };
    expect(failure(() => transcode(bytes('01 9f9f9f9fffffffff'), deep)).code).toBe('too-deep');
  });

  test('validation reads every record, and says what it left out', () => {
    const options = { from: 'cbor-seq', trailing: 'ignore' };
    const schema = new CddlSchema('r = {n: int}');
    expect(schema.validate(bytes('a1616e01 a1616e6178 ff'), options)).toMatchObject({
      valid: false,
      errors: [{ path: '/1/n' }],
      warnings: [{ code: 'ignored-bytes', offset: 9 }],
    });
    expect(validate(bytes('01 02'), options)).toEqual({ valid: true, wellFormed: true, errors: [] });
    expect(validate(bytes('01 ff'), { ...options, warnings: 'reject' })).toMatchObject({
      valid: false,
      errors: [{ code: 'warning', offset: 1 }],
    });
  });

  test.each([
    ['cbor', bytes('8101 ffff'), bytes('8101')],
    ['json', Buffer.from('[1] x'), Buffer.from('[1] \n')],
    ['diag', Buffer.from('[1], 2'), Buffer.from('[1] ')],
  ])('after one item of %s, only what is ignored gives a warning', async (from, trailed, clean) => {
    const options = { from, to: 'ndjson', each: true, trailing: 'ignore' };
    const transcoder = new Transcoder(options);
    for (const [input, warnings] of [
      [trailed, ['ignored-bytes']],
      [clean, []],
    ]) {
      expect([textOf([transcoder.convert(input)]), transcoder.warnings]).toEqual(['1\n', warnings]);
      if (from === 'diag') continue;
      const stream = new TranscoderStream(options);
      expect([textOf((await drive(stream, input, 1)).outputs), stream.warnings]).toEqual(['1\n', warnings]);
    }
    expect(failure(() => transcode(trailed, { ...options, warnings: 'reject' })).code).toBe('warning');
  });
});

describe('a stream that fails has given every whole item before the fault', () => {
  const FAULTS = { malformed: 'ff', 'duplicate-key': 'a2616101616102', 'invalid-utf8': '61ff' };

  test.each(Object.entries(FAULTS))('%s', async (code, fault) => {
    const [records, before] = [recordsOf(77), logOf(recordsOf(77))];
    const input = Buffer.concat([before, bytes(fault), logOf(records)]);
    for (const size of [input.length, 100]) {
      const converted = await drive(new TranscoderStream({ from: 'cbor-seq', to: 'ndjson' }), input, size);
      expect([textOf(converted.outputs), converted.error.code]).toEqual([linesOf(records), code]);
      expect(converted.error.offset).toBeGreaterThanOrEqual(before.length);
      const decoded = await drive(new CborDecoderStream(), input, size);
      expect([decoded.outputs, decoded.error.code]).toEqual([records, code]);
    }
  });

  test('a reader that stops early leaves nothing running, and can cancel', async () => {
    const stream = new CborDecoderStream();
    const [writer, reader] = [stream.writable.getWriter(), stream.readable.getReader()];
    const setTimeout = vi.spyOn(globalThis, 'setTimeout');
    onTestFinished(() => setTimeout.mockRestore());
    const written = writer.write(bytes('010203ff')).catch(({ code }) => code);
    expect((await reader.read()).value).toBe(1);
    await new Promise(setImmediate);
    await reader.cancel();
    expect([await written, setTimeout.mock.calls]).toEqual(['malformed', []]);
  });

  test('a cut at the end', async () => {
    const { outputs, error } = await drive(new CborDecoderStream(), logOf(recordsOf(50)).subarray(0, -1));
    expect([outputs, error.code]).toEqual([recordsOf(49), 'truncated']);
  });

  test.each([
    ['ndjson', {}, `${linesOf(recordsOf(9))}{"n":,}\n{}\n`, { line: 10, column: 6 }],
    [
      'json',
      { each: true },
      `[${linesOf(recordsOf(9)).replaceAll('\n', ',')}{"n":1,"n":2},{}]`,
      { path: '/9/n' },
    ],
  ])('in %s', async (from, options, text, place) => {
    const { outputs, error } = await drive(
      new TranscoderStream({ from, to: 'ndjson', ...options }),
      Buffer.from(text),
    );
    expect(textOf(outputs)).toBe(linesOf(recordsOf(9)));
    expect(error).toMatchObject(place);
  });

  test('records keep the keys that they had at their place', async () => {
    const encoder = new Encoder({ sequential: true });
    const [first, second] = [Buffer.from(encoder.encode({ a: 1 })), Buffer.from(encoder.encode({ a: 2 }))];
    const redefined = new Encoder().encode({ b: 3 });
    const input = [first, Buffer.concat([second, redefined, bytes('61ff')])];
    const expected = [{ a: 1 }, { a: 2 }, { b: 3 }];
    const inTwo = (stream) => drive(stream, input);
    expect((await inTwo(new CborDecoderStream())).outputs).toEqual(expected);
    expect(textOf((await inTwo(new TranscoderStream({ from: 'cbor-seq', to: 'ndjson' }))).outputs)).toBe(
      linesOf(expected),
    );
  });
});
