import { createPrivateKey, randomBytes } from 'node:crypto';
import { expect, test } from 'vitest';
import { exportKey, generateKey, importKey, sign, verify } from '../../src/envelope/cose/index.js';
import { Cbor } from '../../src/index.js';
import { cachedKeyCount } from '../../src/keys/formats/import.js';
import { certified, looseKey, PAYLOAD, publicOf, rsaKey } from '../cose/support.js';
import { bytes, failure, hexOf, read, toJson } from '../support/codec.js';

// The key "11" of RFC 9052, appendix C.7.
const X = 'bac5b11cad8f99f9c72b05cf4b9e26d244dc189f745228255a219a86d6a09eff';
const Y = '20138bf82dc1b6d562be0fa54ab7804a3a64b6d72ccfed6b6fb6ed28bbfc117e';
const D = '57c92077664146e876760c9520d054aa93c3afb04e306705db6090308507b4d3';
const b64 = (hex) => bytes(hex).toString('base64url');
const JWK = { kty: 'EC', crv: 'P-256', kid: '11', x: b64(X), y: b64(Y), d: b64(D) };
const COSE = read('diag', `{1: 2, 2: '11', -1: 1, -2: h'${X}', -3: h'${Y}', -4: h'${D}'}`);
const native = createPrivateKey({ key: JWK, format: 'jwk' });
const pem = (type) => native.export({ format: 'pem', type });

test('a JWK and a COSE_Key convert into each other', () => {
  expect(hexOf(exportKey(JWK, 'cose-key'))).toBe(COSE);
  expect(exportKey(bytes(COSE), 'jwk')).toEqual(JWK);
});

test.each([
  ['JWKS', { keys: [JWK] }],
  ['JSON text with a byte-order mark, in UTF-16', Buffer.from(`\ufeff${JSON.stringify(JWK)}`, 'utf16le')],
  ['COSE_KeySet', bytes(`81${COSE}`)],
  ['COSE_Key in base64url', b64(COSE)],
  ['COSE_Key in hex', COSE],
  ['COSE_Key as JSON', toJson(COSE)],
  ['a compressed point', bytes(read('diag', `{1: 2, -1: 1, -2: h'${X}', -3: false}`))],
  ['only the private part', bytes(read('diag', `{1: 2, -1: 1, -4: h'${D}'}`))],
  ['PKCS #8 with CRLF and a title', `My key\r\n${pem('pkcs8').replaceAll('\n', '\r\n')}`],
  [
    'SEC 1 after parameters',
    `-----BEGIN EC PARAMETERS-----\nBggqhkjOPQMBBw==\n-----END EC PARAMETERS-----\n${pem('sec1')}`,
  ],
  ['DER', native.export({ format: 'der', type: 'pkcs8' })],
  ['a KeyObject', native],
])('%s is read', (_name, input) => {
  expect(publicOf(input)).toMatchObject({ kty: 'EC', x: JWK.x, y: JWK.y });
});

test('a certificate gives its key', () => {
  const { key, der } = certified('me');
  expect(exportKey(der, 'jwk')).toEqual(publicOf(key));
  expect(
    exportKey(
      `-----BEGIN CERTIFICATE-----\n${Buffer.from(der).toString('base64')}\n-----END CERTIFICATE-----`,
      'jwk',
    ),
  ).toEqual(publicOf(key));
});

test.each([
  rsaKey(2048),
  ...['ES384', 'ES512', 'ES256K', 'Ed25519', 'Ed448'].map((alg) => looseKey(alg)),
  ...['X25519', 'X448'].map((curve) => looseKey('ECDH-ES', { curve })),
])('$kty $crv survives every form', (jwk) => {
  for (const format of ['jwks', 'cose-key', 'cose-key-set', 'pem'])
    expect(exportKey(exportKey(jwk, format), 'jwk')).toEqual(jwk);
  expect(Object.keys(publicOf(jwk))).not.toContain('d');
});

test("a key's restrictions and a binary kid survive JWK", () => {
  const cose = read('diag', `{1: 4, 2: h'ff00', 3: 4, 4: [9, 10], 5: h'0102', -1: h'${D}'}`);
  expect(exportKey(bytes(cose), 'jwk')).toMatchObject({
    kid: '_wA',
    alg: 'HMAC 256/64',
    key_ops: ['sign', 'verify'],
  });
  expect(hexOf(exportKey(exportKey(bytes(cose), 'jwk'), 'cose-key'))).toBe(cose);
});

test.each([
  [{ ...JWK, d: b64(X) }, /do not belong together/],
  [{ ...JWK, d: undefined, y: b64(X) }, /not those of an EC key/],
  [{ ...JWK, crv: 'Ed25519' }, /does not go with/],
  [{ ...JWK, d: `${JWK.d}!` }, /not base64url/],
  [`{"d":"${JWK.d}",}`, /line 1, column \d+/],
  [pem('pkcs8').slice(0, -10), /cut short/],
  [native.export({ format: 'pem', type: 'pkcs8', cipher: 'aes-128-cbc', passphrase: 'x' }), /encrypted/],
  [Cbor.integer(1), /must be a JWK/],
  [{ keys: [] }, /no key/],
  [{ kty: 'OKP', crv: 'Ed25519', x: b64('01'.padEnd(64, '0')) }, /usable point/],
  [{ kty: 'OKP', crv: 'Ed25519', x: b64('02'.padEnd(64, '0')) }, /usable point/],
  [bytes(read('diag', "{1: 2, -1: 3, -4: h'07'}")), /wrong size/],
])('bad key %#', (input, message) => {
  const error = failure(() => importKey(input));
  expect(error).toMatchObject({ code: 'bad-key', message: expect.stringMatching(message) });
  expect(JSON.stringify(error)).not.toContain(JWK.d.slice(0, 8));
});

test('a secret has no public part and no PEM', () => {
  expect(failure(() => publicOf(generateKey('HS256'))).code).toBe('bad-key');
  expect(failure(() => exportKey(generateKey('HS256'), 'pem')).code).toBe('bad-key');
});

test('imported keys are cached, within a bound', () => {
  expect(importKey({ ...JWK }).material).toBe(importKey({ ...JWK }).material);
  for (let i = 0; i < 5000; i++) importKey({ kty: 'oct', k: randomBytes(16).toString('base64url') });
  expect(cachedKeyCount()).toBe(4096);
});

test.each([{ kty: 'AKP' }, { ...JWK, d: b64(X) }])(
  'an unusable key in a set is passed over in verifying, and nowhere else %#',
  (unusable) => {
    const keys = { keys: [unusable, JWK] };
    expect(verify(sign(PAYLOAD, { keys: JWK }), { keys }).verified).toBe(true);
    expect(failure(() => sign(PAYLOAD, { keys })).code).toBe('bad-key');
    expect(failure(() => exportKey(keys, 'jwks')).code).toBe('bad-key');
  },
);

test('the limit on keys holds across nested sets', () => {
  expect(
    failure(() =>
      verify(sign(PAYLOAD, { keys: JWK }), { keys: Cbor.from(Array(3).fill(Array(600).fill({}))) }),
    ).code,
  ).toBe('too-complex');
});

test("a chain gives its signer's key, and not its authority's", () => {
  const authority = certified('root', undefined, { ca: true });
  const signer = certified('leaf', authority);
  const chain = [signer, authority].map(
    ({ der }) =>
      `-----BEGIN CERTIFICATE-----\n${Buffer.from(der).toString('base64')}\n-----END CERTIFICATE-----\n`,
  );
  expect(exportKey(chain.join(''), 'jwks')).toEqual({ keys: [publicOf(signer.key)] });
});
