import { createCipheriv, createDecipheriv } from 'node:crypto';
import { attempt } from '../errors.js';
import { ENCRYPTING, type KeyDistribution, type Named } from './algorithm.js';
import { secretsOfSize } from './secret-keys.js';

const KEY_WRAP_IV = Buffer.alloc(8, 0xa6);

export interface KeyWrapAlgorithm extends KeyDistribution {
  readonly family: 'key-wrap';
  readonly keyBytes: number;
}

/** RFC 9053 section 6.2. */
export function aesKeyWrap(definition: Named & { keyBytes: number }): KeyWrapAlgorithm {
  return {
    ...definition,
    ...secretsOfSize(definition.keyBytes),
    family: 'key-wrap',
    usage: ENCRYPTING,
    isDirect: false,
    canProtect: false,
  };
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
