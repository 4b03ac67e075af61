import { createPublicKey, KeyObject, randomUUID } from 'node:crypto';
import { inspect } from 'node:util';
import { ml_dsa44, ml_dsa65, ml_dsa87 } from '@noble/post-quantum/ml-dsa.js';
import { describe, expect, test } from 'vitest';
import { runWithin, WorkInterrupted } from '../../src/core/work-limits.js';
import * as cose from '../../src/envelope/cose/index.js';
import { Cbor } from '../../src/index.js';
import { NATIVE } from '../../src/keys/ml-dsa/native.js';
import { PARAMETER_SETS } from '../../src/keys/ml-dsa/parameter-sets.js';
import { PORTABLE } from '../../src/keys/ml-dsa/portable.js';
import { changed, flipped, PAYLOAD, publicOf } from '../cose/support.js';
import { bytes, failure, hexOf } from '../support/codec.js';
import { useFolders } from '../support/folders.js';
import { JSON_TYPE, useService } from '../support/service.js';
import { describeVectors, listVectors, readVector } from '../support/vectors.js';

const { exportKey, generateKey, importKey, sign, verify } = cose;
const SEED = Buffer.from(Array.from({ length: 32 }, (_, index) => index));
const b64 = (data) => Buffer.from(data).toString('base64url');
const size = (length) => `82${length.toString(16).padStart(4, '0')}`;
const pem = (der) => `-----BEGIN PRIVATE KEY-----\n${der.toString('base64')}\n-----END PRIVATE KEY-----\n`;
const isNative = generateKey('ML-DSA-44').material instanceof KeyObject;

describe.each([
  ['ML-DSA-44', -48, '11', ml_dsa44],
  ['ML-DSA-65', -49, '12', ml_dsa65],
  ['ML-DSA-87', -50, '13', ml_dsa87],
])('%s', (alg, id, arc, noble) => {
  const { publicKey, secretKey } = noble.keygen(SEED);
  const jwk = { kty: 'AKP', alg, pub: b64(publicKey), priv: b64(SEED) };
  // The layouts of RFC 9881 section 6.
  const head = `020100300b06096086480165030403${arc}`;
  const wrap = (tag, hex) => `${tag}${size(hex.length / 2)}${hex}`;
  const pkcs8 = (hex) => bytes(wrap('30', head + wrap('04', hex)));
  const seedOnly = bytes(`3034${head}04228020${hexOf(SEED)}`);
  const expanded = (key = secretKey) => pkcs8(wrap('04', hexOf(key)));
  const both = (seed = SEED) => pkcs8(wrap('30', `0420${hexOf(seed)}${wrap('04', hexOf(secretKey))}`));

  test('a key converts between all formats', () => {
    const coseKey = Cbor.map([
      [1, 7],
      [3, id],
      [-1, publicKey],
      [-2, SEED],
    ]).encode();
    const bareSeed = bytes(`3032${head}0420${hexOf(SEED)}`);
    for (const input of [jwk, coseKey, seedOnly, pem(seedOnly), both(), bareSeed, exportKey(jwk, 'pem')]) {
      expect(exportKey(input, 'jwk')).toEqual(jwk);
      expect(hexOf(exportKey(input, 'cose-key'))).toBe(hexOf(coseKey));
      expect(hexOf(exportKey(input, 'der'))).toBe(hexOf(seedOnly));
    }
    const spki = wrap('30', head.slice(6) + wrap('03', `00${hexOf(publicKey)}`));
    expect(hexOf(exportKey(jwk, 'der', { publicOnly: true }))).toBe(spki);
    expect(exportKey(spki, 'jwk')).toEqual({ kty: 'AKP', alg, pub: jwk.pub });
  });

  test('a key without a seed signs, and has no private JWK', () => {
    expect(verify(sign(PAYLOAD, { keys: expanded() }), { keys: publicOf(jwk) }).payload).toEqual(PAYLOAD);
    expect(hexOf(exportKey(expanded(), 'der'))).toBe(hexOf(expanded()));
    expect(publicOf(expanded())).toEqual(publicOf(jwk));
    expect(failure(() => exportKey(expanded(), 'jwk')).message).toContain('no seed');
  });

  test('a damaged key is refused, and not quoted', () => {
    const damaged = [0, 64, 130, secretKey.length - 1].map((at) =>
      expanded(secretKey.with(at, secretKey[at] ^ 1)),
    );
    for (const input of [
      ...damaged,
      both(Buffer.alloc(32)),
      seedOnly.subarray(0, -1),
      { ...jwk, priv: b64(Buffer.alloc(32, 7)) },
      { ...jwk, priv: b64(secretKey) },
      { ...jwk, alg: undefined },
      { ...jwk, alg: 'ES256' },
      { kty: 'AKP', alg, pub: b64(publicKey.subarray(1)) },
    ]) {
      const error = failure(() => importKey(input));
      expect(error.code).toBe('bad-key');
      expect(JSON.stringify(error)).not.toMatch(/[\w-]{30}/);
    }
  });

  test('signatures agree with another implementation, through prepare and assemble', () => {
    const keys = publicOf(jwk);
    const prepared = cose.prepare(PAYLOAD, { keys });
    expect(noble.verify(Cbor.decode(sign(PAYLOAD, { keys: jwk })).at(3).value, prepared, publicKey)).toBe(
      true,
    );
    const signature = noble.sign(prepared, secretKey);
    const message = cose.assemble(PAYLOAD, signature, { keys });
    expect(verify(message, { keys }).payload).toEqual(PAYLOAD);
    expect(failure(() => verify(changed(message, 3, flipped), { keys })).code).toBe('verification-failed');
    expect(failure(() => cose.assemble(PAYLOAD, signature.subarray(1), { alg })).code).toBe('bad-request');
  });

  test('a new key countersigns and issues tokens', () => {
    const key = generateKey(alg);
    const message = cose.countersign(sign(PAYLOAD, { keys: jwk }), { keys: key });
    expect(verify(message, { keys: [jwk, publicOf(key)], countersigned: 'all' }).payload).toEqual(PAYLOAD);
    expect(failure(() => verify(message, { keys: jwk, countersigned: 'all' })).code).toBe(
      'verification-failed',
    );
    const token = cose.issueToken({ sub: 'lamp' }, { keys: key });
    expect(cose.verifyToken(token, { keys: publicOf(key) }).claims).toMatchObject({ sub: 'lamp' });
  });

  test('a private key is kept out of headers, claims and logs', () => {
    const forms = [jwk, JSON.stringify(jwk), exportKey(jwk, 'cose-key'), seedOnly, expanded(), pem(both())];
    for (const form of forms)
      for (const publish of [
        () => sign(PAYLOAD, { keys: jwk, unprotected: { note: form } }),
        () => cose.issueToken({ note: form }, { keys: jwk }),
      ])
        expect(failure(publish).message).toContain('private key');
    const key = importKey(jwk);
    const shown = inspect(key, { depth: 9, showHidden: true }) + JSON.stringify(key);
    expect(shown).not.toMatch(/AAECAwQF|00 ?01 ?02 ?03|0,\s*1,\s*2,\s*3/);
  });

  test('a key works after it has gone to another thread', () => {
    const copy = structuredClone(importKey(jwk));
    expect(exportKey(copy, 'pem', { publicOnly: true })).toBe(exportKey(jwk, 'pem', { publicOnly: true }));
    expect(verify(sign(PAYLOAD, { keys: copy }), { keys: jwk }).payload).toEqual(PAYLOAD);
  });

  // Only a Node that has ML-DSA has two implementations to compare.
  if (isNative)
    test("Node and the library verify each other's signatures", () => {
      const set = PARAMETER_SETS.find(({ name }) => name === alg);
      for (const [signer, verifier] of [
        [NATIVE, PORTABLE],
        [PORTABLE, NATIVE],
      ]) {
        const key = signer.createPrivateKey(set, { seed: SEED });
        const published = verifier.createPublicKey(set, signer.publicKeyOf(key));
        const signature = signer.sign(key, PAYLOAD);
        expect(verifier.verify(published, PAYLOAD, signature)).toBe(true);
        expect(verifier.verify(published, PAYLOAD.subarray(1), signature)).toBe(false);
      }
      expect(createPublicKey(exportKey(jwk, 'pem')).export({ format: 'jwk' })).toEqual(publicOf(jwk));
    });
});

test('a key fits only its own algorithm', () => {
  for (const alg of ['ML-DSA-65', 'ES256', 'EdDSA'])
    expect(failure(() => sign(PAYLOAD, { keys: generateKey('ML-DSA-44'), alg })).code).toBe('bad-key');
  expect(failure(() => cose.mac(PAYLOAD, { keys: publicOf(generateKey('ML-DSA-44')) })).code).toBe('bad-key');
});

test('work that is out of time stops, and leaves no partial set in the cache', () => {
  const [other, own] = [exportKey(generateKey('ES256'), 'jwk'), exportKey(generateKey('ML-DSA-44'), 'jwk')];
  const message = sign(PAYLOAD, { keys: own });
  const keys = { keys: [other, own] };
  expect(runWithin(-1, () => sign(PAYLOAD, { keys: own }))).toBeInstanceOf(WorkInterrupted);
  expect(runWithin(-1, () => verify(message, { keys }))).toBeInstanceOf(WorkInterrupted);
  expect(verify(message, { keys }).payload).toEqual(PAYLOAD);
});

describe('the service', () => {
  const key = generateKey('ML-DSA-87');
  const token = randomUUID();
  const authorization = `Bearer ${token}`;
  const service = useService({ token, keys: useFolders()({ 'main.pem': exportKey(key, 'pem') }) });

  test.each([5, 100_000])('signs %d bytes with a key of its keyring', async (length) => {
    const { body } = await service.post('/cose/sign?kid=main', Buffer.alloc(length), {
      'content-type': 'application/octet-stream',
      authorization,
    });
    expect(verify(body, { keys: publicOf(key) }).payload).toHaveLength(length);
    const { text } = await service.post('/cose/verify', JSON.stringify({ message: b64(body) }), {
      ...JSON_TYPE,
      authorization,
    });
    expect(JSON.parse(text)).toMatchObject({ verified: true, key: { kty: 'AKP', kid: 'main' } });
  });
});

describeVectors('the examples of ML-DSA for COSE', ['ml-dsa'], () => {
  test.each(listVectors('ml-dsa', '.json'))('%s', (path) => {
    const { key: keys, sign1 } = JSON.parse(readVector(path).toString());
    expect(verify(bytes(sign1), { keys }).key.kty).toBe('AKP');
    for (const index of [2, 3])
      expect(failure(() => verify(changed(bytes(sign1), index, flipped), { keys })).code).toBe(
        'verification-failed',
      );
    // Their kid is the thumbprint.
    expect(hexOf(exportKey(keys, 'cose-key-thumbprint'))).toBe(hexOf(importKey(keys).kid));
  });
});
