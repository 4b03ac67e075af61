import { createPrivateKey, verify as verifyBytes, constants } from 'node:crypto';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import {
  encrypt,
  exportKey,
  importKey,
  importKeys,
  mac,
  prepare,
  sign,
  verify,
} from '../../src/envelope/cose/index.js';
import { Cbor } from '../../src/index.js';
import { readKeyring } from '../../src/keys/keyring/keyring.js';
import { looseKey, PAYLOAD, publicOf, rsaKey } from '../cose/support.js';
import { failure } from '../support/codec.js';
import { CA, hasOpenssl, newKey, useOpenssl } from './openssl.js';

const { folder, file, openssl, issue } = useOpenssl();
const [RSA, OTHER_RSA] = [rsaKey(2048), rsaKey(2048)];
const EC = looseKey('ES256');
const inHex = (text) => Buffer.from(text, 'base64url').toString('hex');
const problem = (input) => {
  const error = failure(() => importKeys(input));
  expect(error.code).toBe('bad-key');
  return error.message;
};

test.each(['n', 'd', 'p', 'q', 'dp', 'dq', 'qi'])("an RSA key with another's %s is refused", (name) => {
  expect(problem({ ...RSA, [name]: OTHER_RSA[name] })).toContain('do not belong together');
});

test("an EC key in PEM with another's public half is refused", () => {
  const mixed = createPrivateKey({ key: { ...looseKey('ES256'), d: EC.d }, format: 'jwk' });
  expect(problem(mixed.export({ format: 'pem', type: 'sec1' }))).toContain('do not belong together');
});

test.each([
  [{ kty: 'oct', k: 'A'.repeat(45) }, 'k is not base64url: it has an impossible length'],
  [{ ...publicOf(RSA), e: 'AQABA' }, 'impossible length'],
  [{ ...publicOf(EC), x: inHex(EC.x), y: inHex(EC.y) }, 'x is in hex'],
  [{ ...EC, d: inHex(EC.d).toUpperCase() }, 'd is in hex'],
  [{ kty: 'OKP', crv: 'Ed25519', x: inHex(looseKey('EdDSA').x) }, 'x is in hex'],
  [{ ...publicOf(RSA), n: inHex(RSA.n) }, 'n is in hex'],
  [Buffer.of(), 'is empty'],
  [{ crv: 'P-256' }, 'has no kty'],
  [`// Mine\n${JSON.stringify(EC)}`, 'text before its JSON'],
  ['ssh-ed25519 AAAAC3NzaC1lZDI1NTE5AAAAIA== me', 'OpenSSH'],
  [Buffer.from('ecdsa-sha2-nistp256 AAAAE2VjZHNh me\n'), 'OpenSSH'],
  [
    '-----BEGIN OPENSSH PRIVATE KEY-----\nb3BlbnNzaC1rZXktdjEA\n-----END OPENSSH PRIVATE KEY-----\n',
    'OpenSSH',
  ],
])('the cause is named %#', (input, cause) => {
  expect(problem(input)).toContain(cause);
});

test('hex for a secret is named when its size is wrong', () => {
  const keys = { kty: 'oct', k: '0123456789abcdef'.repeat(4) };
  expect(failure(() => encrypt(PAYLOAD, { keys, alg: 'A256GCM' })).message).toContain('hex');
});

test('a file of DER in hex is read', () => {
  const der = createPrivateKey({ key: EC, format: 'jwk' }).export({ format: 'der', type: 'pkcs8' });
  expect(exportKey(Buffer.from(`${der.toString('hex')}\n`), 'jwk')).toEqual(EC);
});

test('what Tagwire does not act on survives a conversion', () => {
  const converted = (jwk, options?) => Cbor.decode(exportKey(jwk, 'cose-key', options));
  // RFC 8812 section 2.
  expect(
    converted({ ...RSA, alg: 'RS1' })
      .get(3)
      .toValue(),
  ).toBe(-65535);
  expect(exportKey(converted({ ...RSA, alg: 'RS1' }), 'jwk').alg).toBe('RS1');
  const unknown = converted({ ...EC, alg: '-70000', key_ops: ['99'] });
  expect([unknown.get(3).toValue(), unknown.get(4).toValue()]).toEqual([-70000, [99]]);
  // RFC 9053 section 6.3.1.
  expect(
    converted({ ...EC, key_ops: ['deriveKey'] }, { publicOnly: true })
      .get(4)
      .toValue(),
  ).toEqual([]);
});

test('use is enforced on request', () => {
  const keys = { ...EC, use: 'enc' };
  for (const options of [
    { keys },
    { keys: EC, enforceUse: true },
    { keys: { ...EC, use: 'sig' }, enforceUse: true },
  ])
    expect(verify(sign(PAYLOAD, options), options).verified).toBe(true);
  expect(failure(() => sign(PAYLOAD, { keys, enforceUse: true })).message).toContain('its use is not sig');
  expect(failure(() => encrypt(PAYLOAD, { keys: { ...EC, use: 'sig' }, enforceUse: true })).code).toBe(
    'bad-key',
  );
});

test('a key that was imported for a keyring, or changed by its holder, does not alter a later import', () => {
  const jwk = { kty: 'oct', k: 'B'.repeat(45) };
  expect(verify(mac(PAYLOAD, { keyring: jwk }), { keyring: jwk }).verified).toBe(true);
  expect(problem(jwk)).toContain('impossible length');
  expect(() => (importKey({ ...EC, key_ops: ['verify'] }).operations as string[]).push('sign')).toThrow();
});

test('a keyring opens with a key whose halves differ, which verifies and does not sign', () => {
  const keyring = readKeyring(file(JSON.stringify({ ...OTHER_RSA, n: RSA.n })));
  expect(verify(sign(PAYLOAD, { keys: RSA }), { keyring }).verified).toBe(true);
  expect(failure(() => sign(PAYLOAD, { keyring, alg: 'PS256' })).message).toContain('do not belong together');
});

test('a key for RSA-PSS keeps to its parameters', () => {
  const keys = newKey('rsa-pss', { modulusLength: 2048, hashAlgorithm: 'sha384' });
  const message = sign(PAYLOAD, { keys });
  const options = { key: keys, padding: constants.RSA_PKCS1_PSS_PADDING, saltLength: 48 };
  expect(
    verifyBytes('sha384', prepare(PAYLOAD, { keys }), options, Cbor.decode(message).at(3).asBytes().value),
  ).toBe(true);
  expect(publicOf(keys).alg).toBe('PS384');
  expect(verify(message, { keys: publicOf(keys) }).verified).toBe(true);
  expect(verify(sign(PAYLOAD, { keys: exportKey(keys, 'jwk') }), { keys }).verified).toBe(true);
  for (const alg of ['PS256', 'RS384'])
    expect(failure(() => sign(PAYLOAD, { keys, alg })).message).toContain('RSA-PSS');
});

describe.skipIf(!hasOpenssl)('files from openssl', () => {
  test('a three-prime key is refused, but still signs in a keyring', () => {
    const pem = openssl('genrsa', '-primes', '3', '2048');
    expect(problem(pem)).toContain('two primes');
    expect(problem(createPrivateKey(pem).export({ format: 'jwk' }))).toContain('two primes');
    expect(failure(() => exportKey(createPrivateKey(pem), 'jwk')).message).toContain('two primes');
    const keys = openssl('pkey', '-pubout', '-in', file(pem));
    expect(verify(sign(PAYLOAD, { keyring: readKeyring(file(pem)) }), { keys }).verified).toBe(true);
  });

  test('a key with its certificates signs', () => {
    const root = issue('root', undefined, [CA]);
    const [leaf, own] = [issue('leaf', root), issue('own', undefined, [CA])];
    for (const [keys, signer] of [
      [leaf.key + leaf.pem, leaf],
      [leaf.pem + root.pem + leaf.key, leaf],
      [leaf.key + root.pem, leaf],
      [own.pem + own.key, own],
    ] as const)
      expect(verify(sign(PAYLOAD, { keys }), { keys: signer.pem })).toMatchObject({
        type: 'sign1',
        verified: true,
      });
  });

  test('a bundle keeps a self-signed signer, and no authority', () => {
    const [root, old, own] = [issue('root', undefined, [CA]), issue('old'), issue('own', undefined, [CA])];
    const unrelated = issue('unrelated', undefined, [CA, 'keyUsage=keyCertSign']);
    const [first, second] = [issue('first', root), issue('second', old)];
    const bundle = [own, first, root, second, old, unrelated].map(({ pem }) => pem).join('');
    expect(exportKey(bundle, 'jwks').keys).toEqual([
      { ...publicOf(own.key), key_ops: ['verify'] },
      publicOf(first.key),
      publicOf(second.key),
    ]);

    mkdirSync(join(folder, 'ring'));
    writeFileSync(join(folder, 'ring', 'main.pem'), own.pem + first.pem);
    expect(readKeyring(join(folder, 'ring')).map(({ kid }) => kid?.toString())).toEqual([undefined, 'main']);
  });

  test('other containers are named, as keys and as anchors', () => {
    const { path, keyPath } = issue('me');
    for (const [content, cause] of [
      [openssl('pkcs12', '-export', '-in', path, '-inkey', keyPath, '-passout', 'pass:x'), 'PKCS#12'],
      [openssl('crl2pkcs7', '-nocrl', '-certfile', path), 'PKCS#7'],
      [openssl('crl2pkcs7', '-nocrl', '-certfile', path, '-outform', 'DER'), 'PKCS#7'],
      [openssl('pkcs8', '-topk8', '-in', keyPath, '-outform', 'DER', '-passout', 'pass:x'), 'encrypted'],
    ] as const) {
      expect(problem(content)).toContain(cause);
      expect(problem(content.toString('base64'))).toContain(cause);
      expect(failure(() => verify(sign(PAYLOAD, { keys: EC }), { anchors: [content] })).message).toContain(
        cause,
      );
    }
  });
});
