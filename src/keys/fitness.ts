import { type Algorithm, algorithmById } from './algorithms/table.js';
import { looksLikeHex } from './formats/parameters.js';
import type { Key, KeyOperation } from './key.js';
import { curveNamed } from './types/curves.js';
import { fitsPssKey, isPssKey } from './types/rsa-pss.js';

/** To make is to sign, MAC, encrypt or wrap. To open is the reverse. */
export type Direction = 'make' | 'open';

/** A key, with what Tagwire notes on it for its own use. */
export interface RestrictedKey extends Key {
  readonly enforcesUse?: boolean;
  /** A keyring opens with such a key, whose public half still serves. */
  readonly hasMismatchedHalves?: boolean;
}

const MIN_RSA_BITS = 2048;
const MIN_SECRET_BITS = 128;

type Operations = Readonly<Record<Direction, readonly KeyOperation[]>>;
const SIGNING: Operations = { make: ['sign'], open: ['verify'] };
const AUTHENTICATING: Operations = { make: ['macCreate'], open: ['macVerify'] };
const ENCRYPTING: Operations = { make: ['encrypt', 'wrapKey'], open: ['decrypt', 'unwrapKey'] };
const DERIVING: Operations = { make: ['deriveKey', 'deriveBits'], open: ['deriveKey', 'deriveBits'] };

const OPERATIONS: Readonly<Record<Algorithm['family'], Operations | undefined>> = {
  ecdsa: SIGNING,
  eddsa: SIGNING,
  pss: SIGNING,
  pkcs1: SIGNING,
  hmac: AUTHENTICATING,
  'cbc-mac': AUTHENTICATING,
  aead: ENCRYPTING,
  'key-wrap': ENCRYPTING,
  oaep: ENCRYPTING,
  hkdf: DERIVING,
  'hkdf-aes': DERIVING,
  ecdh: DERIVING,
  // The key is judged by the algorithm that it is passed to.
  direct: undefined,
};

export function withUseEnforced(key: Key): RestrictedKey {
  return { ...key, enforcesUse: true };
}

/** Why a key must not be used with an algorithm, or undefined if it may. */
export function unfitness(
  key: RestrictedKey,
  algorithm: Algorithm,
  direction: Direction,
): string | undefined {
  const needsPrivateHalf = (OPERATIONS[algorithm.family] === SIGNING) === (direction === 'make');
  const lack =
    key.material.type === 'public'
      ? 'it is only a public key'
      : key.hasMismatchedHalves && 'its public and private parts do not belong together';
  if (needsPrivateHalf && lack && whyNotOfKind(key, algorithm, direction) === undefined) return lack;
  return unfitnessOfHalf(key, algorithm, direction);
}

/** Any bytes make a secret, so hex in place of base64url shows only when the secret fails. */
export function hexRemark({ material }: Key): string {
  return material.type === 'secret' && looksLikeHex(material.export())
    ? ', and its k seems to be hex in place of base64url'
    : '';
}

/** The same, whether or not the private half is at hand. */
export function unfitnessOfHalf(key: Key, algorithm: Algorithm, direction: Direction): string | undefined {
  return whyNotOfKind(key, algorithm, direction) ?? whyNotAllowed(key, algorithm, direction);
}

function whyNotOfKind(key: Key, algorithm: Algorithm, direction: Direction): string | undefined {
  const { type, curve, bits, material } = key;
  switch (algorithm.family) {
    case 'ecdsa':
    case 'eddsa': {
      const curves =
        algorithm.family === 'ecdsa' && direction === 'make'
          ? algorithm.curves.slice(0, 1)
          : algorithm.curves;
      return curves.some((each) => each === curve) ? undefined : `it is not on ${curves.join(' or ')}`;
    }
    case 'ecdh':
      return curveNamed(curve)?.agrees ? undefined : 'it is not on a curve for key agreement';
    case 'pss':
    case 'pkcs1':
    case 'oaep':
      if (type !== 'RSA') return 'it is not an RSA key';
      if (isPssKey(material) && !fitsPssKey(algorithm, material))
        return algorithm.family === 'pss' ? 'its RSA-PSS parameters are others' : 'it is only for RSA-PSS';
      return bits >= MIN_RSA_BITS ? undefined : `it has fewer than ${MIN_RSA_BITS} bits`;
    default:
      if (type !== 'oct') return 'it is not a secret key';
      if (algorithm.family !== 'hmac' && 'keyBytes' in algorithm)
        return bits === 8 * algorithm.keyBytes
          ? undefined
          : `it does not have ${8 * algorithm.keyBytes} bits${hexRemark(key)}`;
      return bits >= MIN_SECRET_BITS ? undefined : `it has fewer than ${MIN_SECRET_BITS} bits`;
  }
}

function whyNotAllowed(
  { alg, operations, material, use, enforcesUse }: RestrictedKey,
  algorithm: Algorithm,
  direction: Direction,
): string | undefined {
  const needed = OPERATIONS[algorithm.family];
  if (needed === undefined) return undefined;
  const isDirect =
    algorithmById(alg)?.family === 'direct' && ['hmac', 'cbc-mac', 'aead'].includes(algorithm.family);
  if (alg !== undefined && alg !== algorithm.id && !isDirect) return 'its alg is another';
  const neededUse = needed === SIGNING || needed === AUTHENTICATING ? 'sig' : 'enc';
  if (enforcesUse && use !== undefined && use !== neededUse) return `its use is not ${neededUse}`;
  // RFC 9053 gives a public key for agreement no operations.
  if (algorithm.family === 'ecdh' && material.type === 'public' && operations?.length === 0) return undefined;
  if (operations === undefined || needed[direction].some((each) => operations.includes(each)))
    return undefined;
  return `its key_ops lack ${needed[direction].join(' or ')}`;
}
