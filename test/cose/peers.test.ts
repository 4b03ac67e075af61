import * as auth0 from '@auth0/cose';
import coseJs from 'cose-js';
import { describe, expect, test } from 'vitest';
import { decrypt, encrypt, importKey, mac, sign, verify } from '../../src/envelope/cose/index.js';
import { Cbor } from '../../src/index.js';
import { failure } from '../support/codec.js';
import { looseKey, PAYLOAD, rsaKey } from './support.js';

const content = Buffer.from(PAYLOAD);
const SECRET = looseKey('A256GCM');
const secret = Buffer.from(SECRET.k, 'base64url');
const RSA = rsaKey(2048);
const partsOf = (jwk) =>
  Object.fromEntries(['x', 'y', 'd'].map((name) => [name, Buffer.from(jwk[name], 'base64url')]));
const { Headers, Algorithms } = auth0;

describe('cose-js', () => {
  test.each(['ES256', 'ES384', 'ES512'])('Sign1 and Sign with %s', async (alg) => {
    const keys = { ...looseKey(alg), kid: '11' };
    const headers = { p: { alg }, u: { kid: '11' } };
    for (const theirs of [
      await coseJs.sign.create(headers, content, { key: partsOf(keys) }),
      await coseJs.sign.create({ p: {} }, content, [{ key: partsOf(keys), ...headers }]),
    ])
      expect(verify(theirs, { keys }).payload).toEqual(PAYLOAD);
    for (const type of ['sign1', 'sign'])
      expect(
        await coseJs.sign.verify(Buffer.from(sign(PAYLOAD, { keys, type })), {
          key: { ...partsOf(keys), kid: '11' },
        }),
      ).toEqual(content);
  });

  test('Mac0 and Mac', async () => {
    const headers = { p: { alg: 'SHA-256' }, u: {} };
    for (const recipient of [{ key: secret }, [{ key: secret, u: { alg: 'direct' } }]])
      expect(verify(await coseJs.mac.create(headers, content, recipient), { keys: SECRET }).payload).toEqual(
        PAYLOAD,
      );
    for (const type of ['mac0', 'mac'])
      expect(await coseJs.mac.read(Buffer.from(mac(PAYLOAD, { keys: SECRET, type })), secret)).toEqual(
        content,
      );
  });

  test.each(['A256GCM', 'AES-CCM-16-64-256'])('Encrypt0 and Encrypt with %s', async (alg) => {
    for (const recipient of [{ key: secret }, [{ key: secret, u: { alg: 'direct' } }]])
      expect(
        decrypt(await coseJs.encrypt.create({ p: { alg }, u: {} }, content, recipient), { keys: SECRET })
          .payload,
      ).toEqual(PAYLOAD);
    for (const type of ['encrypt0', 'encrypt'])
      expect(
        await coseJs.encrypt.read(Buffer.from(encrypt(PAYLOAD, { keys: SECRET, alg, type })), secret),
      ).toEqual(content);
  });
});

describe('@auth0/cose', () => {
  test.each(['ES256', 'ES384', 'ES512', 'EdDSA', 'PS256', 'PS384', 'PS512', 'RS256', 'RS384', 'RS512'])(
    'Sign1 and Sign with %s',
    async (alg) => {
      const keys = /^[PR]S/.test(alg) ? RSA : looseKey(alg);
      const { material } = importKey(keys);
      const header = [[Headers.Algorithm, Algorithms[alg]]];
      expect(
        verify((await auth0.Sign1.sign(header, [], content, material)).encode(), { keys }).payload,
      ).toEqual(PAYLOAD);
      const several = await auth0.Sign.sign([[Headers.ContentType, 0]], [], content, [
        { key: material, protectedHeaders: header, unprotectedHeaders: [] },
      ]);
      // The peer's encoder writes a signer's protected header as a map, which is not COSE. Its signature is right.
      expect(failure(() => verify(several.encode(), { keys }))).toMatchObject({
        code: 'invalid-envelope',
        path: '/3/0/0',
      });
      const [{ encodedProtectedHeaders, signature }] = several.signatures;
      expect(
        verify(
          Cbor.from([
            several.encodedProtectedHeaders,
            {},
            content,
            [[encodedProtectedHeaders, {}, signature]],
          ]).encode(),
          { keys },
        ).payload,
      ).toEqual(PAYLOAD);
      const { material: publicKey } = importKey({ ...keys, d: undefined });
      await expect(
        auth0.Sign1.decode(sign(PAYLOAD, { keys, alg })).verify(publicKey),
      ).resolves.toBeUndefined();
      await expect(
        auth0.Sign.decode(sign(PAYLOAD, { keys, alg, type: 'sign' })).verify(publicKey),
      ).resolves.toBeUndefined();
    },
  );

  test('Mac0', async () => {
    const theirs = await auth0.Mac0.create(
      [[Headers.Algorithm, auth0.MacAlgorithms.HS256]],
      [],
      content,
      secret,
    );
    expect(verify(theirs.encode(), { keys: SECRET }).payload).toEqual(PAYLOAD);
    await expect(auth0.Mac0.decode(mac(PAYLOAD, { keys: SECRET })).verify(secret)).resolves.toBeUndefined();
  });

  test('Encrypt0', async () => {
    const theirs = await auth0.Encrypt0.encrypt(
      [[Headers.Algorithm, auth0.EncryptionAlgorithms.A256GCM]],
      [],
      content,
      secret,
    );
    expect(decrypt(theirs.encode(), { keys: SECRET }).payload).toEqual(PAYLOAD);
    expect(
      Buffer.from(await auth0.Encrypt0.decode(encrypt(PAYLOAD, { keys: SECRET })).decrypt(secret)),
    ).toEqual(content);
  });
});
