import { deflateSync, inflateSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { DEFAULT_LIMITS } from '../../src/core/limits.js';
import { withOutput } from '../../src/core/buffers/output.js';
import { Source } from '../../src/core/buffers/source.js';
import * as node from '../../src/core/platform/node/zlib.js';
import * as web from '../../src/core/platform/web/zlib.js';
import { runWithin, WorkInterrupted } from '../../src/core/work-limits.js';
import { readDigits, writeDigits } from '../../src/formats/base45/digits.js';
import { Cbor, transcode } from '../../src/index.js';
import { useService } from '../support/service.js';
import { assertProperty, reach } from '../support/property.js';

const service = useService({ maxBodyBytes: 100_000 });

const written = (write) =>
  withOutput(DEFAULT_LIMITS, (output) => {
    write(output);
    return Buffer.from(output.copy());
  });
const encode = (bytes) => written((output) => writeDigits(Buffer.from(bytes), output)).toString();
const decode = (text) => written((output) => readDigits(Source.of(Buffer.from(text)), output));
const hc1 = (cbor) => `HC1:${encode(deflateSync(cbor))}`;
const convert = (input, options) => Buffer.from(transcode(Buffer.from(input), options).bytes);
const withCode = (code) => expect.objectContaining({ code });
const ITEM = Buffer.from('a1616101', 'hex');

test.each([
  ['AB', 'BB8'],
  ['Hello!!', '%69 VD92EX0'],
  ['base-45', 'UJCLQE7W581'],
  ['ietf!', 'QED8WEX0'],
])('%s is %s, as in RFC 9285', (bytes, text) => {
  expect(encode(bytes)).toBe(text);
  expect(decode(text).toString()).toBe(bytes);
});

test.each(['GGW', 'BB8A', 'BB8V5', 'bb8', 'BB\t8', 'BB8=='])('%j is refused', (text) => {
  expect(() => decode(text)).toThrow(withCode('syntax'));
});

test('a space is a digit at the start, and white space at the end is not', () => {
  expect(decode(' 00 \r\n')).toEqual(Buffer.of(0, 36));
  expect(decode('%69\r\n VD\n92EX0').toString()).toBe('Hello!!');
});

test('any item comes back from both formats', () => {
  const property = fc.property(fc.uint8Array({ maxLength: 6000, size: 'max' }), (bytes) => {
    const item = Buffer.from(Cbor.bytes(bytes).encode());
    reach(item.length % 2 === 1 ? 'odd length' : 'even length');
    for (const to of ['base45', 'hc1'])
      expect(convert(convert(item, { from: 'cbor', to }), { from: 'base45', to: 'cbor' }).equals(item)).toBe(
        true,
      );
  });
  assertProperty(['odd length', 'even length'], property, { seed: 9285, numRuns: 50 });
});

test('hc1 is the prefix and base45 of zlib', () => {
  const text = convert(ITEM, { from: 'cbor', to: 'hc1' }).toString();
  expect(text.slice(0, 4)).toBe('HC1:');
  expect(inflateSync(decode(text.slice(4)))).toEqual(ITEM);
  expect(() => convert(encode(ITEM), { from: 'hc1', to: 'cbor' })).toThrow(withCode('syntax'));
});

test('a sequence whose digits would spell the prefix is not written', () => {
  // 10, 22, 0 and an array.
  const sequence = Buffer.from('0a160086000000000000', 'hex');
  expect(encode(sequence)).toMatch(/^HC1:/);
  expect(() => convert(sequence, { from: 'cbor-seq', to: 'base45' })).toThrow(withCode('lossy'));
});

test.each([
  ['a line break', (text) => `${text}\r\n`],
  ['white space before it', (text) => `\n  ${text}`],
  ['a byte-order mark', (text) => `\ufeff${text}`],
  ['UTF-16', (text) => Buffer.from(`\ufeff${text}\r\n`, 'utf16le')],
])('text with the prefix is detected with %s', async (_, save) => {
  expect((await service.post('/transcode?to=hex', save(hc1(ITEM)))).text).toBe('a1616101');
});

test('bare digits are not detected, and damaged text gets the error of base45', async () => {
  expect((await service.post('/transcode', encode(ITEM))).problem.code).toBe('unknown-format');
  expect((await service.post('/transcode', hc1(ITEM).slice(0, -3))).problem.code).toBe('syntax');
  expect((await service.post('/transcode', 'HC1:6BFa')).problem).toMatchObject({ line: 1, column: 8 });
});

test('the decompressed size is bounded like a body', async () => {
  const ofSize = (size) => hc1(Cbor.bytes(new Uint8Array(size - 5)).encode());
  expect((await service.post('/transcode?to=cbor', ofSize(100_000))).body).toHaveLength(100_000);
  for (const route of ['/transcode', '/validate', '/cose/inspect'])
    expect((await service.post(route, ofSize(100_001))).problem?.code, route).toBe('too-large');
  expect((await service.post('/inspect', ofSize(100_001))).text).toContain('too-large');
  const request = JSON.stringify({ message: ofSize(100_001) });
  expect((await service.post('/cose/inspect', request)).problem.code).toBe('too-large');
  expect(() =>
    convert(ofSize(70_000), { from: 'hc1', to: 'cbor', limits: { maxBodyBytes: 69_999 } }),
  ).toThrow(withCode('too-large'));
});

test('work with a deadline inflates no more than a QR code holds', () => {
  const read = (cbor) => runWithin(60_000, () => convert(hc1(cbor), { from: 'hc1', to: 'cbor' }));
  expect(read(ITEM)).toEqual(ITEM);
  expect(read(Cbor.bytes(new Uint8Array(5000)).encode())).toBeInstanceOf(WorkInterrupted);
});

describe.each([
  ['Node', node],
  ['the web', web],
])('zlib for %s', (_, { deflate, inflate }) => {
  const content = Buffer.from(Array.from({ length: 3000 }, (__, index) => index ** 3).join());
  const stream = deflateSync(content);

  test('agrees with zlib, up to the limit', () => {
    expect(inflateSync(deflate(content)).equals(content)).toBe(true);
    expect(content.equals(inflate(stream, content.length))).toBe(true);
    expect(inflate(stream, content.length - 1)).toBe('too-large');
  });

  test('refuses a stream that is cut, changed or followed by more', () => {
    const changed = stream.with(-1, stream.at(-1) ^ 1);
    const longer = Buffer.concat([stream, Buffer.of(0)]);
    for (const damaged of [
      stream.subarray(0, -1),
      stream.subarray(0, 99),
      Buffer.of(),
      changed,
      longer,
      content,
    ])
      expect(inflate(damaged, 2 ** 20)).toBe('damaged');
  });
});
