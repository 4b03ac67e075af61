import { constants, type KeyObject, verify } from 'node:crypto';
import type * as X509 from '@peculiar/asn1-x509';
import { attempt } from '../errors.js';

/** The hash of each strong algorithm. Ed25519, Ed448 and ML-DSA have their own. */
const HASHES = new Map<string, string | null>([
  ['1.2.840.10045.4.3.2', 'sha256'],
  ['1.2.840.10045.4.3.3', 'sha384'],
  ['1.2.840.10045.4.3.4', 'sha512'],
  ['1.2.840.113549.1.1.11', 'sha256'],
  ['1.2.840.113549.1.1.12', 'sha384'],
  ['1.2.840.113549.1.1.13', 'sha512'],
  ['1.3.101.112', null],
  ['1.3.101.113', null],
  ['2.16.840.1.101.3.4.3.17', null],
  ['2.16.840.1.101.3.4.3.18', null],
  ['2.16.840.1.101.3.4.3.19', null],
]);
const RSA_PSS = '1.2.840.113549.1.1.10';
/** The DER of parameters that start with SHA-256, SHA-384 or SHA-512. Without a hash, PSS uses SHA-1. */
const PSS_WITH_SHA2 = /^30..a0..30..060960864801650304020([123])/;
const PSS_HASHES: Readonly<Record<string, string>> = { 1: 'sha256', 2: 'sha384', 3: 'sha512' };

/** Undefined for a weak or unknown algorithm. */
function hashOf({ algorithm, parameters }: X509.AlgorithmIdentifier): string | null | undefined {
  if (algorithm !== RSA_PSS) return HASHES.get(algorithm);
  const digits = Buffer.from(parameters ?? new ArrayBuffer(0)).toString('hex');
  return PSS_HASHES[PSS_WITH_SHA2.exec(digits)?.[1] ?? ''];
}

export function isStrong(algorithm: X509.AlgorithmIdentifier): boolean {
  return hashOf(algorithm) !== undefined;
}

/** Node checks the signatures of certificates, but not those of CRLs. */
export function isStrongSignature(
  algorithm: X509.AlgorithmIdentifier,
  key: KeyObject,
  data: Uint8Array,
  signature: Uint8Array,
): boolean {
  const hash = hashOf(algorithm);
  const padded = algorithm.algorithm === RSA_PSS ? { key, padding: constants.RSA_PKCS1_PSS_PADDING } : key;
  return hash !== undefined && attempt(() => verify(hash, data, padded, signature)) === true;
}
