import { createECDH } from 'node:crypto';
import { expect, test } from 'vitest';
import { verify } from '../../src/envelope/mdoc/index.js';
import { describeVectors, readVector } from '../support/vectors.js';
import { errorOf, NAMESPACE } from './support.js';

/** The reader's ephemeral key in ISO/IEC 18013-5 section D.5.1. */
function readerKey() {
  const ecdh = createECDH('prime256v1');
  ecdh.setPrivateKey('de3b4b9e5f72dd9b58406ae3091434da48a6f9fd010d88fcb0958e2cebec947c', 'hex');
  const [x, y] = [1, 33].map((at) => ecdh.getPublicKey().toString('base64url', at, at + 32));
  return { kty: 'EC', crv: 'P-256', x, y, d: ecdh.getPrivateKey('base64url') };
}

describeVectors('mdoc', ['mdoc'], () => {
  const standard = () => ({
    anchors: [readVector('mdoc/signer.der')],
    now: Date.parse('2020-11-01') / 1000,
    transcript: readVector('mdoc/session-transcript.cbor'),
    readerKey: readerKey(),
  });
  const animo = () => ({ keys: readVector('mdoc/animo-signer.pem'), now: Date.parse('2026-01-12') / 1000 });

  test("the standard's example verifies, with its MAC", () => {
    expect(verify(readVector('mdoc/device-response.cbor'), standard()).documents).toMatchObject([
      { device: 'verified', claims: { [NAMESPACE]: { family_name: 'Doe', document_number: '123456789' } } },
    ]);
  });

  test("Animo's response verifies", () => {
    expect(verify(readVector('mdoc/animo-response.cbor'), animo()).documents).toMatchObject([
      { device: 'not-checked', claims: { 'eu.europa.ec.eudi.pid.1': { given_name: 'Erika' } } },
    ]);
  });

  test.each([
    ['device-response', standard, 'Doe', 'family_name'],
    ['device-response', standard, '2021-10-01T13', "issuer's signature"],
    ['animo-response', animo, 'Erika', 'given_name'],
  ])('a forgery of %s fails (%#)', (name, options, text, named) => {
    const message = readVector(`mdoc/${name}.cbor`);
    message[message.indexOf(text) + 2] ^= 1;
    expect(errorOf(() => verify(message, options()))).toMatchObject({
      code: 'verification-failed',
      message: expect.stringContaining(named),
    });
  });
});
