import { sign, verify } from 'node:crypto';
import { success } from '../result.js';
import { checkCurve, type CurveName, curveNamed, generateOnCurve } from '../types/curves.js';
import { OKP } from '../types/okp.js';
import { type Named, SIGNING } from './algorithm.js';
import { type SignatureAlgorithm, wrongSignatureLength } from './signature.js';

/** RFC 9053 section 2.2. */
export function eddsa({ curves, ...named }: Named & { curves: readonly CurveName[] }): SignatureAlgorithm {
  return {
    ...named,
    family: 'eddsa',
    usage: SIGNING,
    keyTypes: [OKP],
    checkMaterial: (key) => checkCurve(key, curves),
    generateKey: () => generateOnCurve(curves[0]),
    isUsualFor: (key) => checkCurve(key, curves).ok,
    sign: (key, data) => sign(null, data, { key }),
    verify: (key, data, signature) => verify(null, data, { key }, signature),
    importSignature: (signature) =>
      curves.some((name) => curveNamed(name)?.size === signature.length / 2)
        ? success(signature)
        : wrongSignatureLength(named, signature),
  };
}
