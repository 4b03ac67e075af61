import { createHmac } from 'node:crypto';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { decrypt, encrypt, exportKey, inspect, mac, sign, verify } from '../../src/envelope/cose/index.js';
import { Cbor } from '../../src/index.js';
import { attempt, bytes, failure, read } from '../support/codec.js';
import { certified, changed, flipped, looseKey, PAYLOAD, publicOf, rsaKey } from './support.js';
import { assertProperty, OUTCOMES, reachOutcome } from '../support/property.js';

const EC = looseKey('ES256');
const OTHER = looseKey('ES256');
const SECRET = looseKey('A256GCM');
const RSA = rsaKey(2048);
const signed = sign(PAYLOAD, { keys: EC });

describe('the key decides', () => {
  test.each([
    [SECRET, 'not on P-256'],
    [looseKey('EdDSA'), 'not on P-256'],
    [looseKey('ES256K'), 'not on P-256'],
    [{ ...EC, alg: 'ESP256' }, 'its alg is another'],
    [{ ...EC, alg: 'unheard-of' }, 'its alg is another'],
    [{ ...EC, key_ops: ['deriveKey'] }, 'key_ops lack'],
  ])('case %#', (keys, reason) => {
    expect(failure(() => sign(PAYLOAD, { keys, alg: 'ES256' }))).toMatchObject({
      code: 'bad-key',
      message: expect.stringContaining(reason),
    });
    expect(failure(() => verify(signed, { keys }))).toMatchObject({
      code: 'verification-failed',
      message: expect.stringContaining(reason),
    });
  });

  test('a secret has its operations and its size', () => {
    const message = mac(PAYLOAD, { keys: { ...SECRET, key_ops: ['sign'] } });
    expect(verify(message, { keys: { ...SECRET, key_ops: ['verify'] } }).verified).toBe(true);
    expect(failure(() => verify(message, { keys: { ...SECRET, key_ops: ['sign'] } })).code).toBe(
      'verification-failed',
    );
    expect(failure(() => encrypt(PAYLOAD, { keys: SECRET, alg: 'A128GCM' })).code).toBe('bad-key');
    expect(failure(() => mac(PAYLOAD, { keys: { kty: 'oct', k: 'AQID' } })).message).toContain('128 bits');
  });

  test('a public key is never an HMAC secret', () => {
    const pem = exportKey(EC, 'pem', { publicOnly: true });
    const header = bytes('a10105');
    const tag = createHmac('sha256', pem)
      .update(Cbor.from(['MAC0', header, bytes(''), PAYLOAD]).encode())
      .digest();
    const forged = Cbor.from([header, {}, PAYLOAD, tag]).encode();
    for (const type of ['mac0', 'sign1'])
      expect(failure(() => verify(forged, { keys: pem, type })).code).toBe('verification-failed');
    expect(
      failure(() => verify(forged, { keys: { kty: 'oct', k: Buffer.from(pem).toString('base64url') } })).code,
    ).toBe('bad-key');
  });

  test('RSA needs 2,048 bits', () => {
    const keys = rsaKey(2040);
    expect(failure(() => sign(PAYLOAD, { keys })).message).toContain('2048 bits');
    expect(
      failure(() => encrypt(PAYLOAD, { recipients: [{ key: keys, alg: 'RSA-OAEP' }] })).message,
    ).toContain('2048 bits');
    expect(failure(() => verify(sign(PAYLOAD, { keys: RSA }), { keys })).message).toContain('2048 bits');
  });

  test('the caller can restrict algorithms at every layer', () => {
    const message = encrypt(PAYLOAD, { keys: publicOf(EC) });
    expect(decrypt(message, { keys: EC, algorithms: ['A256GCM', -25] }).verified).toBe(true);
    expect(failure(() => decrypt(message, { keys: EC, algorithms: ['A256GCM'] })).code).toBe(
      'verification-failed',
    );
    expect(failure(() => verify(signed, { keys: EC, algorithms: [] })).code).toBe('verification-failed');
  });
});

test.each([
  ['sign1', (headers) => sign(PAYLOAD, { keys: EC, ...headers })],
  ['the body of a sign', (headers) => sign(PAYLOAD, { keys: EC, type: 'sign', ...headers })],
  ['a signer', (headers) => sign(PAYLOAD, { signers: [{ key: EC, ...headers }] })],
  ['a recipient', (headers) => mac(PAYLOAD, { recipients: [{ key: EC, ...headers }] })],
])('an unknown critical header in %s is refused, unless the caller declares it', (_place, make) => {
  const message = make({ protected: { crit: [99], 99: true } });
  expect(failure(() => verify(message, { keys: EC })).code).toBe('verification-failed');
  expect(verify(message, { keys: EC, critical: [99] }).verified).toBe(true);
});

test.each([
  ["[<<{1: -7}>>, {1: -7}, h'', h'']", '/1/1'],
  ["[h'', {2: [4], 4: h''}, h'', h'']", '/1'],
  ["[<<{2: [4]}>>, {}, h'', h'']", '/1'],
  ["[<<{2: []}>>, {}, h'', h'']", '/0'],
  ["[h'a201260126', {}, h'', h'']", '/0'],
  ["[<<{}, 0>>, {}, h'', h'']", '/0'],
  ["[h'', {h'01': 1}, h'', h'']", '/1'],
  ["[h'', {5: h'', 6: h''}, h'', h'']", '/1'],
  ["[h'', {}, \"text\", h'']", '/2'],
  ["98([h'', {}, h'', []])", '/3'],
  ["18([h'', {}, h''])", ''],
])('%s is no message', (diag, path) => {
  expect(failure(() => inspect(bytes(read('diag', diag))))).toMatchObject({ code: 'invalid-envelope', path });
});

describe('certificates', () => {
  const now = Date.parse('2030-06-01') / 1000;
  const root = certified('root', undefined, { ca: true });
  const signedBy = (...chain) =>
    sign(PAYLOAD, {
      keys: chain[0].key,
      protected: { x5chain: chain.map(({ der }) => der), x5u: 'http://127.0.0.1:1/never' },
    });
  const chain = (leafOptions = {}, middleOptions = {}, top = root) => {
    const middle = certified('middle', top, { ca: true, ...middleOptions });
    return [certified('leaf', middle, leafOptions), middle];
  };

  test('are shown, and trusted only under an anchor', () => {
    const message = signedBy(...chain(), root);
    expect(inspect(message).protected.x5chain).toHaveLength(3);
    expect(failure(() => verify(message, { now })).message).toContain('no key');
    expect(verify(message, { anchors: [root.der], now }).key.subject).toBe('CN=leaf');
  });

  const strict = certified('strict', undefined, { ca: true, pathLength: 0 });
  test.each([
    [
      'another root of the same name',
      chain({}, {}, certified('root', undefined, { ca: true })),
      'does not chain',
    ],
    ['an issuer that is no CA', chain({}, { ca: false }), 'does not chain'],
    ['an issuer that may not sign certificates', chain({}, { usage: 'digitalSignature' }), 'does not chain'],
    ['a path that is too long', chain({}, {}, strict), 'longer than'],
    ['a key for encryption', chain({ usage: 'keyEncipherment' }), 'not for signatures'],
    ['an unknown critical extension', chain({ critical: '1.2.3.4' }), 'cannot be checked'],
    ['SHA-1', chain({ sha1: true }), 'weak'],
  ])('%s', (_name, certificates, reason) => {
    expect(
      failure(() => verify(signedBy(...certificates), { anchors: [root.der, strict.der], now })).message,
    ).toContain(reason);
  });

  test("expire, and do not vouch for another's signature", () => {
    const [leaf, middle] = chain();
    expect(
      failure(() => verify(signedBy(leaf, middle), { anchors: [root.der], now: 2 * now })).message,
    ).toContain('expired');
    expect(
      failure(() => verify(signedBy({ ...leaf, key: EC }, middle), { anchors: [root.der], keyring: EC, now }))
        .message,
    ).toContain('does not match');
  });
});

test("a sender's key in a message is shown, and authenticates only if the caller has it too", () => {
  const message = encrypt(PAYLOAD, { recipients: [{ key: publicOf(EC), sender: OTHER }] });
  expect(decrypt(message, { keys: EC })).toMatchObject({ authenticated: false, sender: publicOf(OTHER) });
  expect(decrypt(message, { keys: [EC, publicOf(OTHER)] }).authenticated).toBe(true);
});

test('a point that is not on the curve is refused', () => {
  const message = changed(encrypt(PAYLOAD, { keys: publicOf(EC) }), 3, (recipients) => {
    const [header, unprotected, ciphertext] = recipients.at(0).items;
    const point = unprotected.get(-1).toValue();
    return [[header, new Map([[-1, point.set(-3, flipped({ value: point.get(-3) }))]]), ciphertext]];
  });
  expect(failure(() => decrypt(message, { keys: EC })).code).toBe('invalid-envelope');
});

test('each signature gets its verdict, and the caller chooses any or all', () => {
  const message = sign(PAYLOAD, { keys: [EC, OTHER] });
  const verdicts = [{ verified: false }, { verified: true }];
  expect(verify(message, { keys: OTHER }).signatures).toMatchObject(verdicts);
  expect(failure(() => verify(message, { keys: OTHER, require: 'all' }))).toMatchObject({
    code: 'verification-failed',
    path: '/3/0',
    signatures: verdicts,
  });
  expect(verify(message, { keys: [EC, OTHER], require: 'all' }).verified).toBe(true);
});

test('IVs and derived keys are new each time, and an IV cannot be given', () => {
  const ivs = Array.from({ length: 100 }, () =>
    String(inspect(encrypt(PAYLOAD, { keys: SECRET })).unprotected.iv),
  );
  expect(new Set(ivs).size).toBe(100);
  const tagOf = () =>
    String(Cbor.decode(mac(PAYLOAD, { recipients: [{ key: SECRET, alg: 'direct+HKDF-AES-256' }] })).at(3));
  expect(tagOf()).not.toBe(tagOf());
  expect(
    failure(() => encrypt(PAYLOAD, { keys: SECRET, unprotected: { iv: new Uint8Array(12) } })).code,
  ).toBe('bad-request');
});

test('failures of decryption look alike', () => {
  const failures = [
    [RSA, 'RSA-OAEP-256'],
    [SECRET, 'A256KW'],
    [EC, 'ECDH-ES+A128KW'],
  ].flatMap(([key, alg]) => {
    const message = encrypt(PAYLOAD, { recipients: [{ key, alg }] });
    const withKey = (change) =>
      changed(message, 3, (list) => [list.at(0).items.with(2, change(list.at(0).at(2)))]);
    return [
      ...[
        changed(message, 2, flipped),
        changed(message, 2, () => bytes('00')),
        withKey(flipped),
        withKey(() => bytes('')),
      ].map((each) => failure(() => decrypt(each, { keys: key }))),
      failure(() => decrypt(message, { keys: OTHER })),
      failure(() => decrypt(message, { keys: key, aad: PAYLOAD })),
    ];
  });
  expect(new Set(failures.map((each) => JSON.stringify(each))).size).toBe(1);
});

test('signers, recipients and attempts are limited', () => {
  const keys = looseKey('EdDSA');
  const full = sign(PAYLOAD, { keys: Array(64).fill(keys) });
  expect(verify(full, { keys, require: 'all' }).signatures).toHaveLength(64);
  expect(failure(() => sign(PAYLOAD, { keys: Array(65).fill(keys) })).code).toBe('too-complex');
  expect(failure(() => inspect(changed(full, 3, (list) => [...list, list.at(0)]))).code).toBe('too-complex');
  expect(failure(() => verify(full, { keys: [looseKey('EdDSA'), looseKey('EdDSA'), keys] })).code).toBe(
    'too-complex',
  );
});

test('a changed byte never gives another payload, nor an untyped error', () => {
  const keys = [EC, SECRET];
  const cases = [
    [verify, signed],
    [verify, mac(PAYLOAD, { keys })],
    [decrypt, encrypt(PAYLOAD, { keys })],
    [verify, sign(PAYLOAD, { keys: EC, type: 'sign' })],
  ];
  assertProperty(
    OUTCOMES,
    fc.property(fc.constantFrom(...cases), fc.nat(), fc.nat(255), ([open, message], at, byte) => {
      const payload = attempt(() => open(message.with(at % message.length, byte), { keys }).payload);
      reachOutcome(payload !== undefined);
      expect(payload ?? PAYLOAD).toEqual(PAYLOAD);
    }),
    { numRuns: 1500 },
  );
});
