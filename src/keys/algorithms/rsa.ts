import {
  constants,
  generateKeyPairSync,
  type KeyObject,
  privateDecrypt,
  publicEncrypt,
  sign,
  type SigningOptions,
  verify,
} from 'node:crypto';
import { attempt, orBadKey } from '../errors.js';
import { failure, OK, success } from '../result.js';
import { AS_DER, fromPair } from '../types/key-type.js';
import { fitsPssKey, isPssKey } from '../types/rsa-pss.js';
import { RSA } from '../types/rsa.js';
import {
  ENCRYPTING,
  type Hash,
  type KeyDistribution,
  type KeyRequirements,
  type Named,
  SIGNING,
} from './algorithm.js';
import { type SignatureAlgorithm, wrongSignatureLength } from './signature.js';

// RSASSA-PSS and RSAES-OAEP (RFC 8230), and RSASSA-PKCS1-v1_5 (RFC 8812).

const MIN_BITS = 2048;
const GENERATED_BITS = 3072;
const PSS_PADDING = {
  padding: constants.RSA_PKCS1_PSS_PADDING,
  saltLength: constants.RSA_PSS_SALTLEN_DIGEST,
};

type Definition = Named & { readonly hash: Hash };

export interface OaepAlgorithm extends KeyDistribution {
  readonly family: 'oaep';
  readonly hash: Hash;
}

/** `pssHash` is set if the algorithm can use a key that is restricted to PSS. */
function rsaKeys(pssHash?: Hash): KeyRequirements {
  return {
    keyTypes: [RSA],
    checkMaterial({ type, material, bits }) {
      if (type !== 'RSA') return failure('it is not an RSA key');
      if (isPssKey(material)) {
        if (pssHash === undefined) return failure('it is only for RSA-PSS');
        if (!fitsPssKey(pssHash, material)) return failure('its RSA-PSS parameters are others');
      }
      return bits >= MIN_BITS ? OK : failure(`it has fewer than ${MIN_BITS} bits`);
    },
    generateKey: () => fromPair(generateKeyPairSync('rsa', { modulusLength: GENERATED_BITS, ...AS_DER })),
  };
}

function rsaSignature(
  { hash, ...named }: Definition,
  padding: SigningOptions,
): Omit<SignatureAlgorithm, 'family' | keyof KeyRequirements> {
  return {
    ...named,
    usage: SIGNING,
    isUsualFor: ({ type }) => type === 'RSA',
    sign: (key, data) => sign(hash, data, { key, ...padding }),
    verify: (key, data, signature) => verify(hash, data, { key, ...padding }, signature),
    importSignature: (signature) =>
      8 * signature.length >= MIN_BITS ? success(signature) : wrongSignatureLength(named, signature),
  };
}

export function rsaPss(definition: Definition): SignatureAlgorithm {
  return {
    ...rsaSignature(definition, PSS_PADDING),
    ...rsaKeys(definition.hash),
    family: 'pss',
    matchesParameters: (material) => isPssKey(material) && fitsPssKey(definition.hash, material),
  };
}

export function rsaPkcs1(definition: Definition): SignatureAlgorithm {
  return { ...rsaSignature(definition, {}), ...rsaKeys(), family: 'pkcs1' };
}

export function rsaOaep(definition: Definition): OaepAlgorithm {
  return {
    ...definition,
    ...rsaKeys(),
    family: 'oaep',
    usage: ENCRYPTING,
    isDirect: false,
    canProtect: false,
  };
}

export function transportKey(oaepHash: Hash, key: KeyObject, secret: Uint8Array): Uint8Array {
  return orBadKey(attempt(() => publicEncrypt({ key, oaepHash }, secret)));
}

export function receiveKey(oaepHash: Hash, key: KeyObject, ciphertext: Uint8Array): Uint8Array | undefined {
  return attempt(() => privateDecrypt({ key, oaepHash }, ciphertext));
}
