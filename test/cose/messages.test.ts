import { sign as signWithNode, verify as verifyWithNode } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import {
  assemble,
  countersign,
  decrypt,
  encrypt,
  encryptDetached,
  generateKey,
  importKey,
  inspect,
  issueToken,
  mac,
  prepare,
  sign,
  verify,
  verifyToken,
} from '../../src/envelope/cose/index.js';
import { Cbor } from '../../src/index.js';
import { ALGORITHMS } from '../../src/keys/algorithms/table.js';
import { bytes, failure, hexOf, read } from '../support/codec.js';
import { changed, flipped, looseKey, PAYLOAD, publicOf, rsaKey } from './support.js';

const RSA = rsaKey(2048);
const EC = looseKey('ES256');
const SECRET = looseKey('A256GCM');
const aad = Uint8Array.of(1, 2, 3);
const keyFor = ({ name, family }, options?) =>
  ['pss', 'pkcs1', 'oaep'].includes(family) ? RSA : generateKey(name, options);
const codeOf = (action) => failure(action).code;

test.each(ALGORITHMS.signature)('$name signs', (algorithm) => {
  const keys = keyFor(algorithm);
  const message = sign(PAYLOAD, { keys, alg: algorithm.name, aad });
  expect(verify(message, { keys: publicOf(keys), aad })).toMatchObject({
    type: 'sign1',
    tags: [18],
    payload: PAYLOAD,
    protected: { alg: algorithm.name },
  });
  expect(codeOf(() => verify(message, { keys }))).toBe('verification-failed');
  expect(codeOf(() => verify(changed(message, 3, flipped), { keys, aad }))).toBe('verification-failed');
});

test.each(ALGORITHMS.mac)('$name authenticates', (algorithm) => {
  const keys = keyFor(algorithm);
  const message = mac(PAYLOAD, { keys, aad });
  expect(verify(message, { keys, aad })).toMatchObject({
    type: 'mac0',
    payload: PAYLOAD,
    protected: { alg: algorithm.name },
  });
  expect(
    codeOf(() =>
      verify(
        changed(message, 3, ({ value }) => value.subarray(0, -1)),
        { keys, aad },
      ),
    ),
  ).toBe('verification-failed');
});

test.each(ALGORITHMS.content)('$name encrypts, nothing too', (algorithm) => {
  const keys = keyFor(algorithm);
  for (const payload of [PAYLOAD, new Uint8Array()]) {
    const message = encrypt(payload, { keys, aad });
    expect(decrypt(message, { keys, aad })).toMatchObject({ type: 'encrypt0', payload });
    expect(codeOf(() => decrypt(changed(message, 2, flipped), { keys, aad }))).toBe('verification-failed');
  }
});

test.each(
  ALGORITHMS.recipient.flatMap((algorithm) =>
    (algorithm.family === 'ecdh' ? ['P-256', 'P-384', 'P-521', 'X25519', 'X448'] : [undefined]).map(
      (curve) => ({ ...algorithm, curve }),
    ),
  ),
)('$name conveys a key ($curve)', (algorithm) => {
  const { name, curve, isStatic } = algorithm;
  const key = keyFor(algorithm, { curve });
  const sender = isStatic ? generateKey(name, { curve }) : undefined;
  const options = {
    recipients: [{ key: importKey(key).type === 'oct' ? key : publicOf(key), alg: name, sender }],
  };
  expect(decrypt(encrypt(PAYLOAD, options), { keys: key }).payload).toEqual(PAYLOAD);
  expect(verify(mac(PAYLOAD, options), { keys: key }).payload).toEqual(PAYLOAD);
});

test('each of several recipients, nested ones too, can decrypt', () => {
  const inner = looseKey('ECDH-ES', { curve: 'X25519' });
  const message = encrypt(PAYLOAD, {
    recipients: [{ key: SECRET }, { key: RSA }, { key: EC }, { alg: 'A128KW', recipients: [{ key: inner }] }],
  });
  expect(inspect(message).recipients.map(({ path }) => path)).toEqual([
    '/3/0',
    '/3/1',
    '/3/2',
    '/3/3',
    '/3/3/3/0',
  ]);
  for (const keys of [SECRET, RSA, EC, inner]) expect(decrypt(message, { keys }).payload).toEqual(PAYLOAD);
  expect(codeOf(() => encrypt(PAYLOAD, { recipients: [{ key: SECRET, alg: 'direct' }, { key: EC }] }))).toBe(
    'bad-request',
  );
});

test('context that is not sent must be the same on both sides', () => {
  const context = { partyUIdentity: aad, privateOther: aad };
  const message = encrypt(PAYLOAD, { keys: publicOf(EC), context });
  expect(decrypt(message, { keys: EC, context }).payload).toEqual(PAYLOAD);
  expect(codeOf(() => decrypt(message, { keys: EC, context: { partyUIdentity: aad } }))).toBe(
    'verification-failed',
  );
});

test('a payload or a ciphertext can be detached', () => {
  const message = sign(PAYLOAD, { keys: EC, detached: true });
  expect(inspect(message).payload).toBeUndefined();
  expect(verify(message, { keys: EC, payload: PAYLOAD }).payload).toEqual(PAYLOAD);
  expect(failure(() => verify(message, { keys: EC })).message).toContain('detached');
  expect(failure(() => verify(sign(PAYLOAD, { keys: EC }), { keys: EC, payload: aad })).message).toContain(
    'another payload',
  );
  const sealed = encryptDetached(PAYLOAD, { keys: SECRET });
  expect(decrypt(sealed.message, { keys: SECRET, payload: sealed.ciphertext }).payload).toEqual(PAYLOAD);
});

test("a partial IV takes the key's base IV", () => {
  const keys = { ...SECRET, baseIv: 'AAECAwQFBgcICQoL' };
  const message = encrypt(PAYLOAD, { keys, unprotected: { partialIv: Uint8Array.of(1) } });
  expect(decrypt(message, { keys }).payload).toEqual(PAYLOAD);
  expect(codeOf(() => decrypt(message, { keys: SECRET }))).toBe('verification-failed');
});

test.each([[[]], [[61, 18]], [[55799, 61, 18]]])('a message is taken under the tags %j', (tags) => {
  expect(verify(sign(PAYLOAD, { keys: EC, tags }), { keys: EC })).toMatchObject({ type: 'sign1', tags });
});

test('an untagged message is told by its shape and algorithm', () => {
  const options = { keys: SECRET, tags: [] };
  const messages = [
    sign(PAYLOAD, { keys: EC, tags: [], type: 'sign' }),
    mac(PAYLOAD, options),
    mac(PAYLOAD, { ...options, type: 'mac' }),
    encrypt(PAYLOAD, options),
    encrypt(PAYLOAD, { ...options, type: 'encrypt' }),
  ];
  expect(messages.map((message) => inspect(message).type)).toEqual([
    'sign',
    'mac0',
    'mac',
    'encrypt0',
    'encrypt',
  ]);
});

test.each([
  ['bf18013806ff', 'bf18013806ff', {}],
  ['a0', '', new Map([[1, -7]])],
  ['', '', new Map([[1, -7]])],
])('the protected header "%s" is verified as "%s"', (sent, signed, unprotected) => {
  const data = Cbor.from(['Signature1', bytes(signed), bytes(''), PAYLOAD]).encode();
  const signature = signWithNode('sha256', data, { key: importKey(EC).material, dsaEncoding: 'ieee-p1363' });
  expect(
    verify(Cbor.from([bytes(sent), unprotected, PAYLOAD, signature]).encode(), { keys: EC }).verified,
  ).toBe(true);
});

test('a kid may be in either header, and chooses from a keyring', () => {
  const keyring = [
    { ...looseKey('ES256'), kid: 'a' },
    { ...EC, kid: 'b' },
  ];
  for (const header of ['protected', 'unprotected']) {
    const named = (kid) => sign(PAYLOAD, { keys: EC, [header]: { kid: Buffer.from(kid) } });
    expect(verify(named('b'), { keyring }).key.kid).toBe('b');
    expect(codeOf(() => verify(named('a'), { keyring }))).toBe('verification-failed');
    expect(verify(named('a'), { keys: EC }).verified).toBe(true);
    expect(codeOf(() => verify(named('b'), { keyring, keys: keyring[0] }))).toBe('verification-failed');
  }
});

test('a text label cannot pass for a registered one', () => {
  const message = sign(PAYLOAD, { keys: EC, protected: { '"alg"': 'none', '"7"': 1, 99: 2 } });
  expect(Cbor.decode(Cbor.decode(message).at(0).value).toString()).toBe(
    '{1: -7, 99: 2, "alg": "none", "7": 1}',
  );
  expect(inspect(message).protected).toEqual({ alg: 'ES256', '"alg"': 'none', '"7"': 1, 99: 2 });
});

describe('countersignatures', () => {
  const notary = { ...looseKey('EdDSA'), kid: 'n' };

  test('cover the structure of RFC 9338, and change only the unprotected header', () => {
    const original = sign(PAYLOAD, { keys: EC });
    const indefinite = Buffer.concat([bytes('d29f'), original.subarray(2), bytes('ff')]);
    const message = countersign(indefinite, { keys: notary });
    expect(hexOf(message)).toMatch(new RegExp(`^d29f43a10126a10b.*${hexOf(original.subarray(7))}ff$`));
    const [, unprotected, , signature] = Cbor.decode(message).items;
    const data = bytes(
      read(
        'diag',
        `["CounterSignatureV2", <<{1: -7}>>, <<{1: -8}>>, h'', h'${hexOf(PAYLOAD)}', [h'${hexOf(signature.value)}']]`,
      ),
    );
    expect(verifyWithNode(null, data, importKey(notary).material, unprotected.get(11).at(2).value)).toBe(
      true,
    );
  });

  test("give the bytes of RFC 9338's example for COSE_Mac0", () => {
    const keys = {
      kty: 'OKP',
      crv: 'Ed25519',
      kid: '11',
      d: bytes('9d61b19deffd5a60ba844af492ec2cc44449c5697b326919703bac031cae7f60').toString('base64url'),
    };
    const withHeader = (header) =>
      read(
        'diag',
        `17([<<{1: 5}>>, ${header}, 'This is the content.', h'A1A848D3471F9D61EE49018D244C824772F223AD4F935293F1789FC3A08D8C58'])`,
      );
    const signature =
      '968A315DF6B4F26362E11F4CFD2F2F4E76232F39657BF1598837FF9332CDDD7581E248116549451F81EF823DA5974F885B681D3D6E38FC4142D8F8E9E7DC8F0D';
    expect(hexOf(countersign(bytes(withHeader('{}')), { keys }))).toBe(
      withHeader(`{11: [<<{1: -8}>>, {4: '11'}, h'${signature}']}`),
    );
  });

  test('add up, are reported, and can be required', () => {
    const message = countersign(countersign(encrypt(PAYLOAD, { keys: SECRET }), { keys: notary }), {
      keys: RSA,
    });
    const keys = [SECRET, notary];
    expect(
      decrypt(message, { keys, countersigned: 'any' }).countersignatures.map(({ verified }) => verified),
    ).toEqual([true, false]);
    expect(codeOf(() => decrypt(message, { keys, countersigned: 'all' }))).toBe('verification-failed');
    expect(codeOf(() => verify(sign(PAYLOAD, { keys: EC }), { keys: EC, countersigned: 'all' }))).toBe(
      'verification-failed',
    );
  });
});

describe('a key that lives elsewhere', () => {
  test.each([
    ['ES256', 'sha256', 'der'],
    ['ES256', 'sha256', 'ieee-p1363'],
    ['ES512', 'sha512', 'der'],
    ['EdDSA', null, undefined],
  ])('%s, %s, %s', (alg, hash, dsaEncoding) => {
    const key = generateKey(alg, { kid: 'kms' });
    for (const options of [
      { alg, kid: 'kms', aad },
      { keys: publicOf(key), aad, type: 'sign' },
    ]) {
      const signature = signWithNode(hash, prepare(PAYLOAD, options), { key: key.material, dsaEncoding });
      expect(verify(assemble(PAYLOAD, signature, options), { keyring: publicOf(key), aad }).key.kid).toBe(
        'kms',
      );
    }
  });

  test('a wrong signature is refused', () => {
    const options = { keyring: { ...EC, kid: 'b' }, kid: 'b', alg: 'ES256' };
    expect(codeOf(() => assemble(PAYLOAD, new Uint8Array(64).fill(1), options))).toBe('verification-failed');
    expect(codeOf(() => assemble(PAYLOAD, new Uint8Array(64).fill(1), { keys: publicOf(EC) }))).toBe(
      'verification-failed',
    );
    expect(codeOf(() => assemble(PAYLOAD, new Uint8Array(63), { alg: 'ES256' }))).toBe('bad-request');
  });
});

describe('tokens', () => {
  const claims = { iss: 'me', aud: ['a', 'b'], nbf: 100, exp: 200, cti: 'AQ', '-260': { ver: 1 }, note: 'x' };
  const token = issueToken(claims, { keys: EC, tags: [61] });

  test('claims go by label, and come back by name', () => {
    expect(Cbor.decode(inspect(token).payload).toString()).toBe(
      `{1: "me", 3: ["a", "b"], 5: 100, 4: 200, 7: h'01', -260: {"ver": 1}, "note": "x"}`,
    );
    expect(verifyToken(token, { keys: EC, now: 100, issuer: 'me', audience: 'b' })).toMatchObject({
      tags: [61, 18],
      claims: { iss: 'me', cti: Uint8Array.of(1), note: 'x' },
    });
    expect(verifyToken(token, { keys: EC, now: 204, leeway: 5 }).verified).toBe(true);
  });

  test.each([
    [{ now: 200 }, 'exp'],
    [{}, 'exp'],
    [{ now: 99 }, 'nbf'],
    [{ now: 150, issuer: 'you' }, 'iss'],
    [{ now: 150, audience: 'c' }, 'aud'],
  ])('%j fails on %s', (options, name) => {
    expect(failure(() => verifyToken(token, { keys: EC, ...options }))).toMatchObject({
      code: 'verification-failed',
      path: `/claims/${name}`,
    });
  });

  test.each(['{4: "soon"}', '{4: NaN}', '{4: 1(0)}', '[]'])('the claims %s are refused', (diag) => {
    expect(codeOf(() => verifyToken(sign(bytes(read('diag', diag)), { keys: EC }), { keys: EC }))).toBe(
      'invalid-envelope',
    );
  });

  test('cnf and cwtClaims get their labels, and a leeway must be a number', () => {
    const { payload, protected: header } = inspect(
      issueToken({ cnf: { key: EC } }, { keys: EC, protected: { cwtClaims: { iss: 'me' } } }),
    );
    expect([...Cbor.decode(payload).get(8).get(1).toValue().keys()]).toEqual([1, -1, -2, -3]);
    expect(String(header.cwtClaims)).toBe('{"iss": "me"}');
    expect(codeOf(() => verifyToken(token, { keys: EC, now: 1, leeway: '60' }))).toBe('bad-request');
  });

  test('encryption to a public key does not vouch for claims, but a signature within does', () => {
    const keys = [RSA, publicOf(EC)];
    expect(
      failure(() => verifyToken(issueToken({}, { keys: publicOf(RSA), type: 'encrypt' }), { keys })).message,
    ).toContain('must be signed');
    expect(verifyToken(encrypt(token, { keys: publicOf(RSA) }), { keys, now: 150 }).outer).toMatchObject([
      { type: 'encrypt', authenticated: false },
    ]);
  });
});
