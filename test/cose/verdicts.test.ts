import { createHash } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import {
  countersign,
  decrypt,
  encrypt,
  inspect,
  issueToken,
  mac,
  sign,
  verify,
  verifyToken,
} from '../../src/envelope/cose/index.js';
import { Cbor } from '../../src/index.js';
import { bytes, failure, read } from '../support/codec.js';
import { certified, changed, looseKey, PAYLOAD, publicOf } from './support.js';

const [A, B] = [looseKey('ES256'), looseKey('ES256')];
const SECRET = looseKey('A256GCM');

describe('require=keys', () => {
  const both = sign(PAYLOAD, { keys: [A, B] });
  const options = { keys: [publicOf(A), publicOf(B)], require: 'keys' };

  test('notices a signature that was removed or repeated, which require=all does not', () => {
    expect(verify(both, options).verified).toBe(true);
    for (const change of [({ items }) => [items[0]], ({ items }) => [items[0], items[0]]]) {
      const message = changed(both, 3, change);
      expect(verify(message, { ...options, require: 'all' }).verified).toBe(true);
      expect(failure(() => verify(message, options))).toMatchObject({
        code: 'verification-failed',
        message: 'Key 2 of 2 has not signed the message.',
      });
    }
  });

  test('allows other signers, and one key that is given twice', () => {
    expect(verify(both, { keys: [A, publicOf(A)], require: 'keys' }).verified).toBe(true);
  });

  test('holds for every type of message', () => {
    for (const [message, key] of [
      [sign(PAYLOAD, { keys: A }), A],
      [mac(PAYLOAD, { keys: SECRET }), SECRET],
    ]) {
      expect(verify(message, { keys: key, require: 'keys' }).verified).toBe(true);
      expect(failure(() => verify(message, { keys: [key, B], require: 'keys' })).message).toContain('Key 2');
    }
    expect(
      failure(() => decrypt(encrypt(PAYLOAD, { keys: A }), { keys: A, require: 'keys' })).message,
    ).toContain('none of the keys');
  });

  test('spans the layers of a token, whose decryption key need not sign', () => {
    const token = encrypt(issueToken({}, { keys: A }), { keys: SECRET });
    expect(verifyToken(token, { keys: [SECRET, A], require: 'keys' }).verified).toBe(true);
    expect(failure(() => verifyToken(token, { keys: [SECRET, A, B], require: 'keys' })).message).toContain(
      'Key 3',
    );
  });

  test('counts a countersignature only if one is asked for', () => {
    const message = countersign(sign(PAYLOAD, { keys: A }), { keys: B });
    expect(failure(() => verify(message, options)).code).toBe('verification-failed');
    expect(verify(message, { ...options, countersigned: 'any' }).verified).toBe(true);
  });

  test('needs keys, and passes over none', () => {
    expect(failure(() => verify(both, { keyring: A, require: 'keys' })).code).toBe('bad-request');
    expect(failure(() => verify(both, { keys: { keys: [A, { kty: 'new' }] }, require: 'keys' })).code).toBe(
      'bad-key',
    );
  });
});

describe('cwtClaims', () => {
  const payloadOf = (diag) => bytes(read('diag', diag));
  const token = (cwtClaims, payload = '{}', bucket = 'protected') =>
    sign(payloadOf(payload), { keys: A, [bucket]: { cwtClaims } });
  const problemOf = (message, options = {}) =>
    failure(() => verifyToken(message, { keys: [A, SECRET], now: 100, ...options }));

  test('must agree with the payload, wherever they stand', () => {
    expect(verifyToken(token({ iss: 'a' }, '{1: "a"}'), { keys: A }).claims).toEqual({ iss: 'a' });
    const differing = { protected: { cwtClaims: { iss: 'b' } } };
    for (const [message, path] of [
      [token({ iss: 'b' }, '{1: "a"}'), '/0/15/iss'],
      [token({ 99: [2] }, '{99: [1]}', 'unprotected'), '/1/15/99'],
      [sign(payloadOf('{1: "a"}'), { signers: [{ key: A, ...differing }] }), '/3/0/0/15/iss'],
      [encrypt(issueToken({ iss: 'a' }, { keys: A }), { keys: SECRET, ...differing }), '/0/15/iss'],
    ])
      expect(problemOf(message)).toMatchObject({ code: 'verification-failed', path });
    expect(failure(() => issueToken({ iss: 'a' }, { keys: A, ...differing }))).toMatchObject({
      code: 'bad-request',
      path: '/claims/iss',
    });
  });

  test('are checked like those of the payload', () => {
    expect(problemOf(token({ exp: 100 })).message).toContain('expired');
    expect(problemOf(token({ nbf: 101 })).message).toContain('not valid yet');
    expect(problemOf(token({ aud: ['x'] }), { audience: 'y' }).message).toContain('audience');
    const tagged = changed(
      token({}, '{}', 'unprotected'),
      1,
      () => new Map([[15, new Map([[4, new Date(0)]])]]),
    );
    expect(problemOf(tagged)).toMatchObject({ code: 'invalid-envelope', path: '/1/15/exp' });
  });

  test('supply the issuer only where the issuer protected them', () => {
    expect(verifyToken(token({ iss: 'a' }), { keys: A, issuer: 'a' }).verified).toBe(true);
    const claiming = { protected: { cwtClaims: { iss: 'a' } } };
    for (const message of [
      token({ iss: 'a' }, '{}', 'unprotected'),
      encrypt(issueToken({}, { keys: A }), { keys: publicOf(A), ...claiming }),
      sign(payloadOf('{}'), { signers: [{ key: A }, { key: B, ...claiming }] }),
    ])
      expect(problemOf(message, { issuer: 'a' }).message).toContain('issuer');
  });

  test('are named even if one has a wrong type', () => {
    const { cwtClaims } = inspect(payloadOf(`18([<<{15: {1: "a", 6: 1(5)}}>>, {}, h'', h''])`)).protected;
    expect(String(cwtClaims)).toBe('{"iss": "a", "iat": 1(5)}');
  });
});

describe('crit', () => {
  const now = Date.parse('2030-06-01') / 1000;
  const root = certified('root', undefined, { ca: true });
  const leaf = certified('leaf', root);
  const critical = (headers) => ({ protected: { crit: Object.keys(headers), ...headers } });
  const thumbprintOf = ({ der }) => [-16, createHash('sha256').update(der).digest()];

  test.each([
    [{ x5chain: leaf.der }],
    [{ x5bag: leaf.der }],
    [{ x5chain: leaf.der, x5t: thumbprintOf(leaf) }],
  ])('a certificate header passes just if it is checked, case %#', (headers) => {
    const message = sign(PAYLOAD, { keys: leaf.key, ...critical(headers) });
    expect(verify(message, { anchors: [root.der], now }).verified).toBe(true);
    expect(verify(message, { keys: leaf.key, critical: Object.keys(headers) }).verified).toBe(true);
    expect(failure(() => verify(message, { keys: leaf.key })).message).toContain('only with anchors');
    const stranger = certified('stranger', undefined, { ca: true });
    expect(failure(() => verify(message, { keys: leaf.key, anchors: [stranger.der], now })).code).toBe(
      'verification-failed',
    );
  });

  test.each([
    ['x5chain', (headers) => mac(PAYLOAD, { keys: SECRET, ...headers }), leaf.der],
    ['x5chain', (headers) => sign(PAYLOAD, { keys: A, type: 'sign', ...headers }), leaf.der],
    ['iv', (headers) => sign(PAYLOAD, { keys: A, ...headers }), PAYLOAD],
    ['cwtClaims', (headers) => sign(PAYLOAD, { keys: A, ...headers }), { iss: 'a' }],
    ['staticKid', (headers) => mac(PAYLOAD, { recipients: [{ key: A, ...headers }] }), PAYLOAD],
    ['salt', (headers) => mac(PAYLOAD, { recipients: [{ key: SECRET, alg: -13, ...headers }] }), PAYLOAD],
  ])('%s is refused where nothing reads it, case %#', (name, make, value) => {
    const message = make(critical({ [name]: value }));
    const options = { keys: [A, SECRET], anchors: [root.der], now };
    expect(failure(() => verify(message, options)).code).toBe('verification-failed');
    expect(verify(message, { ...options, critical: [name] }).verified).toBe(true);
  });

  test('cwtClaims passes in a token, and salt in a key derivation', () => {
    const token = issueToken({}, { keys: A, ...critical({ cwtClaims: { iss: 'a' } }) });
    expect(verifyToken(token, { keys: A }).verified).toBe(true);
    const message = mac(PAYLOAD, { recipients: [{ key: A, ...critical({ salt: PAYLOAD }) }] });
    expect(verify(message, { keys: A }).verified).toBe(true);
  });
});

test.each([
  [{ maxDepth: 4 }, 1],
  [{ maxItems: 6 }, 2],
])('an earlier call does not lift the limit %j', (limits, n) => {
  const message = Cbor.array([bytes(read('diag', `{99: [[[[[[${n}]]]]]]}`)), {}, PAYLOAD, PAYLOAD]).encode();
  const before = failure(() => inspect(message, { limits })).message;
  expect(inspect(message).type).toBe('sign1');
  expect(failure(() => inspect(message, { limits })).message).toBe(before);
});
