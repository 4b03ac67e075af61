import { createHash, X509Certificate } from 'node:crypto';
import { expect, test } from 'vitest';
import { exportKey } from '../../src/envelope/cose/index.js';
import { inspect, verify } from '../../src/envelope/mdoc/index.js';
import { Cbor } from '../../src/index.js';
import { certified, looseKey, publicOf } from '../cose/support.js';
import {
  date,
  DOC_TYPE,
  embed,
  encode,
  errorOf,
  issue,
  item,
  ITEMS,
  NAMESPACE,
  NOW,
  present,
  readerKey,
  respond,
  root,
  signer,
  TRANSCRIPT,
} from './support.js';

const TRUST = { anchors: [root.der], now: NOW };
const transcript = encode(TRANSCRIPT);
const CLAIMS = { [NAMESPACE]: { age_over_18: true, document_number: 'A1' } };
const check = (message, options = {}) => verify(encode(message), { ...TRUST, ...options });
const disclosing = (nameSpaces) => ({ ...issue(), nameSpaces });
function expectFailure(message, text, options = {}) {
  const error = errorOf(() => check(message, options));
  expect(error).toMatchObject({ code: 'verification-failed', message: expect.stringContaining(text) });
  return error;
}

test.each([
  ['DeviceResponse', respond(present())],
  ['Document', present()],
  ['IssuerSigned', issue()],
])('a %s gives its claims, and says what was not checked', (type, message) => {
  expect(inspect(encode(message))).toMatchObject({
    verified: false,
    type,
    documents: [{ docType: DOC_TYPE }],
  });
  expect(check(message)).toEqual({
    verified: true,
    documents: [
      {
        docType: DOC_TYPE,
        claims: CLAIMS,
        validity: {
          signed: '2030-02-01T00:00:00Z',
          validFrom: '2030-03-01T00:00:00Z',
          validUntil: '2030-09-01T00:00:00Z',
        },
        device: 'not-checked',
        key: {
          kty: 'EC',
          crv: 'P-256',
          subject: 'CN=signer',
          trust: 'chain',
          anchor: { subject: 'CN=root', thumbprint: createHash('sha256').update(root.der).digest('hex') },
        },
        notChecked: ['device-authentication', 'certificate-revocation', 'issuer-authority'],
      },
    ],
  });
});

test.each(['hex', 'base64', 'base64url'])('a message and a transcript may be saved as %s', (encoding) => {
  const saved = (value) => `\ufeff${encode(value).toString(encoding)}\r\n`;
  for (const form of [
    saved,
    (value) => Buffer.from(saved(value)),
    (value) => Buffer.from(saved(value), 'utf16le'),
  ])
    expect(verify(form(present()), { ...TRUST, transcript: form(TRANSCRIPT) }).documents[0].device).toBe(
      'verified',
    );
});

test.each([
  [
    'changed',
    { [NAMESPACE]: [item(0, 'age_over_18', false)] },
    `"age_over_18" in "${NAMESPACE}" does not match`,
  ],
  [
    'renamed',
    { [NAMESPACE]: [item(0, 'age_over_21', true)] },
    `"age_over_21" in "${NAMESPACE}" does not match`,
  ],
  [
    'added',
    { [NAMESPACE]: [...ITEMS, item(7, 'age_over_21', true)] },
    `"age_over_21" in "${NAMESPACE}" has the digestID 7`,
  ],
  ['repeated', { [NAMESPACE]: [...ITEMS, ITEMS[0]] }, `"age_over_18" in "${NAMESPACE}" is repeated`],
  ['moved to a signed namespace', { other: [ITEMS[0]] }, '"age_over_18" in "other" does not match'],
  ['moved to a new namespace', { new: [ITEMS[0]] }, '"age_over_18" in "new" is in a namespace'],
])('an element that is %s fails, and names itself', (_, nameSpaces, text) => {
  expect(expectFailure(disclosing(nameSpaces), text).path).toMatch(/^\/nameSpaces\/[^/]+\/\d$/);
});

test('a name that the issuer signed twice fails', () => {
  expectFailure(issue({ items: [item(0, 'a', 1), item(1, 'a', 2)] }), 'is repeated');
});

test('a digest covers the bytes as they came, and not the item that they spell', () => {
  const bytes = encode(issue());
  const at = bytes.indexOf(encode(ITEMS[0]));
  const longerHead = Buffer.concat([bytes.subarray(0, at + 2), Buffer.of(0x59, 0), bytes.subarray(at + 3)]);
  expect(Cbor.decode(longerHead).equals(Cbor.decode(bytes))).toBe(true);
  expect(errorOf(() => verify(longerHead, TRUST)).message).toContain('does not match');
});

test('a namespace without elements is no claim, and __proto__ is a name like any other', () => {
  expect(check(disclosing({ unsigned: [] })).documents[0].claims).toEqual({});
  const { claims } = check(issue({ items: [item(0, '__proto__', 'x')] })).documents[0];
  expect(Object.entries(claims[NAMESPACE])).toEqual([['__proto__', 'x']]);
});

test.each([
  ['SHA-384', { hash: 'sha384' }],
  ['SHA-512', { hash: 'sha512' }],
  ['the name sha256', { digestAlgorithm: 'sha256' }],
  ['a payload without tag 24', { wrap: (object) => object }],
  [
    'digestIDs as text',
    {
      wrap: (object) =>
        embed({
          ...object,
          valueDigests: { [NAMESPACE]: Object.fromEntries(object.valueDigests[NAMESPACE]) },
        }),
    },
  ],
  ['a protected x5chain', { protectedHeaders: [[33, [signer.der]]], unprotectedHeaders: [] }],
  ['x5chain in both headers', { protectedHeaders: [[33, signer.der]], unprotectedHeaders: [[33, root.der]] }],
])('an issuer may use %s', (_, options) => {
  expect(check(issue(options)).documents[0].claims).toEqual(CLAIMS);
});

const signedOn = (day) => ({
  validityInfo: { signed: date(day), validFrom: date('2030-03-01'), validUntil: date('2030-09-01') },
});

test.each([
  ['a weak digest', issue({ hash: 'sha1' }), '"SHA-1" is not'],
  ['another docType', { ...present(), docType: 'other' }, 'The docType is "other"'],
  ['a stranger as signer', issue({ by: certified('signer') }), "The issuer's signature is refused"],
  ['a signature from before its certificate', issue(signedOn('2029-12-01')), 'was not valid when'],
  ['a signature from after its certificate', issue(signedOn('2031-01-02')), 'was not valid when'],
  ['a certificate only in x5bag', issue({ unprotectedHeaders: [[32, signer.der]] }), 'neither in x5chain'],
  ['an error status', { ...respond(present()), status: 10 }, 'status 10 (general error)'],
  ['no documents', { ...respond(), documentErrors: [{ [DOC_TYPE]: 0 }] }, `withheld "${DOC_TYPE}"`],
  ['documents of another kind', { ...respond(present()), zkDocuments: [{}] }, 'zkDocuments'],
  ['one bad document of two', respond(present(), { ...present(), docType: 'other' }), 'The docType'],
])('a message with %s fails', (_, message, text) => {
  expectFailure(message, text);
});

test("the caller's certificate of the signer counts, whatever x5chain holds", () => {
  const options = { keys: new X509Certificate(signer.der).toString() };
  expect(check(issue({ unprotectedHeaders: [] }), options).documents[0].key.trust).toBe('chain');
  expectFailure(issue({ ...signedOn('2029-12-01'), unprotectedHeaders: [] }), 'was not valid when', options);
});

test('certificates beside the message complete a chain, and are not trusted', () => {
  const intermediate = certified('intermediate', root, { ca: true });
  const by = certified('signer', intermediate);
  const bare = issue({ by, unprotectedHeaders: [] });
  const certificates = [by.der, intermediate.der];
  expectFailure(issue({ by }), 'does not chain');
  expect(check(issue({ by }), { certificates: [intermediate.der] }).documents[0].claims).toEqual(CLAIMS);
  expect(check(bare, { certificates }).documents[0].key.trust).toBe('chain');
  expectFailure(bare, 'does not chain', { certificates: [...certificates, root.der], anchors: [signer.der] });
  expectFailure(issue({ ...signedOn('2029-12-01'), by, unprotectedHeaders: [] }), 'was not valid when', {
    certificates,
  });
});

test("a certificate that does not chain cannot give a reader's key another role", () => {
  const by = certified('a', root, { purposes: ['1.0.18013.5.1.6'] });
  const forged = Buffer.from(by.der);
  const role = Buffer.from('28818c5d050106', 'hex');
  forged[forged.indexOf(role) + role.length - 1] = 2;
  expect(new X509Certificate(forged).keyUsage).toEqual(['1.0.18013.5.1.2']);
  expectFailure(issue({ by, unprotectedHeaders: [] }), 'another role', { certificates: [forged, by.der] });
});

test('issuerAuth may be embedded in a byte string', () => {
  const issued = issue();
  expect(check({ ...issued, issuerAuth: encode(issued.issuerAuth) }).documents[0].claims).toEqual(CLAIMS);
});

test("a reader's certificate signs no documents, unless it is an anchor", () => {
  const [issuer, reader] = [2, 6].map((role) =>
    certified('a', root, { purposes: [`1.0.18013.5.1.${role}`] }),
  );
  expect(check(issue({ by: issuer })).verified).toBe(true);
  expectFailure(issue({ by: reader }), 'another role');
  expect(check(issue({ by: reader }), { anchors: [reader.der] }).verified).toBe(true);
});

test('the dates are inclusive, and the certificate must be in date too', () => {
  const [from, until] = ['2030-03-01', '2030-09-01'].map((day) => Date.parse(day) / 1000);
  for (const now of [from, until]) expect(check(issue(), { now }).verified).toBe(true);
  expectFailure(issue(), 'not valid before', { now: from - 1 });
  expectFailure(issue(), 'expired at', { now: until + 1 });
  expectFailure(issue(), '"CN=signer" has expired', { now: Date.parse('2031-02-01') / 1000 });
  expect(errorOf(() => check(issue(), { now: NaN })).code).toBe('bad-request');
});

test('a certificate in the message is not trusted by itself', () => {
  expectFailure(issue(), 'only if anchors are given', { anchors: undefined });
});

test('a bare key and a status list are reported as not checked', () => {
  const status = { status_list: { idx: 3, uri: 'https://issuer.example/1' } };
  const [document] = check(issue({ status }), { anchors: undefined, keys: publicOf(signer.key) }).documents;
  expect(document.notChecked).toEqual(expect.arrayContaining(['certificate-chain', 'status-list']));
  expect(document.status.toValue()).toEqual(status);
});

test('what the device withheld is reported apart from the claims', () => {
  const document = { ...present(), errors: { [NAMESPACE]: { portrait: 0 } } };
  expect(check({ ...respond(document, present()), documentErrors: [{ pid: 0 }] })).toMatchObject({
    documents: [{ errors: [{ namespace: NAMESPACE, name: 'portrait', code: 0 }] }, { claims: CLAIMS }],
    documentErrors: [{ docType: 'pid', code: 0 }],
  });
});

test.each([false, true])('a device proves itself for one transcript (MAC: %s)', (mac) => {
  const document = present(issue(), { mac });
  for (const given of [transcript, encode(embed(TRANSCRIPT))])
    expect(check(document, { transcript: given, readerKey }).documents[0].device).toBe('verified');
  expectFailure(document, "the device's", { transcript: encode([null, null, null]), readerKey });
  const options = { transcript, readerKey };
  expectFailure(present(issue(), { mac, key: looseKey('ES256') }), "the device's", options);
  const deviceSigned = { ...document.deviceSigned, nameSpaces: embed({ a: {} }) };
  expectFailure({ ...document, deviceSigned }, "the device's", options);
});

test('a device may sign with ES256 on a brainpool curve', () => {
  const key = looseKey('ESB256');
  const deviceKey = Cbor.decode(exportKey(key, 'cose-key', { publicOnly: true }));
  const document = present(issue({ deviceKeyInfo: { deviceKey } }), { key });
  expect(check(document, { transcript }).documents[0].device).toBe('verified');
});

test('with a transcript, a proof that is missing or cannot be checked fails', () => {
  expectFailure({ docType: DOC_TYPE, issuerSigned: issue() }, 'no deviceSigned', { transcript });
  expectFailure(present(issue(), { mac: true }), 'only with readerKey', { transcript });
  expectFailure(present(issue(), { mac: true }), 'one curve', { transcript, readerKey: looseKey('ES384') });
});

test("a device's MAC must be the standard's HMAC 256/256, not one that is cut to 64 bits", () => {
  expect(check(present(issue(), { mac: true }), { transcript, readerKey }).verified).toBe(true);
  expectFailure(present(issue(), { mac: 'short' }), "device's MAC", { transcript, readerKey });
});

test("a device's elements need the issuer's leave, and never join the claims", () => {
  const elements = { [NAMESPACE]: { age_over_21: true } };
  const stating = (keyAuthorizations) => present(issue({ keyAuthorizations }), { elements });
  for (const allowed of [{ nameSpaces: [NAMESPACE] }, { dataElements: { [NAMESPACE]: ['age_over_21'] } }]) {
    const [document] = check(stating(allowed), { transcript }).documents;
    expect([document.claims, document.deviceClaims]).toEqual([CLAIMS, elements]);
  }
  for (const others of [undefined, { nameSpaces: ['other'] }, { dataElements: { [NAMESPACE]: ['other'] } }])
    expectFailure(stating(others), '"age_over_21"', { transcript });
  const unchecked = check(stating({ nameSpaces: [NAMESPACE] }));
  expect(JSON.stringify(unchecked)).not.toContain('age_over_21');
  expect(unchecked.documents[0].notChecked).toContain('device-signed-elements');
});

test.each([
  [[1], {}, 'invalid-envelope'],
  [{ ...respond(present()), ...issue() }, {}, 'invalid-envelope'],
  [{ ...respond(present()), version: '2.0' }, {}, 'invalid-envelope'],
  [{ issuerAuth: issue().issuerAuth, namespaces: {} }, {}, 'invalid-envelope'],
  [disclosing({ [NAMESPACE]: [ITEMS[0].withTags()] }), {}, 'invalid-envelope'],
  [present(), { transcript: encode([1]) }, 'bad-request'],
  [present(), { readerKey }, 'bad-request'],
  [present(), { transcript, readerKey: publicOf(readerKey) }, 'bad-key'],
  [respond(...Array(65).fill(present())), {}, 'too-complex'],
])('bad input %# gets a typed error', (message, options, code) => {
  expect(errorOf(() => check(message, options)).code).toBe(code);
});
