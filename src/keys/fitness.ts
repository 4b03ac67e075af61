import { type Direction, SIGNING } from './algorithms/algorithm.js';
import { DIRECT } from './algorithms/direct.js';
import { isFor } from './algorithms/lookup.js';
import type { Algorithm } from './algorithms/table.js';
import type { Key } from './key.js';
import { failure, OK, type Result } from './result.js';

/** A key, with what Tagwire notes on it for its own use. */
export interface RestrictedKey extends Key {
  readonly enforcesUse?: boolean;
  /** A keyring opens with such a key, whose public half still serves. */
  readonly hasMismatchedHalves?: boolean;
}

export function withUseEnforced(key: Key): RestrictedKey {
  return { ...key, enforcesUse: true };
}

/** Whether a key may be used with an algorithm. */
export function checkKey(key: RestrictedKey, algorithm: Algorithm, direction: Direction): Result {
  const needsPrivateHalf = (algorithm.usage === SIGNING) === (direction === 'make');
  const lack =
    key.material.type === 'public'
      ? 'it is only a public key'
      : key.hasMismatchedHalves && 'its public and private parts do not belong together';
  if (needsPrivateHalf && lack && algorithm.checkMaterial(key, direction).ok) return failure(lack);
  return checkEitherHalf(key, algorithm, direction);
}

/** The same, whether or not the private half is at hand. */
export function checkEitherHalf(key: Key, algorithm: Algorithm, direction: Direction): Result {
  const result = algorithm.checkMaterial(key, direction);
  return result.ok ? checkMetadata(key, algorithm, direction) : result;
}

function checkMetadata(
  { alg, operations, material, use, enforcesUse }: RestrictedKey,
  algorithm: Algorithm,
  direction: Direction,
): Result {
  const { usage } = algorithm;
  if (usage === undefined) return OK;
  const isDirect = alg === DIRECT.id && (isFor('mac', algorithm) || isFor('content', algorithm));
  if (alg !== undefined && alg !== algorithm.id && !isDirect) return failure('its alg is another');
  if (enforcesUse && use !== undefined && use !== usage.use) return failure(`its use is not ${usage.use}`);
  if (algorithm.allowsEmptyOperations && material.type === 'public' && operations?.length === 0) return OK;
  if (operations === undefined || usage[direction].some((each) => operations.includes(each))) return OK;
  return failure(`its key_ops lack ${usage[direction].join(' or ')}`);
}
