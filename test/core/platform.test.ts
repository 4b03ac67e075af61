import { isIPv4, isIPv6 } from 'node:net';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import * as node from '../../src/core/platform/node/bytes.js';
import * as nodeHashes from '../../src/core/platform/node/hashes.js';
import * as web from '../../src/core/platform/web/bytes.js';
import * as webHashes from '../../src/core/platform/web/hashes.js';
import { ipAddressText, parseIpv4, parseIpv6 } from '../../src/core/text/ip-address.js';
import { assertProperty, reach } from '../support/property.js';

const text = fc.string({ unit: 'binary' });
const bytes = fc.oneof(
  fc.uint8Array(),
  fc.uint8Array({ max: 2 }),
  fc.uint8Array({ minLength: 5000 }),
  text.map((each) => Uint8Array.from(Buffer.from(`\ufeff${each}`))),
);
const spelled = (encoding) => bytes.map((each) => Buffer.from(each).toString(encoding));
const plain = (result) =>
  result instanceof Uint8Array ? [...result] : typeof result === 'number' ? Math.sign(result) : result;

test.each([
  ['isAscii', bytes],
  ['isUtf8', bytes],
  ['concatBytes', fc.array(bytes, { maxLength: 3 })],
  ['compareBytes', bytes, bytes],
  ['equalBytes', bytes, bytes],
  ['includesBytes', bytes, fc.uint8Array({ max: 2, maxLength: 3 })],
  ['utf8Text', bytes, fc.nat(3), fc.nat(20)],
  ['latin1Text', bytes],
  ['hexText', bytes, fc.nat(3), fc.nat(20)],
  ['base64Text', bytes, fc.constantFrom('base64', 'base64url')],
  ['utf8Bytes', text],
  ['latin1Bytes', spelled('latin1')],
  ['hexBytes', spelled('hex')],
  ['base64Bytes', fc.oneof(spelled('base64'), spelled('base64url'))],
  ['sha256', bytes],
])('%s gives outside Node what it gives in Node', (name, ...arbitraries) => {
  const [ours, native] = [{ ...web, ...webHashes }[name], { ...node, ...nodeHashes }[name]];
  assertProperty(
    ['content'],
    fc.property(fc.tuple(...arbitraries), (given) => {
      reach(given[0].length > 0 && 'content');
      expect(plain(ours(...given))).toEqual(plain(native(...given)));
    }),
    { numRuns: 40 },
  );
});

test('so do the checksum and the length of text', () =>
  assertProperty(
    ['long', 'non-ASCII'],
    fc.property(bytes, text, (some, words) => {
      reach(some.length >= 5000 && 'long', Buffer.byteLength(words) > words.length && 'non-ASCII');
      expect([webHashes.crc32(some), web.utf8Length(words)]).toEqual([
        nodeHashes.crc32(some),
        Buffer.byteLength(words),
      ]);
    }),
  ));

test("IP addresses are told as Node's net module tells them", () => {
  const piece = fc.constantFrom(
    ':',
    ':',
    ':',
    '::',
    '.',
    '0',
    '1:',
    'a:b:',
    'fFfF',
    '00',
    '255',
    '256',
    '1.2.3.4',
    '1:2:3:',
    'g',
  );
  assertProperty(
    ['IPv4', 'IPv6', 'neither'],
    fc.property(
      fc.oneof(
        fc.array(piece).map((pieces) => pieces.join('')),
        fc.ipV4(),
        fc.ipV6(),
      ),
      (address) => {
        reach(isIPv4(address) ? 'IPv4' : isIPv6(address) ? 'IPv6' : 'neither');
        expect([parseIpv4(address) !== undefined, parseIpv6(address) !== undefined]).toEqual([
          isIPv4(address),
          isIPv6(address),
        ]);
        const canonical = (each) => new URL(`http://[${each}]`).host;
        if (isIPv6(address)) expect(canonical(ipAddressText(parseIpv6(address)))).toBe(canonical(address));
      },
    ),
    { numRuns: 5000 },
  );
});
