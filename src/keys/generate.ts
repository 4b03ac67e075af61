import { checkOptions } from '../core/options/check.js';
import { BYTES_OR_STRING, type Declarations, STRING } from '../core/options/declare.js';
import { requireAlgorithm } from './algorithms/lookup.js';
import { badKey } from './errors.js';
import { checkKey } from './fitness.js';
import { type Key, keyOf } from './key.js';
import { generateOnCurve } from './types/curves.js';

/** What a new key gets beside its algorithm. */
export interface GenerateOptions {
  readonly kid?: string | Uint8Array | undefined;
  /** For EdDSA and ECDH. Default Ed25519 and P-256. */
  readonly curve?: string | undefined;
}

const OPTIONS: Declarations<GenerateOptions> = { kid: BYTES_OR_STRING, curve: STRING };

/** A new private or secret key that is for this algorithm alone. */
export function generateKey(alg: string | number, options: GenerateOptions = {}): Key {
  checkOptions(OPTIONS, options);
  const { kid, curve } = options;
  const algorithm = requireAlgorithm(alg);
  const material = curve === undefined ? algorithm.generateKey() : generateOnCurve(curve);
  const key = keyOf(material, {
    alg: algorithm.id,
    kid: kid === undefined ? undefined : Buffer.from(kid),
  });
  const fit = checkKey(key, algorithm, 'make');
  if (!fit.ok) throw badKey(`Such a key cannot be used with ${algorithm.name}: ${fit.reason}.`);
  return key;
}
