// Long hex and base64 are read and written sixteen digits at a time.
import { createHash } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { transcode } from '../../src/index.js';

const payload = createHash('shake128', { outputLength: 30_001 }).update('tagwire').digest();
const cbor = Buffer.concat([Buffer.of(0x59, payload.length >> 8, payload.length & 0xff), payload]);

function read(text, from) {
  try {
    return cbor.equals(transcode(Buffer.from(text, 'latin1'), { from, to: 'cbor', charset: 'utf-8' }).bytes);
  } catch ({ code, offset }) {
    return [code, offset];
  }
}

describe.each([
  ['hex', /[\da-f\s,:#]/i],
  ['base64', /[\w+/=\s-]/],
  ['base64url', /[\w+/=\s-]/],
])('long %s', (format, allowed) => {
  const text = cbor.toString(format);
  const places = [100, 2 ** 14 - 2, 2 ** 14, 20_000, text.length - 8];

  test('is written as Node writes it', () => {
    expect(Buffer.from(transcode(cbor, { from: 'cbor', to: format }).bytes).toString()).toBe(text);
  });

  test('is read with line breaks anywhere', () => {
    expect(read(text, format)).toBe(true);
    for (const at of [...places, text.length])
      expect(read(`${text.slice(0, at)}\r\n${text.slice(at)}`, format)).toBe(true);
  });

  test('is refused at any character that is no digit', () => {
    const others = Array.from({ length: 256 }, (_, code) => String.fromCharCode(code)).filter(
      (char) => !allowed.test(char),
    );
    for (const [index, char] of others.entries()) {
      const at = places[index % places.length];
      expect(read(text.slice(0, at) + char + text.slice(at + 1), format)).toEqual(['syntax', at]);
    }
  });
});

test('padding within long base64 is refused', () => {
  const text = cbor.toString('base64');
  for (const at of [100, 2 ** 14 - 1])
    expect(read(`${text.slice(0, at)}=${text.slice(at + 1)}`, 'base64')).toEqual(['syntax', at + 1]);
});
