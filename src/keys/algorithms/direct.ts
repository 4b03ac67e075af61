import { createHmac } from 'node:crypto';
import { DERIVING, type Hash, type KeyDistribution, type Named } from './algorithm.js';
import { cbcMac } from './mac.js';
import { secretsOfAnySize, secretsOfSize } from './secret-keys.js';

// A shared secret, used as it is or through HKDF (RFC 9053 section 6.1).

export type HkdfAlgorithm = KeyDistribution &
  ({ readonly family: 'hkdf'; readonly hash: Hash } | { readonly family: 'hkdf-aes' });

export const DIRECT: KeyDistribution & { readonly family: 'direct' } = {
  id: -6,
  name: 'direct',
  jose: 'dir',
  ...secretsOfAnySize(),
  family: 'direct',
  usage: undefined,
  isDirect: true,
  canProtect: false,
};

const DERIVATION = { usage: DERIVING, isDirect: true, canProtect: true };

export function directHkdf(definition: Named & { hash: Hash }): HkdfAlgorithm {
  return { ...definition, ...secretsOfAnySize(), ...DERIVATION, family: 'hkdf' };
}

export function directHkdfAes({ keyBytes, ...named }: Named & { keyBytes: number }): HkdfAlgorithm {
  return { ...named, ...secretsOfSize(keyBytes), ...DERIVATION, family: 'hkdf-aes' };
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
