import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import {
  countersign,
  inspect,
  issueToken,
  sign,
  verify,
  verifyToken,
} from '../../src/envelope/cose/index.js';
import { Cbor, transcode } from '../../src/index.js';
import { JSON_TYPE, useService } from '../support/service.js';
import { describeVectors, listVectors, readVector } from '../support/vectors.js';
import { looseKey, PAYLOAD, publicOf } from './support.js';

const service = useService();
const key = looseKey('ES256');
const keys = publicOf(key);
const message = sign(PAYLOAD, { keys: key });
const withCode = (code) => expect.objectContaining({ code });
const base64 = (bytes) => Buffer.from(bytes).toString('base64url');
const qrText = (bytes) => Buffer.from(transcode(bytes, { from: 'cbor', to: 'hc1' }).bytes).toString();
const post = (url, request) => service.post(url, JSON.stringify(request), JSON_TYPE);

test('the text of a QR code is a message, as a string, as bytes, as a member and as a body', async () => {
  const text = qrText(issueToken({ iss: 'XX' }, { keys: key }));
  for (const saved of [text, `\ufeff${text}\r\n`]) {
    for (const token of [saved, Buffer.from(saved)])
      expect(verifyToken(token, { keys }).claims).toEqual({ iss: 'XX' });
    expect(JSON.parse((await post('/cwt/verify', { message: saved, keys })).text).claims).toEqual({
      iss: 'XX',
    });
    for (const type of ['text/plain', 'application/octet-stream'])
      expect((await service.post('/cose/inspect', saved, { 'content-type': type })).status).toBe(200);
  }
  const forged = await post('/cwt/verify', { message: text, keys: publicOf(looseKey('ES256')) });
  expect(forged.problem.code).toBe('verification-failed');
});

test.each([
  ['an item', Cbor.decode(message)],
  ['bytes', message],
  ['embedded CBOR', Cbor.bytes(message).withTags(24)],
  ['base64', base64(message)],
  ['hex', Buffer.from(message).toString('hex')],
  ['the text of a QR code', qrText(message)],
])('at finds a message that is %s', async (_, held) => {
  const outer = Cbor.from({ list: [0, held] }).encode();
  expect(verify(outer, { keys, at: '/list/1' }).payload).toEqual(PAYLOAD);
  expect((await post('/cose/verify', { message: base64(outer), keys, at: '/list/1' })).status).toBe(200);
  expect((await post('/cose/verify?at=/list/1', { message: base64(outer), keys })).status).toBe(200);
  expect(JSON.parse((await service.post('/cose/inspect?at=/list/1', outer)).text).payload).toBe(
    base64(PAYLOAD),
  );
});

test('a pointer that leads to no message is an error', () => {
  const outer = Cbor.from([message, 1, new Uint8Array()]).encode();
  expect(() => inspect(outer, { at: '/3' })).toThrow(withCode('no-such-path'));
  expect(() => inspect(outer, { at: '/1' })).toThrow(withCode('invalid-envelope'));
  expect(() => inspect(outer, { at: '/2' })).toThrow(withCode('truncated'));
  expect(() => inspect(outer, { at: '0' })).toThrow(withCode('bad-request'));
  expect(() => verify(outer, { keys, at: '/0', payloadAt: '/1' })).toThrow(withCode('no-such-path'));
  expect(() => verify(outer, { keys, at: '/0', payloadAt: '/2' })).toThrow(withCode('verification-failed'));
  expect(() => verify(outer, { keys, payloadAt: '/2', payload: PAYLOAD })).toThrow(withCode('bad-request'));
});

test('countersign gives the message alone', async () => {
  const outer = Cbor.from([sign(PAYLOAD, { keys: key, detached: true }), PAYLOAD]).encode();
  const { body } = await post('/cose/countersign?at=/0&payloadAt=/1', { message: base64(outer), keys: key });
  for (const result of [body, countersign(outer, { keys: key, at: '/0', payloadAt: '/1' })])
    expect(verify(result, { keys, payload: PAYLOAD, countersigned: 'all' }).verified).toBe(true);
});

describeVectors('SUIT', ['cddl-protocols/suit'], () => {
  // The public key of the examples in draft-ietf-suit-manifest.
  const author = `-----BEGIN PUBLIC KEY-----
MFkwEwYHKoZIzj0CAQYIKoZIzj0DAQcDQgAEhJaBGq4LqqvSYVcYnuzaJr6qi/Eb
bz/m4rVlnIXbwK07HypLbAmBMcCjbazR14vTgdzfsJwFLbM5kdtzOLSolg==
-----END PUBLIC KEY-----`;
  const options = { keys: author, at: '/2/1', payloadAt: '/2/0' };

  test.each(listVectors('cddl-protocols/suit', '.cborhex'))(
    '%s verifies, but not with another digest',
    (path) => {
      const envelope = Buffer.from(transcode(readVector(path), { from: 'hex', to: 'cbor' }).bytes);
      const digest = Cbor.decode(verify(envelope, options).payload).at(1).value;
      const manifest = transcode(envelope, { from: 'cbor', to: 'cbor', at: '/3' }).bytes;
      // Two examples of the older draft sign a digest that is not that of their manifest.
      if (!/manifest12_example[24]/.test(path))
        expect(createHash('sha256').update(manifest).digest('base64url')).toBe(base64(digest));
      envelope[envelope.indexOf(digest)] ^= 1;
      expect(() => verify(envelope, options)).toThrow(withCode('verification-failed'));
    },
  );
});

test('damaged QR text in a request gets no hint about base64url', async () => {
  const { problem } = await service.post('/cwt/verify', JSON.stringify({ message: 'HC1:6BF' }), JSON_TYPE);
  expect(problem).toMatchObject({ code: 'syntax', hint: 'The place is within message.' });
});
