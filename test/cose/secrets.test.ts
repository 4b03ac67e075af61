import { generateKeyPairSync } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import {
  assemble,
  countersign,
  encrypt,
  exportKey,
  inspect,
  issueToken,
  mac,
  prepare,
  sign,
  verifyToken,
} from '../../src/envelope/cose/index.js';
import { Cbor } from '../../src/index.js';
import { hasOpenssl, newKey, useOpenssl } from '../keys/openssl.js';
import { failure } from '../support/codec.js';
import { certified, looseKey, PAYLOAD, publicOf, rsaKey } from './support.js';

const ISSUER = looseKey('EdDSA');
const SECRET = looseKey('A256GCM');
const pair = generateKeyPairSync('ec', { namedCurve: 'P-256' });
const JWK = pair.privateKey.export({ format: 'jwk' });
const [x, y, d] = [JWK.x, JWK.y, JWK.d].map((part) => new Uint8Array(Buffer.from(part, 'base64url')));
const PEM = pair.privateKey.export({ format: 'pem', type: 'pkcs8' });
const DER = pair.privateKey.export({ format: 'der', type: 'pkcs8' });
const coseKey = (...more) => new Map([[1, 2], [-1, 1], ...more]);
const COSE_KEY = coseKey([-2, x], [-3, y], [-4, d]);
const RSA = generateKeyPairSync('rsa', { modulusLength: 2048 }).privateKey;
const cnfOf = (cnf) => Cbor.decode(inspect(issueToken({ cnf }, { keys: ISSUER })).payload).get(8);

const LEAF = certified('leaf').der;
const SPELLINGS = Object.entries({
  'a JWK': JWK,
  'a JWK set': { keys: [publicOf(ISSUER), JWK] },
  'a JWK as text': JSON.stringify(JWK),
  'a JWK in base64': Buffer.from(JSON.stringify(JWK)).toString('base64'),
  'a COSE_Key': COSE_KEY,
  'a COSE_KeySet': [COSE_KEY],
  'a COSE_Key with labels in decimal': { 1: 2, '-1': 1, '-2': JWK.x, '-3': JWK.y, '-4': JWK.d },
  'a COSE_Key as bytes': Cbor.from(COSE_KEY).encode(),
  'a COSE_Key in hex': Buffer.from(Cbor.from(COSE_KEY).encode()).toString('hex'),
  'a COSE_Key on an unsupported curve': new Map([
    [1, 2],
    [-1, 256],
    [-4, d],
  ]),
  'an RSA COSE_Key': exportKey(RSA, 'cose-key'),
  PEM,
  'PEM as bytes': Buffer.from(PEM),
  'PKCS #8': DER,
  'PKCS #8 in base64url': DER.toString('base64url'),
  'PKCS #8 of Ed25519': generateKeyPairSync('ed25519').privateKey.export({ format: 'der', type: 'pkcs8' }),
  'SEC 1': pair.privateKey.export({ format: 'der', type: 'sec1' }),
  'PKCS #1': RSA.export({ format: 'der', type: 'pkcs1' }),
  'encrypted PKCS #8': pair.privateKey.export({
    format: 'der',
    type: 'pkcs8',
    cipher: 'aes-128-cbc',
    passphrase: 'a',
  }),
  'a JWK after a certificate': Buffer.concat([LEAF, Buffer.from(JSON.stringify(JWK))]),
  'a data URL': `data:application/pkcs8;base64,${DER.toString('base64')}`,
  'PKCS #8 after a certificate': Buffer.concat([LEAF, DER]),
  'SEC 1 after a certificate': Buffer.concat([
    LEAF,
    pair.privateKey.export({ format: 'der', type: 'sec1' }),
  ]).toString('base64'),
  'PKCS #1 after a certificate': Buffer.concat([LEAF, RSA.export({ format: 'der', type: 'pkcs1' })]),
  "an envelope's signing key": Cbor.bytes(d).withTags(40021),
});

describe('cnf', () => {
  test.each([
    ['a COSE_Key', COSE_KEY],
    ['a COSE_Key without its public half', coseKey([-4, d])],
    ['a JWK', JWK],
    ['PEM', PEM],
  ])('takes the public half of %s', (_name, key) => {
    expect(cnfOf({ key }).get(1).toValue()).toEqual(coseKey([-2, x], [-3, y]));
  });

  test('keeps the other parameters of a key, and the form of a jwk', () => {
    expect(
      cnfOf({ 1: new Map([...COSE_KEY, [-70000, 'mine']]) })
        .get(1)
        .get(-70000).value,
    ).toBe('mine');
    expect(
      cnfOf({ jwk: { ...JWK, ext: true } })
        .get('jwk')
        .toValue(),
    ).toEqual({ ...pair.publicKey.export({ format: 'jwk' }), ext: true });
    expect([
      ...cnfOf({ key: Cbor.decode(exportKey(RSA, 'cose-key')) })
        .get(1)
        .toValue()
        .keys(),
    ]).toEqual([1, -1, -2]);
  });

  test.each([[{ key: SECRET }], [{ key: Cbor.decode(exportKey(SECRET, 'cose-key')) }], [{ jwk: SECRET }]])(
    'holds a symmetric key only under encryption, case %#',
    (cnf) => {
      for (const keys of [ISSUER, looseKey('HS256')])
        expect(failure(() => issueToken({ cnf }, { keys }))).toMatchObject({
          code: 'bad-request',
          path: '/claims/cnf',
          hint: expect.stringContaining('willEncrypt'),
        });
      const sealed = encrypt(issueToken({ cnf }, { keys: ISSUER, willEncrypt: true }), { keys: SECRET });
      for (const token of [sealed, issueToken({ cnf }, { keys: SECRET, type: 'encrypt0' })])
        expect(verifyToken(token, { keys: [ISSUER, SECRET] }).claims).toHaveProperty('cnf');
      expect(
        failure(() => issueToken({}, { keys: SECRET, type: 'encrypt0', protected: { cwtClaims: { cnf } } }))
          .path,
      ).toBe('/protected/cwtClaims');
    },
  );
});

test.each(SPELLINGS)('a private key is refused in claims and headers as %s', (_name, key) => {
  const headers = { 99: key };
  for (const make of [
    () => issueToken({ device: { keys: [key] } }, { keys: ISSUER, willEncrypt: true }),
    () => issueToken({ cnf: { other: key } }, { keys: ISSUER }),
    () => issueToken({}, { keys: ISSUER, protected: { cwtClaims: headers } }),
    () => sign(PAYLOAD, { keys: ISSUER, unprotected: headers }),
    () => sign(PAYLOAD, { signers: [{ key: ISSUER, protected: headers }] }),
    () => mac(PAYLOAD, { keys: SECRET, protected: { '-2': key } }),
    () => encrypt(PAYLOAD, { recipients: [{ key: JWK, unprotected: headers }] }),
    () => prepare(PAYLOAD, { alg: 'EdDSA', protected: headers }),
    () => assemble(PAYLOAD, new Uint8Array(64), { alg: 'EdDSA', unprotected: headers }),
    () => countersign(sign(PAYLOAD, { keys: ISSUER }), { keys: ISSUER, protected: headers }),
  ])
    expect(failure(make)).toMatchObject({
      code: 'bad-request',
      message: expect.stringMatching(/^A private key in \w+ would be readable by anyone\.$/),
    });
});

test('a key is not taken for the claims, nor for a kid', () => {
  expect(failure(() => issueToken(JWK, { keys: ISSUER })).path).toBe('/claims');
  expect(failure(() => sign(PAYLOAD, { keys: ISSUER, kid: PEM })).path).toBe('/kid');
  expect(failure(() => sign(PAYLOAD, { signers: [{ key: ISSUER, kid: JSON.stringify(JWK) }] })).path).toBe(
    '/kid',
  );
});

test.each(['x5chain', 'x5bag', 33])('each entry of %s is exactly one certificate', (name) => {
  const signWith = (value) => sign(PAYLOAD, { keys: ISSUER, protected: { [name]: value } });
  for (const value of [LEAF, [LEAF, LEAF]]) expect(inspect(signWith(value)).type).toBe('sign1');
  const spki = pair.publicKey.export({ format: 'der', type: 'spki' });
  for (const entry of [Buffer.concat([LEAF, LEAF]), Buffer.concat([LEAF, d]), LEAF.subarray(0, -1), spki, d])
    for (const value of [entry, [LEAF, entry]])
      expect(failure(() => signWith(value)).message).toMatch(/must be exactly one certificate/);
});

describe.runIf(hasOpenssl)('files that openssl writes', () => {
  const { issue, openssl } = useOpenssl();
  const signWith = (headers) => sign(PAYLOAD, { keys: ISSUER, unprotected: headers });

  test.each([[['-keypbe', 'NONE', '-certpbe', 'NONE']], [[]]])(
    'PKCS #12 with %j is never published',
    (flags) => {
      const { path, keyPath } = issue('leaf');
      const file = openssl(['pkcs12', '-export', '-in', path, '-inkey', keyPath, '-passout', 'pass:'], flags);
      for (const headers of [{ x5chain: file }, { x5bag: file.toString('base64url') }, { 99: file }])
        expect(failure(() => signWith(headers)).message).toMatch(/^A private key/);
      expect(failure(() => issueToken({ file }, { keys: ISSUER })).path).toBe('/claims/file');
    },
  );

  test('a certificate of version 1 with the serial number 1 is not taken for a key', () => {
    const { path, keyPath } = issue('old', undefined, [], { key: newKey('ed25519', {}) });
    const der = openssl('x509 -new -subj /CN=old -set_serial 1 -outform DER -signkey'.split(' '), keyPath);
    expect(inspect(signWith({ x5chain: der })).type).toBe('sign1');
    const request = openssl(['x509', '-x509toreq', '-in', path, '-signkey', keyPath, '-outform', 'DER']);
    expect(failure(() => signWith({ x5chain: request })).message).toMatch(/exactly one certificate/);
  });
});

test('x5chain takes only the certificates of a PEM file', () => {
  const { der, key } = certified('leaf');
  const certificate = `-----BEGIN CERTIFICATE-----\n${Buffer.from(der).toString('base64')}\n-----END CERTIFICATE-----\n`;
  const signed = (x5chain) => sign(PAYLOAD, { keys: key, protected: { x5chain } });
  expect(inspect(signed(exportKey(key, 'pem') + certificate)).protected.x5chain).toEqual(der);
  expect(failure(() => signed(PEM)).message).toContain('private key');
});

test('public keys and data that only resembles a key pass', () => {
  const claims = {
    jwk: publicOf(rsaKey(2048)),
    cose: coseKey([-2, x], [-3, y]),
    pem: pair.publicKey.export({ format: 'pem', type: 'spki' }),
    der: certified('leaf').der,
    reading: new Map([
      [1, 4],
      [-1, 20],
      ['d', 'short'],
    ]),
    letters: { d: JWK.d, k: JWK.d },
  };
  expect(Cbor.decode(inspect(issueToken(claims, { keys: ISSUER })).payload).equals(Cbor.from(claims))).toBe(
    true,
  );
});
