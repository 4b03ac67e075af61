import { describe, expect, test } from 'vitest';
import { encrypt, importKey, mac, sign } from '../../src/envelope/cose/index.js';
import { bytes, failure } from '../support/codec.js';
import { looseKey, PAYLOAD, publicOf } from './support.js';

const EC = looseKey('ES256');
const SECRET = looseKey('A256GCM');

const expectBadRequest = (action, message) =>
  expect(failure(action)).toMatchObject({ code: 'bad-request', message: expect.stringContaining(message) });

describe('encrypt', () => {
  const partialIv = { 6: bytes('61a7') };

  // RFC 9053 section 4.1 fixes the nonce of AES-GCM at 96 bits.
  test.each([
    ['a detached ciphertext', { detached: true }, 'Use encryptDetached'],
    ['a base IV alone', { baseIv: new Uint8Array(12) }, 'needs a partialIv'],
    ['a partial IV alone', { unprotected: partialIv }, 'baseIv of 12 bytes'],
    ['a base IV of 13 bytes', { unprotected: partialIv, baseIv: new Uint8Array(13) }, 'baseIv of 12 bytes'],
  ])('rejects %s', (_, options, message) => {
    expectBadRequest(() => encrypt(PAYLOAD, { keys: SECRET, alg: 'A256GCM', ...options }), message);
  });
});

describe('a recipient', () => {
  const wrap = { key: SECRET, alg: 'A256KW' };

  // RFC 9052 section 8.5.2 and RFC 9053 sections 6.2.1 and 6.3.1
  test.each([
    ['key agreement over recipients', { alg: -25, recipients: [wrap] }, 'Only a key wrap'],
    ['a key wrap over no recipients', { alg: 'A256KW', recipients: [] }, 'one or more'],
    ['ECDH-SS without a sender', { key: publicOf(EC), alg: -27 }, 'needs a sender'],
    ['ECDH-ES with a sender', { key: publicOf(EC), alg: -25, sender: EC }, 'takes no sender'],
    ['a key wrap with a protected header', { ...wrap, protected: { 4: bytes('01') } }, 'cannot protect'],
    [
      'an ephemeral key that the caller chose',
      { key: publicOf(EC), alg: -25, unprotected: { '-1': new Map([[1, 2]]) } },
      'added by Tagwire',
    ],
  ])('cannot be %s', (_, recipient, message) => {
    expectBadRequest(() => encrypt(PAYLOAD, { recipients: [recipient] }), message);
  });
});

describe('a message', () => {
  test('with listed signers takes no kid beside them', () => {
    expectBadRequest(() => sign(PAYLOAD, { signers: [{ key: EC }], kid: 'a' }), 'Give kid in each');
  });

  test('of type mac0 has no recipients (RFC 9052 section 6.2)', () => {
    expectBadRequest(() => mac(PAYLOAD, { type: 'mac0', recipients: [{ key: SECRET }] }), 'Use mac.');
  });

  test('cannot have the tag of another type (RFC 9052 table 1)', () => {
    expectBadRequest(() => sign(PAYLOAD, { keys: EC, tags: [61, 17] }), 'that of mac0, not of sign1');
  });
});

// RFC 7518 section 6.2.1.1 and RFC 8037 section 2
test.each([
  [
    'P-192',
    { message: "The key's crv is not supported.", hint: expect.stringContaining('P-256, P-384, P-521') },
  ],
  [undefined, { message: "The key's crv is not supported." }],
  ['Ed25519', { message: "The key's crv does not go with its kty." }],
])('a JWK of type EC cannot have the curve %s', (crv, error) => {
  expect(failure(() => importKey({ ...EC, crv }))).toMatchObject({ code: 'bad-key', ...error });
});
