import { sign as signWith } from 'node:crypto';
import { Cbor, type FormatName, transcode } from 'tagwire';
import * as cose from 'tagwire/cose';
import * as gordian from 'tagwire/gordian';

export const INPUT_FORMATS: readonly FormatName[] = [
  'cbor',
  'cbor-seq',
  'json',
  'ndjson',
  'hex',
  'base64',
  'base64url',
  'diag',
  'annotated',
  'typed-json',
];

const LOOSE = { maxDepth: 2 ** 20, maxIntegerBytes: 2 ** 20, maxItems: 2 ** 25 };

export function inFormat(cbor: Uint8Array, to: FormatName): Buffer {
  return Buffer.from(transcode(cbor, { from: 'cbor', to, limits: LOOSE }).bytes);
}

/** For each route, with its options, a request in CBOR that succeeds. */
export function validRequests(): [url: string, cbor: Uint8Array][] {
  const signer = cose.exportKey(cose.generateKey('EdDSA'), 'jwk');
  const secret = { kty: 'oct', k: 'A'.repeat(43) };
  const payload = Buffer.from('Hello');
  const keys = [signer];
  const message = cose.sign(payload, { keys });
  const signature = signWith(null, cose.prepare(payload, { keys }), {
    key: { ...signer } as never,
    format: 'jwk',
  });
  const part = gordian.assertion('knows', 'Bob');
  const alice = gordian.withAssertions('Alice', [part]);
  const envelope = gordian.encode(alice);
  const targets = [part.digest];
  const requests: Record<string, unknown> = {
    '/transcode?to=hex': [1],
    '/validate?': [1],
    '/inspect?': [1],
    '/envelope/wrap?tags=1000': [1],
    '/envelope/unwrap?': [1],
    '/cose/sign?': { payload, keys },
    '/cose/mac?': { payload, keys: [secret] },
    '/cose/encrypt?': { payload, keys: [secret] },
    '/cose/verify?': { message, keys },
    '/cose/decrypt?': { message: cose.encrypt(payload, { keys: secret }), keys: [secret] },
    '/cose/inspect?': { message },
    '/cose/prepare?': { payload, keys },
    '/cose/assemble?': { payload, keys, signature },
    '/cose/countersign?': { message, keys },
    '/cwt/issue?': { claims: { sub: 'a' }, keys },
    '/cwt/verify?': { message: cose.issueToken({ sub: 'a' }, { keys }), keys },
    '/keys/convert?': { key: signer, format: 'cose-key' },
    '/gordian/build?': { leaf: 'Alice' },
    '/gordian/inspect?': { envelope },
    '/gordian/elide?': { envelope, remove: targets },
    '/gordian/restore?': { envelope: gordian.encode(gordian.elide(alice, targets)), parts: [envelope] },
    '/gordian/prove?': { envelope, targets },
    '/gordian/confirm?': { envelope, root: alice.digest, targets },
    '/gordian/compress?': { envelope },
    '/gordian/decompress?': { envelope: gordian.encode(gordian.compress(alice)) },
    '/gordian/encrypt?': { envelope, keys: [secret] },
    '/gordian/decrypt?': { envelope: gordian.encode(gordian.encrypt(alice, secret)), keys: [secret] },
    '/gordian/sign?': { envelope, keys },
    '/gordian/verify?': { envelope: gordian.encode(gordian.sign(alice, keys)), keys },
  };
  return Object.entries(requests).map(([url, request]) => [url, Cbor.from(request).encode()]);
}
