import { createPrivateKey, createPublicKey, KeyObject } from 'node:crypto';
import { expect, test } from 'vitest';
import { runWithin, WorkInterrupted } from '../../src/core/work-limits.js';
import { decrypt, encrypt, exportKey, generateKey, sign, verify } from '../../src/envelope/cose/index.js';
import { Cbor } from '../../src/index.js';
import { changed, looseKey, PAYLOAD } from '../cose/support.js';
import { failure } from '../support/codec.js';
import { JSON_TYPE, useService } from '../support/service.js';

const service = useService();
const EC = looseKey('ES256');
const ML_DSA = generateKey('ML-DSA-44');
const convert = (query, key = EC) =>
  service.post(`/keys/convert?${query}`, JSON.stringify({ key }), JSON_TYPE);

test('/keys/convert writes DER as bytes or as text', async () => {
  const key = createPrivateKey({ key: EC, format: 'jwk' });
  const { body, headers } = await convert('format=der');
  expect(body).toEqual(key.export({ format: 'der', type: 'pkcs8' }));
  expect(headers['content-type']).toBe('application/octet-stream');
  expect((await convert('format=der&publicOnly=true&to=hex')).text).toBe(
    createPublicKey(key).export({ format: 'der', type: 'spki' }).toString('hex'),
  );
});

test.each(['jwk-thumbprint', 'cose-key-thumbprint'])('/keys/convert writes a %s as text', async (format) => {
  const key = exportKey(ML_DSA, 'jwk');
  const uri = exportKey(key, `${format}-uri`);
  const { text, headers } = await convert(`format=${format}`, key);
  expect([text, headers['content-type']]).toEqual([
    uri.split(':').at(-1),
    expect.stringContaining('text/plain'),
  ]);
  expect((await convert(`format=${format}-uri`, key)).text).toBe(uri);
});

test('require=keys takes a classical and an ML-DSA key together', () => {
  const keys = [EC, ML_DSA];
  for (const signers of [keys, keys.toReversed()])
    expect(verify(sign(PAYLOAD, { keys: signers }), { keys, require: 'keys' }).payload).toEqual(PAYLOAD);
  for (const signer of keys)
    expect(
      failure(() => verify(sign(PAYLOAD, { keys: signer }), { keys, require: 'keys' })).message,
    ).toContain('has not signed');
});

test.each([true, false])('an ML-DSA key is refused as an ephemeral key (public: %s)', (publicOnly) => {
  const ephemeral = Cbor.map([[-1, Cbor.decode(exportKey(ML_DSA, 'cose-key', { publicOnly }))]]);
  const message = changed(encrypt(PAYLOAD, { keys: EC }), 3, ({ items: [recipient] }) => [
    recipient.items.with(1, ephemeral),
  ]);
  expect(failure(() => decrypt(message, { keys: EC })).code).toBe('verification-failed');
});

// Only a Node that lacks ML-DSA uses the library.
if (!(ML_DSA.material instanceof KeyObject))
  test('ML-DSA in JavaScript never runs under a time limit', () => {
    expect(runWithin(1e6, () => sign(PAYLOAD, { keys: ML_DSA }))).toBeInstanceOf(WorkInterrupted);
  });
