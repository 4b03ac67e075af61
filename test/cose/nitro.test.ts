import { expect, test } from 'vitest';
import { sign, verify } from '../../src/envelope/cose/index.js';
import { Cbor } from '../../src/index.js';
import { failure } from '../support/codec.js';
import { JSON_TYPE, useService } from '../support/service.js';
import { describeVectors, readVector } from '../support/vectors.js';
import { certified, PAYLOAD } from './support.js';

const root = certified('root', undefined, { ca: true });
const enclave = certified('enclave', root);
const now = 1_900_000_000;
const [ZERO, IMAGE] = [0, 0xab].map((byte) => Buffer.alloc(48, byte));
const NONCE = Uint8Array.of(1, 2);
const service = useService();

function attestation(members = {}) {
  const document = {
    module_id: 'i-1',
    digest: 'SHA384',
    timestamp: 1000 * (now - 30),
    pcrs: new Map([
      [0, IMAGE],
      [1, IMAGE],
      [8, ZERO],
    ]),
    certificate: enclave.der,
    cabundle: [root.der],
    nonce: NONCE,
    ...members,
  };
  return sign(Cbor.from(document).encode(), { keys: enclave.key, tags: [] });
}
const check = (nitro, members?) => verify(attestation(members), { anchors: root.der, now, nitro });

test('the report says what was not checked', () => {
  expect(check(undefined)).toMatchObject({
    notChecked: ['certificate-revocation', 'nitro-measurements', 'nitro-nonce', 'nitro-age'],
    nitro: { debug: false },
  });
  const all = {
    pcrs: { 0: IMAGE.toString('hex').toUpperCase(), 8: ZERO.toString('hex') },
    nonce: NONCE,
    maxAge: 30,
  };
  expect(check(all).notChecked).toEqual(['certificate-revocation']);
});

test.each([
  [{ pcrs: { 1: ZERO.toString('hex') } }, {}, /^PCR1 is abab/],
  [{ pcrs: new Map([[1, 'ab']]) }, {}, /^PCR1 is/],
  [{ pcrs: { 2: ZERO.toString('hex') } }, {}, /no PCR2/],
  [{ nonce: Uint8Array.of(1) }, {}, /another nonce/],
  [{ nonce: new Uint8Array() }, { nonce: null }, /no nonce/],
  [
    { maxAge: 29 },
    {},
    /older than 29 seconds: it was made at 2030-03-17T17:46:10Z, and the time is 2030-03-17T17:46:40Z/,
  ],
  [{ maxAge: 600 }, { timestamp: 1000 * (now + 61) }, /from the future/],
])('%j is not met', (nitro, members, expected) =>
  expect(failure(() => check(nitro, members))).toMatchObject({
    code: 'verification-failed',
    message: expect.stringMatching(expected),
  }),
);

test('a debug enclave is flagged, and under nitro refused unless it is allowed', () => {
  const members = {
    pcrs: new Map([
      [0, ZERO],
      [1, ZERO],
      [4, IMAGE],
    ]),
  };
  expect(check(undefined, members).nitro).toEqual({ debug: true });
  expect(() => check({}, members)).toThrow(/debug mode/);
  expect(check({ allowDebug: true }, members).nitro).toEqual({ debug: true });
});

test('another message, and a wrong expectation, are refused', () => {
  expect(() => verify(sign(PAYLOAD, { keys: enclave.key }), { keys: enclave.der, nitro: {} })).toThrow(
    /not a Nitro/,
  );
  for (const nitro of [{ pcrs: { PCR0: 'ab' } }, { pcrs: { 0: 'xy' } }, { maxage: 1 }])
    expect(failure(() => check(nitro)).code).toBe('bad-request');
});

describeVectors('a real attestation', ['nitro'], () => {
  test('is checked by a member or by an option', async () => {
    const [message, anchor] = ['attestation.cose', 'root.der'].map((name) => readVector(`nitro/${name}`));
    const pcrs = Cbor.decode(Cbor.decode(message).at(2).value).get('pcrs');
    const nitro = { pcrs: { 0: Buffer.from(pcrs.get(0).value).toString('hex') }, maxAge: 5 };
    const post = (query, members) => {
      const request = {
        message: message.toString('base64url'),
        anchors: [anchor.toString('base64url')],
        now: 1_736_179_625,
      };
      return service.post(
        `/cose/verify?${new URLSearchParams(query)}`,
        JSON.stringify({ ...request, ...members }),
        JSON_TYPE,
      );
    };
    expect(JSON.parse((await post({}, { nitro })).text).notChecked).toEqual([
      'certificate-revocation',
      'nitro-nonce',
    ]);
    expect((await post({ nitro: JSON.stringify(nitro) }, { now: 1_736_179_700 })).problem.detail).toMatch(
      /older than 5/,
    );
  });
});
