import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Transcoder } from '../../src/index.js';
import { cborItem } from '../support/arbitraries.js';
import { bytes, failure, hexOf, read, toJson, write } from '../support/codec.js';
import { assertProperty, reach } from '../support/property.js';

const transcoder = new Transcoder({ from: 'json', to: 'cbor' });

test.each([0, 300])(
  "reads a range and fills a caller's buffer, touching nothing else (padding %i)",
  (padding) => {
    const input = Buffer.from(`${'9'.repeat(padding)}x123456`);
    const target = Buffer.alloc(6, 0xee);
    const convertAt = (offset) => transcoder.convertInto(target, offset, input, padding + 1, padding + 5);
    expect(failure(() => convertAt(4))).toMatchObject({ name: 'BufferTooSmallError', needed: 3 });
    expect(hexOf(target)).toBe('eeeeeeeeeeee');
    expect(convertAt(2)).toBe(3);
    expect(hexOf(target)).toBe('eeee1904d2ee');
    expect(() => transcoder.convert(input, 2, 1)).toThrow(RangeError);
  },
);

test('asks a supplier for the exact size, or lends a pooled buffer', () => {
  const sizes = [];
  const supplied = transcoder.convertWith(
    (size) => new Uint8Array(sizes.push(size) + 10),
    Buffer.from('[1,2]'),
  );
  expect([sizes, hexOf(supplied)]).toEqual([[3], '820102']);
  const [first, second] = ['1', '2'].map((text) => transcoder.convertPooled(Buffer.from(text)));
  expect([hexOf(first.bytes), hexOf(second.bytes)]).toEqual(['01', '02']);
  first.release();
  second.release();
});

test('options are checked, and the nearest right one is named', () => {
  expect(failure(() => toJson('01', { byts: 'hex' })).message).toContain('"bytes"');
  expect(failure(() => toJson('01', { to: 'jsno' })).message).toContain('"json"');
  expect(failure(() => toJson('01', { limits: { maxDepth: 0 } })).code).toBe('bad-request');
});

test('the size of an answer is limited', () => {
  expect(toJson('82f4f4', { limits: { maxOutputBytes: 13 } })).toBe('[false,false]');
  expect(failure(() => toJson('82f4f4', { limits: { maxOutputBytes: 12 } })).code).toBe('too-large');
});

test('every spelling keeps every byte', () => {
  assertProperty(
    ['padded', 'unpadded'],
    fc.property(cborItem, fc.constantFrom('hex', 'base64', 'base64url'), (hex, format) => {
      const text = write(format, hex, { duplicates: 'keep' });
      reach(format === 'base64' && (text.endsWith('=') ? 'padded' : 'unpadded'));
      expect(text).toBe(bytes(hex).toString(format));
      expect(read(format, text, { duplicates: 'keep' })).toBe(hex);
    }),
  );
});

test.each([
  ['hex', '0x42, 0xFB,\r\n0Xff # two bytes'],
  ['hex', '42:fb:ff'],
  ['hex', '42f\nbff'],
  ['base64', 'Qvv/'],
  ['base64', ' Qv\nv_ '],
  ['base64url', 'Qvv/'],
])('%s reads %j', (format, text) => {
  expect(read(format, text)).toBe('42fbff');
});

test.each([
  ['hex', '0x1, 0x2', 3],
  ['hex', '1 8', 1],
  ['hex', '010', 3],
  ['hex', '0g', 2],
  ['base64', 'AQ=', 3],
  ['base64', 'AR', 2],
  ['base64', 'AQ==AQ==', 5],
  ['base64', 'A!', 2],
])('%s refuses %j', (format, text, column) => {
  expect(failure(() => read(format, text))).toMatchObject({ code: 'syntax', line: 1, column });
});

test('a sequence becomes one array, or stays a sequence', () => {
  expect(read('cbor-seq', bytes('01 1802'))).toBe('82011802');
  expect(write('hex', '01 1802', { seq: true })).toBe('011802');
  expect([toJson('', { seq: true }), write('ndjson', ''), read('ndjson', '\n')]).toEqual(['[]', '', '80']);
  expect(failure(() => write('ndjson', '01 8161ff'))).toMatchObject({ offset: 2, path: '/1/0' });
});

test.each([
  [{ to: 'cbor' }, 'from'],
  [{ from: 'json' }, 'to'],
])('%j lacks the option %s', (options, name) => {
  expect(failure(() => new Transcoder(options))).toMatchObject({
    code: 'bad-request',
    message: `The option ${name} is required.`,
  });
});
