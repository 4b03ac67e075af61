import { sign, verify } from 'node:crypto';
import { DER } from '@noble/curves/abstract/der.js';
import { attempt } from '../errors.js';
import { failure, success } from '../result.js';
import { checkCurve, type CurveName, curveNamed, generateOnCurve } from '../types/curves.js';
import { EC } from '../types/ec.js';
import { requireCurve } from '../types/key-type.js';
import { type Hash, type Named, SIGNING } from './algorithm.js';
import type { SignatureAlgorithm } from './signature.js';

/** RFC 9053 section 2.1. It signs on the first of its curves, and verifies on all. */
export function ecdsa({
  hash,
  curves,
  ...named
}: Named & { hash: Hash; curves: readonly CurveName[] }): SignatureAlgorithm {
  const { name: signingCurve, size } = requireCurve(curveNamed(curves[0]));
  return {
    ...named,
    family: 'ecdsa',
    usage: SIGNING,
    keyTypes: [EC],
    checkMaterial: (key, direction) => checkCurve(key, direction === 'make' ? [signingCurve] : curves),
    generateKey: () => generateOnCurve(signingCurve),
    isUsualFor: ({ curve }) => curve === signingCurve,
    sign: (key, data) => sign(hash, data, { key, dsaEncoding: 'ieee-p1363' }),
    verify: (key, data, signature) => verify(hash, data, { key, dsaEncoding: 'ieee-p1363' }, signature),
    // Most key services give DER. COSE wants the two numbers side by side.
    importSignature(signature) {
      const numbers = attempt(() => DER.toSig(signature));
      const digits =
        numbers &&
        [numbers.r, numbers.s].map((number) => number.toString(16).padStart(2 * size, '0')).join('');
      if (digits?.length === 4 * size) return success(Buffer.from(digits, 'hex'));
      if (signature.length === 2 * size) return success(signature);
      return failure(`A signature of ${named.name} has ${2 * size} bytes, or is DER.`);
    },
  };
}
