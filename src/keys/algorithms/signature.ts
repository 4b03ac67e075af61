import type { KeyObject } from 'node:crypto';
import { attempt, orBadKey } from '../errors.js';
import type { Key } from '../key.js';
import { type Failure, failure, type Result } from '../result.js';
import type { BaseAlgorithm, Named } from './algorithm.js';

export interface SignatureAlgorithm extends BaseAlgorithm {
  /** This and `verify` may throw. Call them through `makeSignature` and `isSignature`. */
  sign(key: KeyObject, data: Uint8Array): Uint8Array;
  verify(key: KeyObject, data: Uint8Array, signature: Uint8Array): boolean;
  /** Whether it is the usual algorithm for a key that names none. */
  isUsualFor(key: Key): boolean;
  /** A signature from a key service, as COSE wants it. The reason for a failure is a whole sentence. */
  importSignature(signature: Uint8Array): Result<Uint8Array>;
  /** Whether the key has parameters of its own that allow this algorithm. */
  matchesParameters?(material: KeyObject): boolean;
}

export function makeSignature(algorithm: SignatureAlgorithm, key: KeyObject, data: Uint8Array): Uint8Array {
  return orBadKey(attempt(() => algorithm.sign(key, data)));
}

export function isSignature(
  algorithm: SignatureAlgorithm,
  key: KeyObject,
  data: Uint8Array,
  signature: Uint8Array,
): boolean {
  return attempt(() => algorithm.verify(key, data, signature)) === true;
}

export function wrongSignatureLength({ name }: Named, { length }: Uint8Array): Failure {
  return failure(`${length} bytes are not a signature of ${name}.`);
}
