import { createCipheriv, randomBytes } from 'node:crypto';
import { crc32, deflateRawSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { generateKey } from '../../src/envelope/cose/index.js';
import {
  assertion,
  build,
  compress,
  decode,
  decompress,
  decrypt,
  elide,
  encode,
  encrypt,
  known,
  leaf,
  notation,
  restore,
  salted,
  sign,
  verify,
  withAssertions,
  wrap,
} from '../../src/envelope/gordian/index.js';
import { bytes, failure, hexOf, read } from '../support/codec.js';

const fromDiag = (diag) => decode(bytes(read('diag', diag)));
const [BOB, CAROL] = ['Bob', 'Carol'].map((name) => `{201("knows"): 201("${name}")}`);
const HELLO = leaf('Hello');
const compressed = (content, { size = content.length, checksum = crc32(content), data = content } = {}) =>
  fromDiag(`200(40003([${checksum}, ${size}, h'${hexOf(data)}', 40001(h'${HELLO.digest}')]))`);

test.each([
  [`200([201("Alice"), ${BOB}, ${CAROL}])`, 26, /order/],
  [`200([201("Alice"), ${BOB}, ${BOB}])`, 26, /twice/],
  ['200([201("Alice")])', 2, /at least one assertion/],
  ['200([201("Alice"), 201("Bob")])', 11, /Expected an assertion/],
  ["200(h'0102')", 2, /32 bytes/],
  ['200(201(2.0))', 4, /dCBOR/],
  ['200(201({"b": 1, "a": 2}))', 8, /dCBOR/],
  ['200(1_0)', 2, /dCBOR/],
  ['200("Alice")', 2, /no part of an envelope/],
  ['200({1: 2, 3: 4})', 2, /one entry/],
  ['200(999(1))', 2, /Tag 999/],
  ['201("Alice")', 0, /tag 200/],
  ["200(40002([h'', h'', h'', h'']))", 2, /nonce/],
  ["200(40003([0, 0, h'']))", 2, /digest/],
])('%s is refused', (diag, offset, message) => {
  expect(failure(() => fromDiag(diag))).toMatchObject({
    code: 'invalid-envelope',
    offset,
    path: expect.any(String),
    message: expect.stringMatching(message),
  });
});

test.each([
  ['ur:envelope/tpsoiyfdihjzjzjldmksbaoedd', 'syntax'],
  ['ur:envelope/tpsoiyfdihjzjzjzdmksbaoede', 'syntax'],
  ['ur:envelope/tpsoiyfdihjzjzjldmksbaoed', 'syntax'],
  ['ur:envelope/1-3/tpsoiyfd', 'syntax'],
  ['ur:envelop/tpsoiyfdihjzjzjldmksbaoede', 'syntax'],
  ['ur:envelope/tpsoiyfdihjzjzjldmksbaoede ur:envelope/tpsoiyfdihjzjzjldmksbaoede', 'trailing-bytes'],
])('%s is refused', (text, code) => {
  expect(failure(() => decode(text))).toMatchObject({ code, line: 1, column: expect.any(Number) });
});

test.each([
  [compressed(encode(HELLO), { checksum: 1 }), /checksum/],
  [compressed(encode(leaf('Other'))), /another digest/],
  [compressed(bytes('00')), /no envelope/],
  [
    compressed(Buffer.alloc(1e6), { size: 2000, data: deflateRawSync(Buffer.alloc(1e6)) }),
    /size that it declares/,
  ],
])('compressed content %# is refused', (envelope, message) => {
  expect(failure(() => decompress(envelope))).toMatchObject({
    code: 'invalid-envelope',
    message: expect.stringMatching(message),
  });
});

test('decrypted content must match its digest, and the key must be right', () => {
  const [key, nonce, aad] = [randomBytes(32), randomBytes(12), `d99c415820${HELLO.digest}`];
  const cipher = createCipheriv('chacha20-poly1305', key, nonce, { authTagLength: 16 }).setAAD(bytes(aad));
  const ciphertext = Buffer.concat([cipher.update(encode(leaf('Other'))), cipher.final()]);
  const forged = fromDiag(
    `200(40002([h'${hexOf(ciphertext)}', h'${hexOf(nonce)}', h'${hexOf(cipher.getAuthTag())}', h'${aad}']))`,
  );
  expect(failure(() => decrypt(forged, key))).toMatchObject({
    code: 'invalid-envelope',
    message: expect.stringContaining('another digest'),
  });
  expect(failure(() => decrypt(encrypt(HELLO, key), randomBytes(32))).code).toBe('verification-failed');
});

test('decompression, depth and the number of parts are bounded', () => {
  expect(failure(() => decompress(compressed(bytes('00'), { size: 2 ** 31 }))).code).toBe('too-large');
  const wide = withAssertions(
    0,
    Array.from({ length: 100 }, (_, index) => assertion(index, known(1))),
  );
  expect(failure(() => decompress(compress(wide), { maxItems: 100 })).code).toBe('too-complex');
  expect(failure(() => decode(bytes(`${'d8c8'.repeat(100_000)}00`), { maxDepth: 1e6 })).code).toBe(
    'too-deep',
  );
  const deepest = decode(bytes(`${'d8c8'.repeat(1024)}00`));
  expect(notation(deepest).split('\n')).toHaveLength(2047);
  expect(failure(() => wrap(deepest)).code).toBe('too-deep');
  expect(
    failure(() =>
      decompress(
        Array(600)
          .fill(0)
          .reduce((inner) => compress(wrap(inner)), HELLO),
      ),
    ).code,
  ).toBe('too-deep');
});

test('a digest that is not in the envelope is an error', () => {
  const alice = withAssertions('Alice', [assertion('knows', 'Bob')]);
  expect(failure(() => elide(alice, [leaf('Bob'), HELLO]))).toMatchObject({
    code: 'unknown-digest',
    message: expect.stringContaining(HELLO.digest),
  });
  expect(failure(() => elide(alice, [leaf('Bob').digest.slice(0, 8)])).code).toBe('bad-request');
  expect(failure(() => restore(elide(alice, [leaf('Bob')]), [HELLO])).code).toBe('unknown-digest');
});

test('what is put in the place of an assertion must be one', () => {
  expect(failure(() => restore(fromDiag(`200([201("Alice"), h'${HELLO.digest}'])`), [HELLO])).code).toBe(
    'invalid-envelope',
  );
});

test.each([
  [[1], ''],
  [{ subject: 1, assertions: [{ predicate: 1 }] }, '/assertions/0'],
  [{ subject: 1, assertions: ['a'] }, '/assertions/0'],
  [{ wrap: { known: 'isa' } }, '/wrap/known'],
  [{ leaf: 1, note: 2 }, ''],
])('the description %j is refused', (description, path) => {
  expect(failure(() => build(description)).path).toBe(path);
});

test('salt makes equal values differ', () => {
  expect(salted('a').digest).not.toBe(salted('a').digest);
  expect(notation(build({ leaf: 'a', salt: true }))).toBe(`"a" [\n    'salt': Salt\n]`);
});

test('a signature covers what was wrapped, and says what it does not', () => {
  const [key, other] = [generateKey('ES256K'), generateKey('Ed25519')];
  const signed = sign(withAssertions('Alice', [assertion('age', 30)]), key);
  expect(verify(withAssertions(signed, [assertion('admin', true)]), key).unsignedAssertions).toBe(1);
  expect(
    failure(() =>
      verify(withAssertions(wrap(withAssertions('Alice', [assertion('age', 31)])), signed.assertions), key),
    ).code,
  ).toBe('verification-failed');
  expect(failure(() => verify(signed, [key, other], { require: 'all' })).code).toBe('verification-failed');
  expect(verify(sign(signed, other, { wrap: false }), [key, other], { require: 'all' }).signers).toHaveLength(
    2,
  );
  expect(failure(() => sign(HELLO, generateKey('ES256'))).code).toBe('bad-key');
});

test('a signature with metadata needs its outer signature too', () => {
  const key = generateKey('Ed25519');
  const {
    subject,
    assertions: [{ object: signature }],
  } = sign(HELLO, key);
  const annotated = withAssertions(signature, [assertion(known('note'), 'by me')]);
  const withObject = (object) => withAssertions(subject, [assertion(known('signed'), object)]);
  expect(verify(withObject(sign(annotated, key)), key).content).toBe(HELLO);
  expect(failure(() => verify(withObject(wrap(annotated)), key)).code).toBe('verification-failed');
  const byStranger = withObject(sign(annotated, generateKey('Ed25519')));
  expect(failure(() => verify(byStranger, key)).code).toBe('verification-failed');
});

test('what rides on a signature counts as unsigned, unless a signer vouches for it', () => {
  const [key, other] = [generateKey('Ed25519'), generateKey('Ed25519')];
  const signed = sign(HELLO, key);
  const [own] = signed.assertions;
  const note = assertion(known('note'), 'revoked');
  const countOf = (...assertions) =>
    verify(withAssertions(signed.subject, assertions), key).unsignedAssertions;
  const withMetadata = (signer) => {
    const [{ object }] = sign(HELLO, signer).assertions;
    return assertion(known('signed'), sign(withAssertions(object, [note]), signer));
  };
  expect(countOf(own, ...sign(HELLO, other).assertions)).toBe(0);
  expect(countOf(withMetadata(key))).toBe(0);
  expect(countOf(own, withMetadata(other))).toBe(1);
  expect(countOf(own, assertion(known('signed'), 'the Ministry'))).toBe(1);
  expect(countOf(withAssertions(own, [note]))).toBe(1);
});

test('a key that must be used is never passed over', () => {
  const key = generateKey('Ed25519');
  for (const unusable of [generateKey('ES256'), randomBytes(32), null]) {
    expect(failure(() => verify(sign(HELLO, key), [key, unusable], { require: 'all' })).code).toBe('bad-key');
    expect(failure(() => sign(HELLO, [key, unusable])).code).toBe('bad-key');
  }
  expect(failure(() => encrypt(HELLO, [key, randomBytes(32)])).code).toBe('bad-key');
});

test('encrypting, decrypting and restoring go through compressed parts', () => {
  const key = randomBytes(32);
  const envelope = withAssertions('A', [assertion('pin', HELLO), compress(assertion('backup', HELLO))]);
  const [encrypted, elided] = [encrypt(envelope, key, [HELLO]), elide(envelope, [HELLO])];
  expect(notation(decompress(encrypted))).toBe('"A" [\n    "backup": ENCRYPTED\n    "pin": ENCRYPTED\n]');
  for (const back of [decrypt(encrypted, key), restore(elided, [compress(envelope)])])
    expect(notation(decompress(back))).toBe('"A" [\n    "backup": "Hello"\n    "pin": "Hello"\n]');
});

test('a part is restored as its source has it, and in the clear if one does', () => {
  const elided = elide(HELLO, [HELLO]);
  expect(restore(elided, [encrypt(HELLO, randomBytes(32)), HELLO])).toBe(HELLO);
  expect(restore(elided, [compress(HELLO)]).kind).toBe('compressed');
});

test('a target to encrypt must show somewhere, and its hidden copies stay', () => {
  const [key, elided] = [randomBytes(32), elide(HELLO, [HELLO])];
  expect(notation(encrypt(assertion(elided, HELLO), key, [HELLO]))).toBe('ELIDED: ENCRYPTED');
  expect(failure(() => encrypt(assertion(elided, 1), key, [HELLO])).code).toBe('bad-request');
});

test('a compressed part counts once against the limit', () => {
  const envelope = compress(assertion(new Uint8Array(3000), HELLO));
  const limits = { maxOutputBytes: 4000 };
  expect(encrypt(envelope, randomBytes(32), [HELLO], limits).digest).toBe(envelope.digest);
  expect(restore(elide(envelope, [HELLO]), [envelope], limits).digest).toBe(envelope.digest);
});

test('a plain value is not taken for an envelope', () => {
  expect(() => withAssertions('A', [{ predicate: 'a', object: 'b' }])).toThrow(TypeError);
  expect(() => encode('Alice')).toThrow(TypeError);
  expect(() => sign('ur:envelope/...', generateKey('Ed25519'))).toThrow(TypeError);
});

test('well-known functions and parameters have their names, as in BCR-2023-012', () => {
  expect(notation(fromDiag('200([201(40006(1)), {201(40007(2)): 201(2)}])'))).toBe(
    '«add» [\n    ❰lhs❱: 2\n]',
  );
});

test.each([
  ['a negative known value', () => known(-1), 'out-of-range'],
  ['a known value past 64 bits', () => known(2n ** 64n), 'out-of-range'],
  ['an empty list of targets', () => compress(HELLO, []), 'bad-request'],
  ['a known value that is a list', () => build({ known: [] }), 'bad-request'],
  ['an envelope that is not base64url', () => build({ envelope: '!' }), 'bad-request'],
])('%s is an error', (_, action, code) => {
  expect(failure(action).code).toBe(code);
});
