import { createCipheriv, createHmac, timingSafeEqual } from 'node:crypto';
import { AUTHENTICATING, type BaseAlgorithm, type Hash, type Named } from './algorithm.js';
import { MIN_SECRET_BYTES, secretsOfAnySize, secretsOfSize } from './secret-keys.js';

const BLOCK_BYTES = 16;

interface Definition extends Named {
  readonly keyBytes: number;
  readonly tagBytes: number;
}

export interface MacAlgorithm extends BaseAlgorithm, Definition {
  /** Set if a key need not have exactly `keyBytes`. */
  readonly minKeyBytes?: number;
  /** The tag before it is truncated. */
  digest(key: Uint8Array, data: Uint8Array): Uint8Array;
}

/** RFC 9053 section 3.1. */
export function hmac({ hash, ...definition }: Definition & { hash: Hash }): MacAlgorithm {
  return {
    ...definition,
    ...secretsOfAnySize(definition.keyBytes),
    family: 'hmac',
    usage: AUTHENTICATING,
    minKeyBytes: MIN_SECRET_BYTES,
    digest: (key, data) => createHmac(hash, key).update(data).digest(),
  };
}

/** RFC 9053 section 3.2. */
export function aesCbcMac(definition: Definition): MacAlgorithm {
  return {
    ...definition,
    ...secretsOfSize(definition.keyBytes),
    family: 'cbc-mac',
    usage: AUTHENTICATING,
    digest: cbcMac,
  };
}

export function cbcMac(key: Uint8Array, data: Uint8Array): Buffer {
  const cipher = createCipheriv(`aes-${8 * key.length}-cbc`, key, Buffer.alloc(BLOCK_BYTES)).setAutoPadding(
    false,
  );
  const padding = Buffer.alloc(-data.length & (BLOCK_BYTES - 1));
  return cipher.update(Buffer.concat([data, padding])).subarray(-BLOCK_BYTES);
}

export function makeMac(algorithm: MacAlgorithm, key: Uint8Array, data: Uint8Array): Uint8Array {
  return algorithm.digest(key, data).subarray(0, algorithm.tagBytes);
}

export function isMac(algorithm: MacAlgorithm, key: Uint8Array, data: Uint8Array, tag: Uint8Array): boolean {
  return tag.length === algorithm.tagBytes && timingSafeEqual(makeMac(algorithm, key, data), tag);
}
