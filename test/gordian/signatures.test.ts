import { createHash, generateKeyPairSync, verify as verifyWithNode } from 'node:crypto';
import { expect, test } from 'vitest';
import { leaf, notation, sign, verify } from '../../src/envelope/gordian/index.js';
import { Cbor } from '../../src/index.js';
import { failure } from '../support/codec.js';

const HELLO = leaf('Hello');
const DIGEST = Buffer.from(HELLO.digest, 'hex');

function keyPair(scheme, type, options?) {
  const { publicKey, privateKey } = generateKeyPairSync(type, options);
  const [x, y, d] = ['x', 'y', 'd'].map((name) =>
    Buffer.from(privateKey.export({ format: 'jwk' })[name] ?? '', 'base64url'),
  );
  const point = y.length === 0 ? x : Buffer.concat([Buffer.of(2 + (y.at(-1) & 1)), x]);
  return {
    publicKey,
    signing: Cbor.array([scheme, d]).withTags(40021),
    verifying: Cbor.array([scheme, point]).withTags(40022),
  };
}

// ECDSA signs a double SHA-256 of the digest, and Node hashes once itself.
test.each([
  ['ECDSA', 1, 'ec', { namedCurve: 'secp256k1' }, 'sha256', createHash('sha256').update(DIGEST).digest()],
  ['Ed25519', 2, 'ed25519', undefined, null, DIGEST],
])('OpenSSL verifies a signature by a tagged %s key', (name, scheme, type, options, hash, message) => {
  const { publicKey, signing, verifying } = keyPair(scheme, type, options);
  const signed = sign(HELLO, signing, { wrap: false });
  const signature = signed.assertions[0].object.value.items[1].value;
  expect(verifyWithNode(hash, message, { key: publicKey, dsaEncoding: 'ieee-p1363' }, signature)).toBe(true);
  expect(notation(signed)).toContain(`'signed': Signature(${name})`);
  for (const key of [verifying, signing]) expect(verify(signed, key).signers).toHaveLength(1);
  const other = keyPair(scheme, type, options).verifying;
  expect(failure(() => verify(signed, other)).code).toBe('verification-failed');
});

test.each([
  [new Uint8Array(16), /must have 32 bytes/],
  ['ur:signing-private-key/xx', /UR cannot be read/],
  [Cbor.bytes(new Uint8Array(32)).withTags(40001), /not a symmetric one/],
  [[[new Uint8Array(32)]], /one list/],
  [[], /Signing takes 1 to/],
])('a wrong key is an error %#', (key, message) => {
  expect(failure(() => sign(HELLO, key)).message).toMatch(message);
});
