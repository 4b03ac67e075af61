import { type CipherCCMTypes, createCipheriv, createDecipheriv } from 'node:crypto';
import { TagwireError } from '../../core/errors.js';
import { attempt } from '../errors.js';
import { type BaseAlgorithm, ENCRYPTING, type Named } from './algorithm.js';
import { secretsOfSize } from './secret-keys.js';

interface Definition extends Named {
  readonly cipher: string;
  readonly keyBytes: number;
  readonly ivBytes: number;
  readonly tagBytes: number;
}

export interface ContentAlgorithm extends BaseAlgorithm, Definition {}

/** RFC 9053 section 4. */
export function aead(definition: Definition): ContentAlgorithm {
  return { ...definition, ...secretsOfSize(definition.keyBytes), family: 'aead', usage: ENCRYPTING };
}

export function gcm(id: number, bits: number): ContentAlgorithm {
  return aead({
    id,
    name: `A${bits}GCM`,
    cipher: `aes-${bits}-gcm`,
    keyBytes: bits / 8,
    ivBytes: 12,
    tagBytes: 16,
  });
}

export function ccm(id: number, lengthBits: number, tagBits: number, bits: number): ContentAlgorithm {
  return aead({
    id,
    name: `AES-CCM-${lengthBits}-${tagBits}-${bits}`,
    cipher: `aes-${bits}-ccm`,
    keyBytes: bits / 8,
    ivBytes: 15 - lengthBits / 8,
    tagBytes: tagBits / 8,
  });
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
