import { createHash, createHmac, diffieHellman, hkdfSync, sign } from 'node:crypto';
import { exportKey, importKey } from '../../src/envelope/cose/index.js';
import { Cbor } from '../../src/index.js';
import { certified, looseKey } from '../cose/support.js';

// An issuer and a wallet, written from the standard with node:crypto.

export const DOC_TYPE = 'org.iso.18013.5.1.mDL';
export const NAMESPACE = 'org.iso.18013.5.1';
export const NOW = Date.parse('2030-06-01') / 1000;
export const root = certified('root', undefined, { ca: true });
export const signer = certified('signer', root);
export const readerKey = looseKey('ES256');
const deviceKey = looseKey('ES256');

export const encode = (value) => Buffer.from(Cbor.from(value).encode());
export const embed = (value) => Cbor.bytes(encode(value)).withTags(24);
export const date = (day) => Cbor.text(`${day}T00:00:00Z`).withTags(0);
export const TRANSCRIPT = [null, null, ['OpenID4VPHandover', new Uint8Array(32)]];
const EMPTY = new Uint8Array();
const material = (key) => importKey(key).material;

export const item = (digestID, elementIdentifier, elementValue) =>
  embed({ digestID, random: new Uint8Array(16), elementIdentifier, elementValue });
export const ITEMS = [item(0, 'age_over_18', true), item(1, 'document_number', 'A1')];

function sign1(key, headers, payload) {
  const protectedBytes = encode(new Map([[1, -7], ...headers]));
  const data = encode(['Signature1', protectedBytes, EMPTY, payload]);
  return [protectedBytes, sign('sha256', data, { key: material(key), dsaEncoding: 'ieee-p1363' })];
}

export function issue({
  items = ITEMS,
  hash = 'sha256',
  by = signer,
  protectedHeaders = [],
  unprotectedHeaders = [[33, by.der]],
  keyAuthorizations = undefined,
  wrap = embed,
  ...members
} = {}) {
  const digests = items.map((each, id) => [id, createHash(hash).update(encode(each)).digest()]);
  const payload = encode(
    wrap({
      version: '1.0',
      digestAlgorithm: hash.replace('sha', 'SHA-'),
      valueDigests: { [NAMESPACE]: new Map(digests), other: new Map([[0, new Uint8Array(32)]]) },
      deviceKeyInfo: {
        deviceKey: Cbor.decode(exportKey(deviceKey, 'cose-key', { publicOnly: true })),
        ...(keyAuthorizations && { keyAuthorizations }),
      },
      docType: DOC_TYPE,
      validityInfo: {
        signed: date('2030-02-01'),
        validFrom: date('2030-03-01'),
        validUntil: date('2030-09-01'),
      },
      ...members,
    }),
  );
  const [protectedBytes, signature] = sign1(by.key, protectedHeaders, payload);
  return {
    nameSpaces: { [NAMESPACE]: items },
    issuerAuth: [protectedBytes, new Map(unprotectedHeaders), payload, signature],
  };
}

export function present(issuerSigned = issue(), { elements = {}, mac = false, key = deviceKey } = {}) {
  const nameSpaces = embed(elements);
  const payload = encode(embed(['DeviceAuthentication', TRANSCRIPT, DOC_TYPE, nameSpaces]));
  const [protectedBytes, seal] = mac ? mac0(key, payload, mac === 'short') : sign1(key, [], payload);
  const deviceAuth = { [mac ? 'deviceMac' : 'deviceSignature']: [protectedBytes, {}, null, seal] };
  return { docType: DOC_TYPE, issuerSigned, deviceSigned: { nameSpaces, deviceAuth } };
}

function mac0(key, payload, isShort) {
  const secret = diffieHellman({
    privateKey: material(key),
    publicKey: material(exportKey(readerKey, 'jwk', { publicOnly: true })),
  });
  const salt = createHash('sha256')
    .update(encode(embed(TRANSCRIPT)))
    .digest();
  const macKey = Buffer.from(hkdfSync('sha256', secret, salt, 'EMacKey', 32));
  const protectedBytes = encode(new Map([[1, isShort ? 4 : 5]]));
  return [
    protectedBytes,
    createHmac('sha256', macKey)
      .update(encode(['MAC0', protectedBytes, EMPTY, payload]))
      .digest()
      .subarray(0, isShort ? 8 : 32),
  ];
}

export const respond = (...documents) => ({ version: '1.0', documents, status: 0 });

export function errorOf(run) {
  try {
    run();
  } catch (error) {
    return error;
  }
  throw new Error('It was accepted.');
}
