import { expect, test } from 'vitest';
import { decrypt, encrypt, leaf, sign, verify } from '../../src/envelope/gordian/index.js';
import { looseKey } from '../cose/support.js';
import { failure } from '../support/codec.js';

const envelope = leaf('Hello');
const [signer, secret] = [looseKey('EdDSA'), looseKey('ChaCha20/Poly1305')];

test.each([
  ['sign', signer, 'sig', 'bad-key', (key, options) => sign(envelope, key, options)],
  [
    'verify',
    signer,
    'sig',
    'verification-failed',
    (key, options) => verify(sign(envelope, signer), key, options),
  ],
  ['encrypt', secret, 'enc', 'bad-key', (key, options) => encrypt(envelope, key, undefined, {}, options)],
  [
    'decrypt',
    secret,
    'enc',
    'verification-failed',
    (key, options) => decrypt(encrypt(envelope, secret), key, {}, options),
  ],
])("%s enforces a JWK's use on request", (_name, key, use, code, call) => {
  const misused = { ...key, use: use === 'sig' ? 'enc' : 'sig' };
  expect(() => call(misused, {})).not.toThrow();
  expect(() => call({ ...key, use }, { enforceUse: true })).not.toThrow();
  expect(failure(() => call(misused, { enforceUse: true })).code).toBe(code);
});
