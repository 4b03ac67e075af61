import { describe, expect, test } from 'vitest';
import { verify } from '../../src/envelope/mdoc/index.js';
import { Cbor } from '../../src/index.js';
import { certified } from '../cose/support.js';
import { attempt, failure } from '../support/codec.js';
import { CBOR, useService } from '../support/service.js';
import {
  date,
  DOC_TYPE,
  encode,
  issue,
  item,
  NAMESPACE,
  NOW,
  present,
  readerKey,
  respond,
  root,
  signer,
  TRANSCRIPT,
} from './support.js';

const OPTIONS = { anchors: [root.der], now: NOW };
const check = (message, options = {}) => verify(encode(message), { ...OPTIONS, ...options });
const refusal = (message, options?) => failure(() => check(message, options));
const placeOf = (text) => ({ country: text.split(' ')[0] || undefined, state: text.split(' ')[1] });

describe('the place of a signer', () => {
  function checkPlaces(ofAnchor, ofSigner, claims, members = {}) {
    const authority = certified('authority', undefined, { ca: true, ...placeOf(ofAnchor) });
    const items = Object.entries(claims).map(([name, value], id) => item(id, `issuing_${name}`, value));
    const by = certified('signer', authority, placeOf(ofSigner));
    return check(issue({ by, items, ...members }), { anchors: [root.der, authority.der] });
  }

  test.each([
    ['DE', 'DE', { country: 'DE', jurisdiction: 'DE-BY' }],
    ['US US-CA', 'US US-CA', { country: 'US', jurisdiction: 'US-CA' }],
    ['US CA', 'US CA', { jurisdiction: 'US-CA' }],
    ['AU', 'AU AU-NSW', { jurisdiction: 'AU-NSW' }],
    ['', 'DE', { country: 'DE' }],
  ])('under %j, may be %j for %j', (ofAnchor, ofSigner, claims) =>
    expect(checkPlaces(ofAnchor, ofSigner, claims).documents[0].key.anchor.subject).toContain('CN=authority'),
  );

  test.each([
    ['FR', 'DE', {}, /the country "DE", but its anchor's is "FR"/],
    ['FR', '', { country: 'DE' }, /no country/],
    ['US US-CA', 'US US-NY', {}, /the state "US-NY"/],
    ['US US-CA', 'US', { jurisdiction: 'US-NY' }, /no state/],
    ['FR', 'FR', { country: 'DE' }, /issuing_country is "DE"/],
    ['FR', 'FR', { country: ['DE'] }, /issuing_country is not text/],
    ['FR', 'FR', { jurisdiction: 'DE-BY' }, /issuing_jurisdiction is "DE"/],
    ['US', 'US US-CA', { jurisdiction: 'US-NY' }, /issuing_jurisdiction is "US-NY"/],
  ])('under %j, may not be %j for %j', (ofAnchor, ofSigner, claims, expected) =>
    expect(failure(() => checkPlaces(ofAnchor, ofSigner, claims))).toMatchObject({
      code: 'verification-failed',
      message: expect.stringMatching(expected),
    }),
  );

  test('binds only a driving licence', () =>
    expect(checkPlaces('EU', 'DE', {}, { docType: 'eu.europa.ec.eudi.pid.1' }).verified).toBe(true));
});

const [TLS, UNKNOWN] = ['1.3.6.1.5.5.7.3.1', '1.2.3.4'];

test.each([
  [['1.0.18013.5.1.2', TLS], undefined, 'accepted'],
  [['1.3.130.2.0.0.1.2'], undefined, 'accepted'],
  [[TLS, '1.3.6.1.5.5.7.3.2'], undefined, 'refused'],
  [['1.3.6.1.5.5.7.3.3'], undefined, 'refused'],
  [['1.3.6.1.5.5.7.3.9'], undefined, 'refused'],
  [['1.3.130.2.0.0.1.6'], undefined, 'refused'],
  [[UNKNOWN], undefined, 'in doubt'],
  [[TLS, UNKNOWN], undefined, 'in doubt'],
  [[UNKNOWN], UNKNOWN, 'accepted'],
  [['1.0.18013.5.1.2'], UNKNOWN, 'refused'],
  [undefined, '1.0.18013.5.1.2', 'refused'],
])('a signer for %j, with the purpose %s, is %s', (purposes, purpose, expected) => {
  const report = attempt(() => check(issue({ by: certified('signer', root, { purposes }) }), { purpose }));
  const isInDoubt = report?.documents[0].notChecked.includes('certificate-purpose');
  expect(report === undefined ? 'refused' : isInDoubt ? 'in doubt' : 'accepted').toBe(expected);
});

test.each([
  [{ signed: '2030-06-02' }, /signed at "2030-06-02T00:00:00Z", and the time is 2030-06-01T00:00:00Z/],
  [{ validFrom: '2030-06-02' }, /not valid before/],
  [{ validUntil: '2030-05-31' }, /expired at/],
])('with %j a document fails, unless leeway covers that', (days, expected) => {
  const all = { signed: '2030-02-01', validFrom: '2030-03-01', validUntil: '2030-09-01', ...days };
  const message = issue({
    validityInfo: Object.fromEntries(Object.entries(all).map(([name, day]) => [name, date(day)])),
  });
  expect(refusal(message, { leeway: 86_399 }).message).toMatch(expected);
  expect(check(message, { leeway: 86_400 }).verified).toBe(true);
});

describe('an unprotected header', () => {
  const SESSION = { transcript: encode(TRANSCRIPT) };
  const STRAY = [
    [4, undefined],
    [4, null],
    [4, [1]],
    [32, []],
    [34, undefined],
    [3, true],
    [11, 0],
    [5, 'a'],
    [Cbor.float(1), 0],
  ];
  function withDeviceHeader(entry) {
    const document = present();
    document.deviceSigned.deviceAuth.deviceSignature[1] = new Map([entry]);
    return document;
  }

  test.each(STRAY)('%s: %j is stepped over', (label, value) => {
    expect(
      check(
        issue({
          unprotectedHeaders: [
            [33, signer.der],
            [label, value],
          ],
        }),
      ).verified,
    ).toBe(true);
    expect(check(withDeviceHeader([label, value]), SESSION).documents[0].device).toBe('verified');
  });

  test('x5chain may be anything where it is not used', () => {
    for (const value of [[], 'a']) {
      expect(check(withDeviceHeader([33, value]), SESSION).verified).toBe(true);
      const message = issue({ unprotectedHeaders: [[33, value]] });
      expect(check(message, { anchors: undefined, keys: signer.der }).verified).toBe(true);
    }
  });

  test.each([
    { protectedHeaders: [[4, undefined]] },
    { protectedHeaders: [[33, []]] },
    { unprotectedHeaders: [[33, [signer.der, 'a']]] },
    {
      unprotectedHeaders: [
        [33, signer.der],
        [2, [4]],
      ],
    },
  ])('is refused if it is used, and so is a protected one (%#)', (headers) =>
    expect(refusal(issue(headers)).code).toBe('invalid-envelope'),
  );
});

describe('what the verifier asked for', () => {
  const AGE = `${NAMESPACE}/age_over_18`;
  const without = present(issue({ items: [item(0, 'portrait', 1)] }));
  const service = useService();

  test('must be disclosed by every document with that namespace', () => {
    expect(check(respond(present(), present()), { elements: [AGE], docType: DOC_TYPE }).verified).toBe(true);
    expect(refusal(respond(present(), without), { elements: [AGE] })).toMatchObject({
      message: `The element "${AGE}" is not disclosed.`,
      path: '/documents/1',
    });
    for (const element of ['other/a', 'absent/a', `${NAMESPACE}/constructor`])
      expect(refusal(present(), { elements: [element] }).code).toBe('verification-failed');
    expect(refusal(present(), { elements: ['portrait'] }).code).toBe('bad-request');
  });

  test('includes the type and the algorithms, also of the device', () => {
    expect(refusal(issue(), { docType: 'eu.europa.ec.eudi.pid.1' }).message).toContain(DOC_TYPE);
    expect(refusal(issue(), { algorithms: ['EdDSA'] }).message).toMatch(/ES256 is not among/);
    const [maced, session] = [present(issue(), { mac: true }), { transcript: encode(TRANSCRIPT), readerKey }];
    expect(refusal(maced, { ...session, algorithms: ['ES256'] }).message).toMatch(
      /HMAC 256\/256 is not among/,
    );
    expect(check(maced, { ...session, algorithms: [-7, 5] }).verified).toBe(true);
  });

  test('can be in the query', async () => {
    const post = (query) =>
      service.post(`/mdoc/verify?${query}`, encode({ message: encode(issue()), ...OPTIONS }), CBOR);
    expect((await post(`docType=${DOC_TYPE}&elements=${AGE}&algorithms=ES256&leeway=60`)).status).toBe(200);
    expect((await post(`elements=${AGE},${NAMESPACE}/portrait`)).problem.detail).toContain('portrait');
  });
});
