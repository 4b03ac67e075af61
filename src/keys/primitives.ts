import {
  type CipherCCMTypes,
  constants,
  createCipheriv,
  createDecipheriv,
  createHmac,
  diffieHellman,
  type KeyObject,
  privateDecrypt,
  publicEncrypt,
  sign,
  type SignKeyObjectInput,
  timingSafeEqual,
  verify,
} from 'node:crypto';
import { TagwireError } from '../core/errors.js';
import type {
  ContentAlgorithm,
  Hash,
  KeyWrapAlgorithm,
  MacAlgorithm,
  SignatureAlgorithm,
} from './algorithms/table.js';
import { badKey } from './key.js';

// Calls into node:crypto, by algorithm. What opens something gives undefined or false for every kind of failure.

const BLOCK_BYTES = 16;
const KEY_WRAP_IV = Buffer.alloc(8, 0xa6);

export function attempt<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

function signing(algorithm: SignatureAlgorithm, key: KeyObject): [Hash | null, SignKeyObjectInput] {
  if (algorithm.family === 'eddsa') return [null, { key }];
  if (algorithm.family !== 'pss') return [algorithm.hash, { key, dsaEncoding: 'ieee-p1363' }];
  return [
    algorithm.hash,
    { key, padding: constants.RSA_PKCS1_PSS_PADDING, saltLength: constants.RSA_PSS_SALTLEN_DIGEST },
  ];
}

export function makeSignature(algorithm: SignatureAlgorithm, key: KeyObject, data: Uint8Array): Uint8Array {
  const [hash, input] = signing(algorithm, key);
  return orBadKey(attempt(() => sign(hash, data, input)));
}

export function isSignature(
  algorithm: SignatureAlgorithm,
  key: KeyObject,
  data: Uint8Array,
  signature: Uint8Array,
): boolean {
  const [hash, input] = signing(algorithm, key);
  return attempt(() => verify(hash, data, input, signature)) === true;
}

export function orBadKey<Result>(result: Result | undefined): Result {
  if (result === undefined) throw badKey('The key cannot be used: its numbers are not valid.');
  return result;
}

function cbcMac(key: Uint8Array, data: Uint8Array): Buffer {
  const cipher = createCipheriv(`aes-${8 * key.length}-cbc`, key, Buffer.alloc(BLOCK_BYTES)).setAutoPadding(
    false,
  );
  const padding = Buffer.alloc(-data.length & (BLOCK_BYTES - 1));
  return cipher.update(Buffer.concat([data, padding])).subarray(-BLOCK_BYTES);
}

export function makeMac(algorithm: MacAlgorithm, key: Uint8Array, data: Uint8Array): Uint8Array {
  const full =
    algorithm.family === 'hmac' ? createHmac(algorithm.hash, key).update(data).digest() : cbcMac(key, data);
  return full.subarray(0, algorithm.tagBytes);
}

export function isMac(algorithm: MacAlgorithm, key: Uint8Array, data: Uint8Array, tag: Uint8Array): boolean {
  return tag.length === algorithm.tagBytes && timingSafeEqual(makeMac(algorithm, key, data), tag);
}

/** OpenSSL takes an empty array without memory behind it as no call at all, and CCM then makes no tag. */
const backed = (bytes: Uint8Array): Uint8Array =>
  bytes.length > 0 ? bytes : new Uint8Array(new ArrayBuffer(1), 0, 0);

export function seal(
  algorithm: ContentAlgorithm,
  key: Uint8Array,
  iv: Uint8Array,
  aad: Uint8Array,
  plaintext: Uint8Array,
): Uint8Array {
  const { cipher: name, name: title, ivBytes, tagBytes } = algorithm;
  if (name.endsWith('ccm') && plaintext.length >= 256 ** (15 - ivBytes))
    throw new TagwireError('out-of-range', `${title} takes fewer than ${256 ** (15 - ivBytes)} bytes.`);
  const cipher = createCipheriv(name as CipherCCMTypes, key, iv, { authTagLength: tagBytes });
  cipher.setAAD(aad, { plaintextLength: plaintext.length });
  return Buffer.concat([cipher.update(backed(plaintext)), cipher.final(), cipher.getAuthTag()]);
}

export function unseal(
  algorithm: ContentAlgorithm,
  key: Uint8Array,
  iv: Uint8Array,
  aad: Uint8Array,
  sealed: Uint8Array,
): Uint8Array | undefined {
  const length = sealed.length - algorithm.tagBytes;
  if (length < 0) return undefined;
  return attempt(() => {
    const decipher = createDecipheriv(algorithm.cipher as CipherCCMTypes, key, iv, {
      authTagLength: algorithm.tagBytes,
    });
    decipher.setAuthTag(sealed.subarray(length)).setAAD(aad, { plaintextLength: length });
    const plaintext = decipher.update(backed(sealed.subarray(0, length)));
    decipher.final();
    return new Uint8Array(plaintext);
  });
}

export function wrapKey({ keyBytes }: KeyWrapAlgorithm, wrapping: Uint8Array, key: Uint8Array): Uint8Array {
  const cipher = createCipheriv(`id-aes${8 * keyBytes}-wrap`, wrapping, KEY_WRAP_IV);
  return Buffer.concat([cipher.update(key), cipher.final()]);
}

export function unwrapKey(
  { keyBytes }: KeyWrapAlgorithm,
  wrapping: Uint8Array,
  wrapped: Uint8Array,
): Uint8Array | undefined {
  return attempt(() => {
    const decipher = createDecipheriv(`id-aes${8 * keyBytes}-wrap`, wrapping, KEY_WRAP_IV);
    return Buffer.concat([decipher.update(wrapped), decipher.final()]);
  });
}

export function transportKey(oaepHash: Hash, key: KeyObject, secret: Uint8Array): Uint8Array {
  return orBadKey(attempt(() => publicEncrypt({ key, oaepHash }, secret)));
}

export function receiveKey(oaepHash: Hash, key: KeyObject, ciphertext: Uint8Array): Uint8Array | undefined {
  return attempt(() => privateDecrypt({ key, oaepHash }, ciphertext));
}

export function agree(privateKey: KeyObject, publicKey: KeyObject): Uint8Array | undefined {
  return attempt(() => diffieHellman({ privateKey, publicKey }));
}

/** The expand step of RFC 5869. Node's own takes only HMAC, and at most 1,024 bytes of context. */
function expand(prf: (data: Uint8Array) => Buffer, context: Uint8Array, length: number): Uint8Array {
  const blocks: Buffer[] = [];
  for (let made = 0; made < length; made += blocks.at(-1)!.length)
    blocks.push(prf(Buffer.concat([...blocks.slice(-1), context, Buffer.of(blocks.length + 1)])));
  return Buffer.concat(blocks).subarray(0, length);
}

export function hkdf(
  hash: Hash,
  secret: Uint8Array,
  salt: Uint8Array,
  context: Uint8Array,
  length: number,
): Uint8Array {
  const extracted = createHmac(hash, salt).update(secret).digest();
  return expand((data) => createHmac(hash, extracted).update(data).digest(), context, length);
}

/** RFC 9053 section 5.1: with AES there is no extract step. */
export function hkdfAes(secret: Uint8Array, context: Uint8Array, length: number): Uint8Array {
  return expand((data) => cbcMac(secret, data), context, length);
}
