import { TagwireError } from '../../core/errors.js';
import { unknownChoiceBesideKeys } from '../redact.js';
import type { CurveName } from '../types/curves.js';

export type Hash = 'sha1' | 'sha256' | 'sha384' | 'sha512';

interface Named {
  readonly id: number;
  /** As in the IANA COSE Algorithms registry. */
  readonly name: string;
  /** Its name in a JWK, where that differs. */
  readonly jose?: string;
}

export type SignatureAlgorithm = Named &
  (
    | { readonly family: 'ecdsa'; readonly hash: Hash; readonly curves: readonly CurveName[] }
    | { readonly family: 'eddsa'; readonly curves: readonly CurveName[] }
    | { readonly family: 'pss' | 'pkcs1'; readonly hash: Hash }
  );

export type MacAlgorithm = Named & { readonly keyBytes: number; readonly tagBytes: number } & (
    { readonly family: 'hmac'; readonly hash: Hash } | { readonly family: 'cbc-mac' }
  );

export interface ContentAlgorithm extends Named {
  readonly family: 'aead';
  readonly cipher: string;
  readonly keyBytes: number;
  readonly ivBytes: number;
  readonly tagBytes: number;
}

export interface KeyWrapAlgorithm extends Named {
  readonly family: 'key-wrap';
  readonly keyBytes: number;
}

export type RecipientAlgorithm =
  | KeyWrapAlgorithm
  | (Named &
      (
        | { readonly family: 'direct' }
        | { readonly family: 'hkdf' | 'oaep'; readonly hash: Hash }
        | { readonly family: 'hkdf-aes'; readonly keyBytes: number }
        | {
            readonly family: 'ecdh';
            readonly hash: Hash;
            readonly isStatic: boolean;
            readonly wrap?: KeyWrapAlgorithm;
          }
      ));

export interface AlgorithmsByUse {
  signature: SignatureAlgorithm;
  mac: MacAlgorithm;
  content: ContentAlgorithm;
  recipient: RecipientAlgorithm;
}

export type Use = keyof AlgorithmsByUse;
export type Algorithm = AlgorithmsByUse[Use];

const A128KW: KeyWrapAlgorithm = { id: -3, name: 'A128KW', family: 'key-wrap', keyBytes: 16 };
const A192KW: KeyWrapAlgorithm = { id: -4, name: 'A192KW', family: 'key-wrap', keyBytes: 24 };
const A256KW: KeyWrapAlgorithm = { id: -5, name: 'A256KW', family: 'key-wrap', keyBytes: 32 };

function gcm(id: number, bits: number): ContentAlgorithm {
  return {
    id,
    name: `A${bits}GCM`,
    family: 'aead',
    cipher: `aes-${bits}-gcm`,
    keyBytes: bits / 8,
    ivBytes: 12,
    tagBytes: 16,
  };
}

function ccm(id: number, lengthBits: number, tagBits: number, bits: number): ContentAlgorithm {
  const sizes = { keyBytes: bits / 8, ivBytes: 15 - lengthBits / 8, tagBytes: tagBits / 8 };
  return {
    id,
    name: `AES-CCM-${lengthBits}-${tagBits}-${bits}`,
    family: 'aead',
    cipher: `aes-${bits}-ccm`,
    ...sizes,
  };
}

/** The first that fits a key is its default. Of an ECDSA algorithm's curves, only the first is used for signing. */
// prettier-ignore
export const ALGORITHMS: { readonly [Each in Use]: readonly AlgorithmsByUse[Each][] } = {
  signature: [
    { id: -7, name: 'ES256', family: 'ecdsa', hash: 'sha256', curves: ['P-256', 'P-384', 'P-521'] },
    { id: -35, name: 'ES384', family: 'ecdsa', hash: 'sha384', curves: ['P-384', 'P-256', 'P-521'] },
    { id: -36, name: 'ES512', family: 'ecdsa', hash: 'sha512', curves: ['P-521', 'P-256', 'P-384'] },
    { id: -47, name: 'ES256K', family: 'ecdsa', hash: 'sha256', curves: ['secp256k1'] },
    { id: -9, name: 'ESP256', family: 'ecdsa', hash: 'sha256', curves: ['P-256'] },
    { id: -51, name: 'ESP384', family: 'ecdsa', hash: 'sha384', curves: ['P-384'] },
    { id: -52, name: 'ESP512', family: 'ecdsa', hash: 'sha512', curves: ['P-521'] },
    { id: -8, name: 'EdDSA', family: 'eddsa', curves: ['Ed25519', 'Ed448'] },
    { id: -19, name: 'Ed25519', family: 'eddsa', curves: ['Ed25519'] },
    { id: -53, name: 'Ed448', family: 'eddsa', curves: ['Ed448'] },
    { id: -37, name: 'PS256', family: 'pss', hash: 'sha256' },
    { id: -38, name: 'PS384', family: 'pss', hash: 'sha384' },
    { id: -39, name: 'PS512', family: 'pss', hash: 'sha512' },
    { id: -257, name: 'RS256', family: 'pkcs1', hash: 'sha256' },
    { id: -258, name: 'RS384', family: 'pkcs1', hash: 'sha384' },
    { id: -259, name: 'RS512', family: 'pkcs1', hash: 'sha512' },
  ],
  mac: [
    { id: 5, name: 'HMAC 256/256', jose: 'HS256', family: 'hmac', hash: 'sha256', keyBytes: 32, tagBytes: 32 },
    { id: 4, name: 'HMAC 256/64', family: 'hmac', hash: 'sha256', keyBytes: 32, tagBytes: 8 },
    { id: 6, name: 'HMAC 384/384', jose: 'HS384', family: 'hmac', hash: 'sha384', keyBytes: 48, tagBytes: 48 },
    { id: 7, name: 'HMAC 512/512', jose: 'HS512', family: 'hmac', hash: 'sha512', keyBytes: 64, tagBytes: 64 },
    { id: 14, name: 'AES-MAC 128/64', family: 'cbc-mac', keyBytes: 16, tagBytes: 8 },
    { id: 15, name: 'AES-MAC 256/64', family: 'cbc-mac', keyBytes: 32, tagBytes: 8 },
    { id: 25, name: 'AES-MAC 128/128', family: 'cbc-mac', keyBytes: 16, tagBytes: 16 },
    { id: 26, name: 'AES-MAC 256/128', family: 'cbc-mac', keyBytes: 32, tagBytes: 16 },
  ],
  content: [
    gcm(3, 256), gcm(2, 192), gcm(1, 128),
    ccm(10, 16, 64, 128), ccm(11, 16, 64, 256), ccm(12, 64, 64, 128), ccm(13, 64, 64, 256),
    ccm(30, 16, 128, 128), ccm(31, 16, 128, 256), ccm(32, 64, 128, 128), ccm(33, 64, 128, 256),
    { id: 24, name: 'ChaCha20/Poly1305', family: 'aead', cipher: 'chacha20-poly1305', keyBytes: 32, ivBytes: 12, tagBytes: 16 },
  ],
  recipient: [
    { id: -6, name: 'direct', jose: 'dir', family: 'direct' },
    { id: -10, name: 'direct+HKDF-SHA-256', family: 'hkdf', hash: 'sha256' },
    { id: -11, name: 'direct+HKDF-SHA-512', family: 'hkdf', hash: 'sha512' },
    { id: -12, name: 'direct+HKDF-AES-128', family: 'hkdf-aes', keyBytes: 16 },
    { id: -13, name: 'direct+HKDF-AES-256', family: 'hkdf-aes', keyBytes: 32 },
    A128KW, A192KW, A256KW,
    { id: -41, name: 'RSAES-OAEP w/ SHA-256', jose: 'RSA-OAEP-256', family: 'oaep', hash: 'sha256' },
    { id: -42, name: 'RSAES-OAEP w/ SHA-512', jose: 'RSA-OAEP-512', family: 'oaep', hash: 'sha512' },
    { id: -40, name: 'RSAES-OAEP w/ RFC 8017 default parameters', jose: 'RSA-OAEP', family: 'oaep', hash: 'sha1' },
    { id: -25, name: 'ECDH-ES + HKDF-256', jose: 'ECDH-ES', family: 'ecdh', hash: 'sha256', isStatic: false },
    { id: -26, name: 'ECDH-ES + HKDF-512', family: 'ecdh', hash: 'sha512', isStatic: false },
    { id: -31, name: 'ECDH-ES + A256KW', jose: 'ECDH-ES+A256KW', family: 'ecdh', hash: 'sha256', isStatic: false, wrap: A256KW },
    { id: -30, name: 'ECDH-ES + A192KW', jose: 'ECDH-ES+A192KW', family: 'ecdh', hash: 'sha256', isStatic: false, wrap: A192KW },
    { id: -29, name: 'ECDH-ES + A128KW', jose: 'ECDH-ES+A128KW', family: 'ecdh', hash: 'sha256', isStatic: false, wrap: A128KW },
    { id: -27, name: 'ECDH-SS + HKDF-256', family: 'ecdh', hash: 'sha256', isStatic: true },
    { id: -28, name: 'ECDH-SS + HKDF-512', family: 'ecdh', hash: 'sha512', isStatic: true },
    { id: -34, name: 'ECDH-SS + A256KW', family: 'ecdh', hash: 'sha256', isStatic: true, wrap: A256KW },
    { id: -33, name: 'ECDH-SS + A192KW', family: 'ecdh', hash: 'sha256', isStatic: true, wrap: A192KW },
    { id: -32, name: 'ECDH-SS + A128KW', family: 'ecdh', hash: 'sha256', isStatic: true, wrap: A128KW },
  ],
};

const ALL: readonly Algorithm[] = Object.values(ALGORITHMS).flat();
const BY_ID = new Map<unknown, Algorithm>(ALL.map((algorithm) => [algorithm.id, algorithm]));

/** Case, spaces and punctuation do not count, so that a name needs no escaping in a URL. */
const fold = (name: string): string => name.toLowerCase().replace(/[^a-z\d]/g, '');
const BY_NAME = new Map(
  ALL.flatMap((each) => [each.name, each.jose ?? each.name].map((name) => [fold(name), each] as const)),
);

export function algorithmById(id: unknown): Algorithm | undefined {
  return BY_ID.get(id);
}

export function findAlgorithm(given: string | number): Algorithm | undefined {
  return typeof given === 'number' || /^-?\d+$/.test(given)
    ? BY_ID.get(Number(given))
    : BY_NAME.get(fold(given));
}

/** Algorithms that Tagwire lacks, and that a key may name in both JOSE and COSE (RFC 8812, RFC 9459). */
const UNSUPPORTED_IDS = new Map([
  ['RS1', -65535],
  ['A128CTR', -65534],
  ['A192CTR', -65533],
  ['A256CTR', -65532],
  ['A128CBC', -65531],
  ['A192CBC', -65530],
  ['A256CBC', -65529],
]);

/** A JWK's `alg` as COSE has it. */
export function coseAlgorithmOf(name: string): number | string {
  return (
    findAlgorithm(name)?.id ?? UNSUPPORTED_IDS.get(name) ?? (/^-?\d{1,15}$/.test(name) ? Number(name) : name)
  );
}

/** A COSE_Key's `alg` as a JWK has it. */
export function joseAlgorithmOf(id: number | string): string {
  const algorithm = algorithmById(id);
  return (
    algorithm?.jose ??
    algorithm?.name ??
    [...UNSUPPORTED_IDS].find(([, each]) => each === id)?.[0] ??
    String(id)
  );
}

export function isFor<Wanted extends Use>(
  use: Wanted,
  algorithm: Algorithm | undefined,
): algorithm is AlgorithmsByUse[Wanted] {
  return (ALGORITHMS[use] as readonly unknown[]).includes(algorithm);
}

/** The algorithm that a caller names. */
export function requireAlgorithm(given: string | number): Algorithm {
  const algorithm = findAlgorithm(given);
  if (algorithm !== undefined) return algorithm;
  throw unknownChoiceBesideKeys(
    'an algorithm',
    String(given),
    ALL.map(({ name, jose }) => jose ?? name),
  );
}

export function requireAlgorithmFor<Wanted extends Use>(
  use: Wanted,
  given: string | number,
): AlgorithmsByUse[Wanted] {
  const algorithm = requireAlgorithm(given);
  const { name } = algorithm;
  if (isFor(use, algorithm)) return algorithm;
  throw new TagwireError('bad-request', `${name} is not a ${use} algorithm.`);
}
