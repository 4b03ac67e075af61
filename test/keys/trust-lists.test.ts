import { createHash, X509Certificate } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { importKeys, issueToken, sign, verify, verifyToken } from '../../src/envelope/cose/index.js';
import * as mdoc from '../../src/envelope/mdoc/index.js';
import { certified, changed, flipped, PAYLOAD, publicOf } from '../cose/support.js';
import * as wallet from '../mdoc/support.js';
import { failure } from '../support/codec.js';

const { NOW: now, root } = wallet;
// More than the attempts that one message gets.
const signers = Array.from({ length: 140 }, (_, index) => certified(`signer ${index}`, root));
const last = signers.at(-1);
const stranger = certified('stranger');
const pem = signers.map(({ der }) => String(new X509Certificate(der))).join('');
const digest = (hash, { der }) => createHash(hash).update(der).digest();

const BY_CERTIFICATE = {
  x5chain: (signer) => ({ x5chain: signer.der }),
  x5t: (signer) => ({ x5t: [-16, digest('sha256', signer)] }),
  'a short x5t': (signer) => ({ x5t: [-15, digest('sha256', signer).subarray(0, 8)] }),
  'an x5t with SHA-512': (signer) => ({ x5t: [-44, digest('sha512', signer)] }),
  'the kid of a health certificate': (signer) => ({ kid: digest('sha256', signer).subarray(0, 8) }),
};

describe.each([
  ['anchors', { anchors: pem }],
  ['anchors as DER', { anchors: signers.map(({ der }) => der) }],
  ['keys', { keys: pem }],
  ['a keyring', { keyring: importKeys(pem) }],
  ['keys under an anchor', { keys: importKeys(pem), anchors: root.der, enforceUse: true }],
])('in a long list of %s', (_name, trust) => {
  test.each(Object.entries(BY_CERTIFICATE))('the signer is found by %s', (_header, headersOf) => {
    const message = sign(PAYLOAD, { keys: last.key, protected: headersOf(last) });
    expect(verify(message, { ...trust, now }).verified).toBe(true);
    expect(failure(() => verify(changed(message, 3, flipped), { ...trust, now })).code).toBe(
      'verification-failed',
    );
  });

  test("a stranger's certificate is refused as such", () => {
    const message = sign(PAYLOAD, { keys: stranger.key, protected: { x5chain: stranger.der } });
    expect(failure(() => verify(message, { ...trust, now })).code).toBe('verification-failed');
  });

  test('the signer of a mobile ID is found', () => {
    const options = { ...trust, enforceUse: undefined };
    expect(mdoc.verify(wallet.encode(wallet.issue({ by: last })), { ...options, now }).verified).toBe(true);
  });
});

test('a bare key in a long list is found by its kid, its thumbprints or a certificate', () => {
  const keys = signers.map(({ key }, index) => ({ ...publicOf(key), kid: `key ${index}` }));
  const { crv, kty, x, y } = last.key;
  const jwkThumbprint = createHash('sha256').update(JSON.stringify({ crv, kty, x, y })).digest('base64url');
  const kids = [Buffer.from('key 139'), Buffer.from(jwkThumbprint), Buffer.from(jwkThumbprint, 'base64url')];
  for (const headers of [...kids.map((kid) => ({ kid })), { x5chain: last.der }])
    expect(verify(sign(PAYLOAD, { keys: last.key, protected: headers }), { keys }).key.kid).toBe('key 139');
  expect(failure(() => verify(sign(PAYLOAD, { keys: last.key }), { keys })).code).toBe('too-complex');
});

test('purpose must be listed, and needs a certificate', () => {
  const signer = certified('signer', root, { purposes: ['1.3.6.1.5.5.7.3.3'] });
  const message = sign(PAYLOAD, { keys: signer.key, protected: { x5chain: signer.der } });
  const options = { anchors: root.der, now, purpose: '1.3.6.1.5.5.7.3.3' };
  expect(verify(message, options).verified).toBe(true);
  expect(() => verify(message, { ...options, purpose: '1.3.6.1.5.5.7.3.1' })).toThrow(
    /does not list the purpose/,
  );
  expect(() => verify(sign(PAYLOAD, { keys: last.key }), { ...options, keys: publicOf(last.key) })).toThrow(
    /no certificate/,
  );
  for (const wrong of [{ purpose: 'codeSigning' }, { anchors: undefined, keys: signer.der }])
    expect(failure(() => verify(message, { ...options, ...wrong })).code).toBe('bad-request');
});

test('a refusal for time gives the times', () => {
  const token = issueToken(
    { nbf: 1_900_000_000, exp: 1_900_000_060 },
    { keys: last.key, protected: { x5chain: last.der } },
  );
  const refusal = (options) => failure(() => verifyToken(token, { anchors: root.der, ...options })).message;
  expect(refusal({ now: 1_900_000_061 })).toMatch(
    /2030-03-17T17:47:40Z, and the time is 2030-03-17T17:47:41Z/,
  );
  expect(refusal({ now: 1_899_999_999 })).toMatch(
    /2030-03-17T17:46:40Z, and the time is 2030-03-17T17:46:39Z/,
  );
  expect(refusal({ now: 0 })).toMatch(/2030-01-01T00:00:00Z, and the time is 1970-01-01T00:00:00Z/);
  expect(refusal({ now: 2e9 })).toMatch(/2031-01-01T00:00:00Z, and the time is 2033-05-18T03:33:20Z/);
  expect(refusal({ anchors: undefined })).toMatch(/--key /);
});
