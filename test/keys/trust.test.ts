import { describe, expect, test } from 'vitest';
import {
  countersign,
  decrypt,
  encrypt,
  exportKey,
  importKey,
  issueToken,
  mac,
  sign,
  verify,
  verifyToken,
} from '../../src/envelope/cose/index.js';
import { Cbor } from '../../src/index.js';
import { certified, changed, looseKey, PAYLOAD, publicOf } from '../cose/support.js';
import { failure } from '../support/codec.js';
import { createHash, createPrivateKey, sign as signBytes, X509Certificate } from 'node:crypto';

const now = Date.parse('2030-06-01') / 1000;
const root = certified('root', undefined, { ca: true });
const middle = certified('middle', root, { ca: true, usage: 'keyCertSign' });
const leaf = certified('leaf', middle);
const stranger = certified('stranger');
const anchors = [root.der];
const pem = (...all) => all.map(({ der }) => new X509Certificate(der).toString()).join('');
const x5c = (...all) => all.map(({ der }) => Buffer.from(der).toString('base64'));
const CHAINED = { trust: 'chain', subject: 'CN=leaf' };

describe('beside anchors, a certificate in keys', () => {
  const message = sign(PAYLOAD, { keys: leaf.key });
  const privatePem = createPrivateKey({ key: leaf.key, format: 'jwk' }).export({
    format: 'pem',
    type: 'pkcs8',
  });

  test.each([
    ['a bundle', pem(leaf, middle)],
    ['a bundle in reverse', pem(root, middle, leaf)],
    ['a list', [middle.der, leaf.der]],
    ['a file with its private key', privatePem + pem(leaf, middle)],
    ['x5c', { ...publicOf(leaf.key), x5c: x5c(leaf, middle) }],
  ])('must be in date and chain, in %s', (_name, keys) => {
    expect(verify(message, { keys, anchors, now }).key).toMatchObject(CHAINED);
    expect(failure(() => verify(message, { keys, anchors, now: 2 * now })).message).toContain('expired');
    expect(failure(() => verify(message, { keys, anchors: [stranger.der], now })).message).toContain(
      'does not chain',
    );
    expect(verify(message, { keys, now: 2 * now }).key).toEqual({ kty: 'EC', crv: 'P-256' });
  });

  test("chains through the message's certificates, and the message's through those in keys", () => {
    const signedWith = (unprotected) => sign(PAYLOAD, { keys: leaf.key, unprotected });
    expect(failure(() => verify(message, { keys: leaf.der, anchors, now })).message).toContain(
      'does not chain',
    );
    expect(verify(signedWith({ x5bag: middle.der }), { keys: leaf.der, anchors, now }).key).toMatchObject(
      CHAINED,
    );
    expect(verify(signedWith({ x5chain: leaf.der }), { keys: middle.der, anchors, now }).key).toMatchObject(
      CHAINED,
    );
  });

  test("chains through the certificates in the message's body", () => {
    const signed = sign(PAYLOAD, { signers: [{ key: leaf.key }], unprotected: { x5bag: middle.der } });
    expect(verify(signed, { keys: leaf.der, anchors, now }).key).toMatchObject(CHAINED);
  });

  test('can be the one that a critical x5t names', () => {
    const x5t = [-16, createHash('sha256').update(leaf.der).digest()];
    const signed = sign(PAYLOAD, { keys: leaf.key, protected: { x5t, crit: ['x5t'] } });
    expect(verify(signed, { keys: pem(leaf, middle), anchors, now }).key).toMatchObject(CHAINED);
  });

  test('does not stand in the way of a bare key', () => {
    expect(verify(message, { keys: [leaf.der, publicOf(leaf.key)], anchors, now }).key.trust).toBe('key');
  });

  test('vouches for no other key, and no other use', () => {
    const keys = { ...publicOf(stranger.key), x5c: x5c(leaf, middle) };
    expect(
      failure(() => verify(sign(PAYLOAD, { keys: stranger.key }), { keys, anchors, now })).message,
    ).toContain('for another key');
    expect(
      failure(() => verify(sign(PAYLOAD, { keys: middle.key }), { keys: middle.der, anchors, now })).message,
    ).toContain('not for signatures');
  });

  test('must chain for a token', () => {
    const token = issueToken({ sub: 'a' }, { keys: leaf.key });
    expect(verifyToken(token, { keys: pem(leaf, middle), anchors, now }).key).toMatchObject(CHAINED);
    expect(failure(() => verifyToken(token, { keys: leaf.der, anchors, now })).message).toContain(
      'does not chain',
    );
  });

  test('must chain for a countersignature, full or abbreviated', () => {
    const author = looseKey('EdDSA');
    const signed = sign(PAYLOAD, { keys: author });
    const [header, , , signature] = Cbor.decode(signed).items;
    // RFC 9338 section 3.3.
    const covered = Cbor.from([
      'CounterSignature0V2',
      header,
      new Uint8Array(),
      PAYLOAD,
      [signature],
    ]).encode();
    const short = signBytes('sha256', covered, { key: privatePem, dsaEncoding: 'ieee-p1363' });
    for (const each of [
      countersign(signed, { keys: leaf.key }),
      changed(signed, 1, () => new Map([[12, short]])),
    ]) {
      const verdict = (keys) => verify(each, { keys: [author, keys], anchors, now }).countersignatures[0];
      expect(verdict(pem(leaf, middle))).toMatchObject({ verified: true, key: CHAINED });
      expect(verdict(leaf.der)).toMatchObject({
        verified: false,
        reason: expect.stringContaining('does not chain'),
      });
    }
  });

  test('must chain to authenticate a static sender', () => {
    const recipient = looseKey('ES256');
    const opened = (sender, certificates) =>
      decrypt(encrypt(PAYLOAD, { recipients: [{ key: recipient, sender: sender.key }] }), {
        keys: [recipient, certificates],
        anchors,
        now,
      });
    expect(opened(leaf, pem(leaf, middle))).toMatchObject({ authenticated: true, senderKey: CHAINED });
    expect(opened(leaf, leaf.der).authenticated).toBe(false);
    const signer = certified('signer', root, { usage: 'digitalSignature' });
    expect(opened(signer, signer.der).authenticated).toBe(false);
  });
});

test('a refused signature says why', () => {
  const key = looseKey('ES256', { kid: 'new' });
  const old = looseKey('ES256', { kid: 'old' });
  const reason = (unprotected, options) =>
    failure(() => verify(sign(PAYLOAD, { keys: key, unprotected }), options)).message;
  expect(reason({}, { keyring: old })).toContain('no usable key has the kid "new"');
  expect(reason({}, { keys: old })).toMatch(/does not match.*kid "new"/);
  expect(reason({}, { keys: { ...old, kid: 'new' } })).not.toContain('kid');
  expect(reason({ x5chain: leaf.der }, {})).toContain('only if anchors are given');
  expect(reason({}, { anchors })).toContain('no certificate');
});

test('a refused MAC or ciphertext says why no key fitted', () => {
  const keys = looseKey('A256GCM', { kid: 'new' });
  const inHex = Buffer.from(keys.k, 'base64url').toString('hex');
  for (const [open, message] of [
    [verify, mac(PAYLOAD, { keys })],
    [decrypt, encrypt(PAYLOAD, { keys })],
    [decrypt, encrypt(PAYLOAD, { recipients: [{ key: keys, alg: 'A256KW' }] })],
  ] as const) {
    const reason = (options) => failure(() => open(message, options)).message;
    expect(reason({ keys: { ...keys, k: 'c2hvcnQ' } })).toMatch(/(128|256) bits/);
    expect(reason({ keys: { ...keys, k: inHex } })).toContain('hex');
    expect(reason({ keyring: { ...keys, kid: 'old' } })).toContain('the kid "new"');
    expect(reason({})).toContain('there is no key');
    expect(reason({ keys: { ...keys, use: 'tls' }, enforceUse: true })).toContain('its use is not');
  }
});

test("use is enforced for a signer's own key, and in verifying", () => {
  const key = { ...leaf.key, use: 'enc' };
  expect(failure(() => sign(PAYLOAD, { signers: [{ key }], enforceUse: true })).message).toContain('its use');
  expect(
    failure(() => verify(sign(PAYLOAD, { keys: key }), { keys: key, enforceUse: true })).message,
  ).toContain('its use');
});

test('nothing is encrypted to the authorities in a file', () => {
  const keys = pem(leaf, root);
  for (const options of [{ keys }, { keyring: keys }, { recipients: [{ key: keys }] }]) {
    const message = encrypt(PAYLOAD, options);
    expect(decrypt(message, { keys: leaf.key }).recipients).toHaveLength(1);
    expect(failure(() => decrypt(message, { keys: root.key })).code).toBe('verification-failed');
  }
  expect(failure(() => encrypt(PAYLOAD, { keys: exportKey(keys, 'jwks') })).code).toBe('bad-key');
  expect(failure(() => encrypt(PAYLOAD, { keys: pem(middle, root) })).message).toContain('authority');
  expect(decrypt(encrypt(PAYLOAD, { keys: pem(root) }), { keys: root.key }).verified).toBe(true);
  expect(verify(sign(PAYLOAD, { keys: root.key }), { keys }).verified).toBe(true);
});

test('a failure says that the keyring is not used beside anchors', () => {
  const secret = looseKey('A256GCM');
  for (const [open, message, keyring] of [
    [verify, sign(PAYLOAD, { keys: leaf.key }), leaf.key],
    [verify, sign(PAYLOAD, { keys: leaf.key, protected: { x5chain: leaf.der } }), middle.der],
    [decrypt, encrypt(PAYLOAD, { keys: secret }), secret],
  ] as const) {
    expect(failure(() => open(message, { keyring, anchors, now })).message).toContain('keyring is not used');
    expect(failure(() => open(message, { anchors, now })).message).not.toContain('keyring');
  }
});

test("changing an imported key's bytes, or those it came from, changes no later import", () => {
  const jwk = { ...leaf.key, kid: 'own', baseIv: 'AQID', x5c: x5c(leaf, middle) };
  const bytesOf = ({ kid, baseIv, certificate, chain }) => [kid, baseIv, certificate, ...chain];
  for (const bytes of bytesOf(importKey(jwk))) bytes.fill(0);
  expect(bytesOf(importKey(jwk))).toEqual(
    ['own', [1, 2, 3], leaf.der, middle.der].map((each) => Buffer.from(each)),
  );
  const coseKey = exportKey(jwk, 'cose-key');
  const given = Uint8Array.from(coseKey);
  importKey(given);
  given.fill(0);
  expect(exportKey(coseKey, 'jwk').kid).toBe('own');
});

test('a key in the wrong option is not quoted', () => {
  const { d } = stranger.key;
  const keys = { ...leaf.key, kid: 'own' };
  for (const call of [
    ...['kid', 'alg', 'type'].map((name) => () => sign(PAYLOAD, { keys, [name]: d })),
    () => issueToken({}, { keys, kid: JSON.stringify({ d, ...stranger.key }) }),
    () => verify(sign(PAYLOAD, { keys }), { keys, algorithms: [d] }),
    () => verify(sign(PAYLOAD, { keys }), { keys, type: d }),
    () => exportKey(keys, d),
  ])
    expect(failure(call).message).not.toContain(d.slice(0, 16));
});
