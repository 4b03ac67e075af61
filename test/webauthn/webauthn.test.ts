import { execFileSync } from 'node:child_process';
import { X509Certificate } from 'node:crypto';
import { expect, test } from 'vitest';
import { renderInspection } from '../../src/command/inspection-view.js';
import { exportKey } from '../../src/envelope/cose/index.js';
import * as webauthn from '../../src/envelope/webauthn/index.js';
import { Cbor } from '../../src/index.js';
import { CBOR, JSON_TYPE, useService } from '../support/service.js';
import { describeVectors, readVector } from '../support/vectors.js';
import {
  attestationObject,
  COSE_KEY,
  CREDENTIAL,
  encode,
  hex,
  JWK,
  registration,
  sha256,
  signIn,
} from './support.js';

const service = useService();
const RAW = { 'content-type': 'application/octet-stream' };
const post = async (...request) => JSON.parse((await service.post(...request)).text);
const inspect = (body, headers) => post('/inspect', body, headers);
const failure = (code) => expect.objectContaining({ code });
const spellings = (bytes) => [
  bytes,
  ...['hex', 'base64', 'base64url'].flatMap((encoding) => [
    bytes.toString(encoding),
    `\ufeff${bytes.toString(encoding)}\r\n`,
  ]),
];
const FORMS = [...spellings(attestationObject()), ...spellings(registration()), JSON.stringify(CREDENTIAL)];

test('names every field, in every spelling', async () => {
  for (const form of FORMS) {
    const report = await inspect(form);
    expect(report).toMatchObject({ recognized: 'WebAuthn', valid: true });
    expect(report.error).toBeUndefined();
    expect(report.webauthn).toMatchObject({
      rpIdHash: sha256('example.org').toString('hex'),
      flags: ['userPresent', 'userVerified', 'attestedCredentialData', 'extensionData'],
      signCount: 258,
      aaguid: '00010203-0405-0607-0809-0a0b0c0d0e0f',
      credentialId: '-_8BAg',
      credentialKey: { kty: 'EC2', alg: 'ES256', crv: 'P-256' },
      extensions: { credProtect: '2' },
    });
  }
});

test('gives the key that extensions follow, in the library, the service and the command line', async () => {
  for (const form of FORMS) {
    expect(exportKey(webauthn.credentialKey(form), 'jwk')).toMatchObject(JWK);
    expect(await post('/keys/convert', form, RAW)).toMatchObject(JWK);
    expect(await post('/keys/convert', form)).toMatchObject(JWK);
  }
  expect(await post('/keys/convert', attestationObject(), CBOR)).toMatchObject(JWK);
  for (const body of [CREDENTIAL, { key: CREDENTIAL }, { key: registration().toString('base64url') }])
    expect(await post('/keys/convert', JSON.stringify(body), JSON_TYPE)).toMatchObject(JWK);
  const printed = execFileSync(process.execPath, ['dist/cli/main.js', 'keys', 'convert'], {
    input: registration(),
  });
  expect(JSON.parse(printed.toString())).toMatchObject(JWK);
  expect(webauthn.inspect(CREDENTIAL).clientData).toBe('{"type":"webauthn.create"}');
  expect(Buffer.from(webauthn.parseAuthenticatorData(registration()).credential.publicKey)).toEqual(COSE_KEY);
});

test('knows authenticator data whatever byte its digest starts with', async () => {
  const sites = new Map(
    Array.from({ length: 3000 }, (_, index) => [sha256(`${index}.example`)[0], `${index}.example`]),
  );
  expect(sites.size).toBe(256);
  for (const [first, site] of sites) {
    const report = await inspect(spellings(signIn(site))[first % 7]);
    expect(report, site).toMatchObject({ notCbor: true, valid: true, items: [], webauthn: { signCount: 7 } });
    for (const form of spellings(registration(site)))
      expect(webauthn.inspect(form).authenticatorData.signCount).toBe(258);
    expect(await post('/keys/convert', registration(site), CBOR), site).toMatchObject(JWK);
  }
});

test('takes neither whole nor cut CBOR for authenticator data', async () => {
  const whole = Buffer.concat([hex('5823'), signIn().subarray(2)]);
  const cut = Buffer.concat([hex('825840'), sha256('a').subarray(3), hex('0599887766')]);
  for (const bytes of [whole, cut, Buffer.alloc(37)])
    expect((await inspect(bytes, CBOR)).recognized).toBeUndefined();
  expect(webauthn.parseAuthenticatorData(whole).signCount).toBe(7);
});

test.each([
  ['a cut byte string', '5840', '0599887766', 'truncated'],
  ['an item with a newline after it', '5822', '059988770a', 'trailing-bytes'],
  ['bytes with the backup state but no eligibility', '5840', '1100000007', 'truncated'],
])('reports the damage of %s with the length of a sign-in', async (_, head, tail, code) => {
  const report = await inspect(Buffer.concat([hex(head), sha256('a').subarray(2), hex(tail)]), CBOR);
  expect([report.recognized, report.valid, report.error?.code]).toEqual([undefined, false, code]);
});

test.each([null, encode({ fmt: 'none', attStmt: {} }).toString('base64url')])(
  'reads the credential of a sign-in whose attestationObject is %s',
  (attestationObject) => {
    const response = {
      clientDataJSON: 'e30',
      authenticatorData: signIn().toString('base64url'),
      signature: 'AA',
      attestationObject,
    };
    expect(webauthn.inspect({ response }).authenticatorData.signCount).toBe(7);
  },
);

test('knows a sign-in whose counter is a time', async () => {
  const bytes = Buffer.concat([sha256('localhost'), hex('056553f100')]);
  expect((await inspect(bytes)).webauthn.signCount).toBe(1_700_000_000);
});

test('says what is wrong with damaged data', async () => {
  const data = registration();
  for (let length = 0; length < data.length; length++)
    expect(() => webauthn.parseAuthenticatorData(data.subarray(0, length))).toThrow(failure('truncated'));
  expect(() => webauthn.parseAuthenticatorData(Buffer.concat([data, hex('00')]))).toThrow(
    failure('trailing-bytes'),
  );
  expect(() => webauthn.parseAuthenticatorData(registration().fill(0xff, 53, 55))).toThrow(
    failure('malformed'),
  );
  const cut = data.subarray(0, 100);
  expect(await inspect(cut)).toMatchObject({
    recognized: 'WebAuthn',
    valid: false,
    error: { code: 'truncated' },
  });
  expect((await inspect(attestationObject('none', {}, cut))).webauthn.error.code).toBe('truncated');
  expect((await post('/keys/convert', attestationObject('none', {}, cut), RAW)).code).toBe('truncated');
  expect(await post('/keys/convert', signIn(), RAW)).toMatchObject({
    code: 'bad-key',
    hint: expect.stringContaining('sign-in'),
  });
});

test('finds the certificates of compound and SafetyNet statements', async () => {
  const response = Buffer.from(`${Buffer.from('{"x5c":["Ag=="]}').toString('base64url')}.e30.AA`);
  const parts = [
    { fmt: 'packed', attStmt: { x5c: [hex('01')] } },
    { fmt: 'android-safetynet', attStmt: { response } },
  ];
  expect((await inspect(attestationObject('compound', parts))).webauthn.certificates).toEqual(
    ['AQ==', 'Ag=='].map((der) => ({ der, error: expect.any(String) })),
  );
  expect(() => webauthn.inspect(attestationObject('packed', { x5c: [1] }))).toThrow(
    failure('invalid-envelope'),
  );
});

test("reads an authenticator's own numbered members", () => {
  const response = encode(
    Cbor.map([
      [1, 'none'],
      [2, registration()],
      [3, {}],
    ]),
  );
  expect(webauthn.inspect(response).attestation.format).toBe('none');
});

test('shows the members on a terminal, as text', async () => {
  const view = renderInspection(await inspect(attestationObject('a\u001b[2J')));
  expect(view).toContain('format: a\\u001b[2J');
  expect(view).toMatch(/extensions:\n +credProtect: 2/);
  expect(renderInspection(await inspect(signIn()))).toContain(
    'flags: userPresent, userVerified, backupEligible, backupState',
  );
});

test("names a key's parameters and leaves its secrets out", async () => {
  const { coseKeys } = await post(
    '/inspect?from=diag',
    "[{1: 1, 4: [1], -1: 6, -2: h'01', -4: h'02'}, {1: 4, -1: h'03'}]",
  );
  expect(coseKeys).toEqual([
    { kty: 'OKP', key_ops: 'sign', crv: 'Ed25519', x: "h'01'", d: '(secret)' },
    { kty: 'Symmetric', k: '(secret)' },
  ]);
});

test('names the claims of EAT and CAT', async () => {
  const report = await post(
    '/inspect?from=diag',
    `18([<<{1: -7}>>, {}, <<{10: h'01', 256: h'02', 310: 1, "ueid": 0}>>, h''])`,
  );
  expect(report.recognized).toBe('CWT');
  expect(report.cose.claims).toEqual({ eat_nonce: "h'01'", ueid: "h'02'", catv: '1', '"ueid"': '0' });
});

test('names the claims of submodules, in notation that reads back', async () => {
  const submods = `{"tee": {256: h'01', -1: {256: 0}, "ueid": 1, 266: {"app": {270: "a"}}}, "se": h'd2', 256: [-16, h'02']}`;
  const { cose } = await post('/inspect?from=diag', `18([<<{1: -7}>>, {}, <<{266: ${submods}}>>, h''])`);
  expect(cose.claims.submods).toBe(
    `{"tee": {/ ueid / 256: h'01', -1: {256: 0}, "ueid": 1, / submods / 266: {"app": {/ swname / 270: "a"}}}, "se": h'd2', 256: [-16, h'02']}`,
  );
  expect((await post('/inspect?from=diag', cose.claims.submods)).diagnostic.replace(/\s/g, '')).toBe(
    submods.replace(/\s/g, ''),
  );
});

describeVectors("the W3C's vectors", ['webauthn'], () => {
  test("reads the W3C's attestation objects", async () => {
    const types = {
      es256: 'P-256',
      es384: 'P-384',
      es512: 'P-521',
      rs256: 'RSA',
      eddsa: 'Ed25519',
      ed448: 'Ed448',
    };
    for (const { name, attestationObject: text } of JSON.parse(readVector('webauthn/w3c.json').toString())) {
      const { fmt, attStmt, authData } = Cbor.decode(hex(text)).toValue();
      const { webauthn: report } = await inspect(text);
      expect(report).toMatchObject({ format: fmt, rpIdHash: sha256('example.org').toString('hex') });
      expect(report.certificates.map(({ serialNumber }) => serialNumber)).toEqual(
        (attStmt.x5c ?? []).map((der) => new X509Certificate(der).serialNumber.toLowerCase()),
      );
      const jwk = await post('/keys/convert', hex(text), RAW);
      expect(jwk.crv ?? jwk.kty, name).toBe(types[/es\d+|rs256|eddsa|ed448/.exec(name)[0]]);
      expect(text).toContain(Buffer.from(jwk.x ?? jwk.n, 'base64url').toString('hex'));
      expect(await post('/keys/convert', authData, RAW)).toEqual(jwk);
      const cut = attestationObject(fmt, attStmt, authData.subarray(0, -1));
      expect((await post('/keys/convert', cut, RAW)).code).toBe('truncated');
    }
  });
});

describeVectors('AWS Nitro', ['nitro'], () => {
  test('names the fields of a Nitro document', async () => {
    const { recognized, cose, nitro } = await inspect(readVector('nitro/attestation.cose'));
    expect([recognized, cose.protected.alg, nitro.digest]).toEqual(['Nitro attestation', 'ES384', 'SHA384']);
    expect(nitro.timestamp).toMatch(/^1736179625\d{3} \/ 2025-01-06T16:07:05/);
    expect(Object.keys(nitro.pcrs)).toHaveLength(16);
    expect(nitro.cabundle[0].der).toBe(readVector('nitro/root.der').toString('base64'));
  });
});
