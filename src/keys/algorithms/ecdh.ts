import { diffieHellman, type KeyObject } from 'node:crypto';
import { attempt } from '../errors.js';
import { failure, OK } from '../result.js';
import { curveNamed, generateOnCurve } from '../types/curves.js';
import { EC } from '../types/ec.js';
import { OKP } from '../types/okp.js';
import { DERIVING, type Hash, type KeyDistribution, type Named } from './algorithm.js';
import type { KeyWrapAlgorithm } from './key-wrap.js';

interface Definition extends Named {
  readonly hash: Hash;
  readonly isStatic: boolean;
  readonly wrap?: KeyWrapAlgorithm;
}

export interface EcdhAlgorithm extends KeyDistribution, Definition {
  readonly family: 'ecdh';
}

/** RFC 9053 sections 6.3 and 6.4. */
export function ecdh(definition: Definition): EcdhAlgorithm {
  return {
    ...definition,
    family: 'ecdh',
    usage: DERIVING,
    allowsEmptyOperations: true,
    isDirect: definition.wrap === undefined,
    canProtect: true,
    keyTypes: [EC, OKP],
    checkMaterial: ({ curve }) =>
      curveNamed(curve)?.agrees ? OK : failure('it is not on a curve for key agreement'),
    generateKey: () => generateOnCurve('P-256'),
  };
}

export function agree(privateKey: KeyObject, publicKey: KeyObject): Uint8Array | undefined {
  return attempt(() => diffieHellman({ privateKey, publicKey }));
}
