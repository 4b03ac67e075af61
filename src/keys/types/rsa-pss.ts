import { createPrivateKey, createPublicKey, type KeyObject } from 'node:crypto';
import { createRequire } from 'node:module';
import type * as Asn1js from 'asn1js';
import type { Hash } from '../algorithms/algorithm.js';

// RSA keys that are restricted to PSS, and perhaps to its parameters (RFC 4055 section 3).

const HASH_BYTES = { sha1: 20, sha256: 32, sha384: 48, sha512: 64 };

export function isPssKey(material: KeyObject): boolean {
  return material.asymmetricKeyType === 'rsa-pss';
}

/** COSE masks with the signature's own hash, and uses a salt as long as that (RFC 8230 section 2). */
export function fitsPssKey(hash: Hash, { asymmetricKeyDetails }: KeyObject): boolean {
  const { hashAlgorithm = hash, mgf1HashAlgorithm = hash, saltLength = 0 } = asymmetricKeyDetails ?? {};
  return hashAlgorithm === hash && mgf1HashAlgorithm === hash && saltLength <= HASH_BYTES[hash];
}

/** The same numbers as an ordinary RSA key, because Node does not export those of a PSS key. */
export function withoutPssRestriction(material: KeyObject): KeyObject {
  const { fromBER, Sequence } = createRequire(import.meta.url)('asn1js') as typeof Asn1js;
  const isPublic = material.type === 'public';
  const { result } = fromBER(material.export({ format: 'der', type: isPublic ? 'spki' : 'pkcs8' }));
  if (!(result instanceof Sequence)) throw new TypeError('An exported key is not a sequence.');
  const inner = result.valueBlock.value[isPublic ? 1 : 2] as Asn1js.BitString | Asn1js.OctetString;
  const input = { key: Buffer.from(inner.valueBlock.valueHexView), format: 'der', type: 'pkcs1' } as const;
  return isPublic ? createPublicKey(input) : createPrivateKey(input);
}
