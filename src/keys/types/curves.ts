import { generateKeyPairSync, getCurves, type KeyObject } from 'node:crypto';
import { unknownChoice } from '../../core/options/choices.js';
import { UnsupportedKeyError } from '../errors.js';
import type { Key } from '../key.js';
import { failure, OK, type Result } from '../result.js';
import { AS_DER, fromPair } from './key-type.js';

export type CurveName =
  | 'P-256'
  | 'P-384'
  | 'P-521'
  | 'secp256k1'
  | 'X25519'
  | 'X448'
  | 'Ed25519'
  | 'Ed448'
  | 'brainpoolP256r1'
  | 'brainpoolP320r1'
  | 'brainpoolP384r1'
  | 'brainpoolP512r1';

export interface Curve {
  readonly name: CurveName;
  /** In the IANA COSE Elliptic Curves registry. */
  readonly id: number;
  readonly type: 'EC' | 'OKP';
  /** OpenSSL's name. */
  readonly native: string;
  /** The bytes of a coordinate. */
  readonly size: number;
  /** The last arc of the object identifier of an OKP curve (RFC 8410) or a brainpool curve (RFC 5639). */
  readonly arc?: number;
  readonly agrees: boolean;
  /** Another name that JWKs use, for a curve that JOSE has not registered. */
  readonly alias?: string;
}

// prettier-ignore
export const CURVES: readonly Curve[] = [
  { name: 'P-256', id: 1, type: 'EC', native: 'prime256v1', size: 32, agrees: true },
  { name: 'P-384', id: 2, type: 'EC', native: 'secp384r1', size: 48, agrees: true },
  { name: 'P-521', id: 3, type: 'EC', native: 'secp521r1', size: 66, agrees: true },
  { name: 'X25519', id: 4, type: 'OKP', native: 'x25519', size: 32, arc: 110, agrees: true },
  { name: 'X448', id: 5, type: 'OKP', native: 'x448', size: 56, arc: 111, agrees: true },
  { name: 'Ed25519', id: 6, type: 'OKP', native: 'ed25519', size: 32, arc: 112, agrees: false },
  { name: 'Ed448', id: 7, type: 'OKP', native: 'ed448', size: 57, arc: 113, agrees: false },
  { name: 'secp256k1', id: 8, type: 'EC', native: 'secp256k1', size: 32, agrees: false },
  { name: 'brainpoolP256r1', id: 256, type: 'EC', native: 'brainpoolP256r1', size: 32, arc: 7, agrees: true, alias: 'BP-256' },
  { name: 'brainpoolP320r1', id: 257, type: 'EC', native: 'brainpoolP320r1', size: 40, arc: 9, agrees: true, alias: 'BP-320' },
  { name: 'brainpoolP384r1', id: 258, type: 'EC', native: 'brainpoolP384r1', size: 48, arc: 11, agrees: true, alias: 'BP-384' },
  { name: 'brainpoolP512r1', id: 259, type: 'EC', native: 'brainpoolP512r1', size: 64, arc: 13, agrees: true, alias: 'BP-512' },
];

export function curveNamed(name: unknown): Curve | undefined {
  return CURVES.find((curve) => curve.name === name || (name !== undefined && curve.alias === name));
}

let nativeCurves: readonly string[] | undefined;

/** Some builds of Node, such as those for FIPS, leave curves out. */
export function requireNativeCurve({ type, native }: Curve): void {
  if (type === 'EC' && !(nativeCurves ??= getCurves()).includes(native))
    throw new UnsupportedKeyError('curve, which this build of Node lacks,');
}

export function curveOf({ asymmetricKeyType, asymmetricKeyDetails }: KeyObject): Curve | undefined {
  const name = asymmetricKeyDetails?.namedCurve ?? asymmetricKeyType;
  return CURVES.find(({ native }) => native === name);
}

export function generateOnCurve(name: string | undefined): KeyObject {
  const curve = curveNamed(name);
  if (curve === undefined)
    throw unknownChoice(
      'a curve',
      String(name),
      CURVES.map((each) => each.name),
    );
  requireNativeCurve(curve);
  const { type, native } = curve;
  return fromPair(
    type === 'EC'
      ? generateKeyPairSync('ec', { namedCurve: native, ...AS_DER })
      : generateKeyPairSync(native as 'x25519', AS_DER),
  );
}

export function checkCurve({ curve }: Key, allowed: readonly CurveName[]): Result {
  return allowed.some((each) => each === curve) ? OK : failure(`it is not on ${allowed.join(' or ')}`);
}
