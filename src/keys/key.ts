import { createPublicKey, KeyObject } from 'node:crypto';
import { isBytes } from '../core/realms.js';
import { impliedAlgorithm, KEY_TYPES, keyTypeNamed } from './algorithms/lookup.js';
import { badKey, UnsupportedKeyError } from './errors.js';
import { isPortable } from './ml-dsa/portable-key.js';
import { type CurveName, curveOf } from './types/curves.js';

/** In the order of their numbers in COSE, from 1. */
export const KEY_OPERATIONS = [
  'sign',
  'verify',
  'encrypt',
  'decrypt',
  'wrapKey',
  'unwrapKey',
  'deriveKey',
  'deriveBits',
  'macCreate',
  'macVerify',
] as const;

export type KeyOperation = (typeof KEY_OPERATIONS)[number];

export interface KeyMetadata {
  readonly kid?: Uint8Array | undefined;
  /** The one algorithm that it is for: a COSE identifier, or the name of one that Tagwire lacks. */
  readonly alg?: number | string | undefined;
  /** All that it may do, if that is restricted. */
  readonly operations?: readonly string[] | undefined;
  readonly baseIv?: Uint8Array | undefined;
  /** A JWK's `use`. It is enforced only with the option `enforceUse`. */
  readonly use?: string | undefined;
  /** The DER of the certificate that it came in or with. Beside `anchors`, that must chain to one. */
  readonly certificate?: Uint8Array | undefined;
  /** The DER of the certificates that came with it, in any order. */
  readonly chain?: readonly Uint8Array[] | undefined;
  /** Whether its certificate may be that of an authority over others in its file. Such a key only verifies. */
  readonly mayBeAuthority?: boolean | undefined;
}

/** An imported key. It is plain data, so it can go to another thread. */
export interface Key extends KeyMetadata {
  readonly type: 'EC' | 'OKP' | 'RSA' | 'AKP' | 'oct';
  readonly curve: CurveName | undefined;
  /** The size of an RSA modulus or of a secret. */
  readonly bits: number;
  /** Public, private or secret. Where Node lacks ML-DSA, such a key has a stand-in, which `node:crypto` does not take. */
  readonly material: KeyObject;
}

export function isMaterial(value: unknown): value is KeyObject {
  return value instanceof KeyObject || isPortable(value);
}

export function isKey(value: unknown): value is Key {
  return typeof value === 'object' && value !== null && isMaterial((value as Partial<Key>).material);
}

export function keyOf(material: KeyObject, metadata: KeyMetadata = {}): Key {
  const type = KEY_TYPES.find((each) => each.matches(material));
  if (type === undefined) throw new UnsupportedKeyError('type or curve');
  type.validate?.(material);
  const bits = material.asymmetricKeyDetails?.modulusLength ?? 8 * (material.symmetricKeySize ?? 0);
  // Imported keys are cached, and so shared between callers.
  Object.freeze(metadata.operations);
  const alg = metadata.alg ?? impliedAlgorithm(material)?.id;
  return Object.freeze({
    ...metadata,
    ...(alg !== undefined && { alg }),
    type: type.name,
    curve: curveOf(material)?.name,
    bits,
    material,
  });
}

export function isSensitive({ material }: Key): boolean {
  return material.type !== 'public';
}

/** Leaves out the keys that may be only the chain of the others, unless there are no others. */
export function withoutAuthorities(keys: readonly Key[]): readonly Key[] {
  const others = keys.filter(({ mayBeAuthority }) => mayBeAuthority !== true);
  return others.length > 0 ? others : keys;
}

/** The same keys with bytes of their own, because bytes cannot be frozen. What they shared stays shared among them. */
export function copyKeys(keys: readonly Key[]): readonly Key[] {
  const copies = new Map<unknown, unknown>();
  const copy = (value: unknown): unknown => {
    if (!isBytes(value) && !Array.isArray(value)) return value;
    if (!copies.has(value))
      copies.set(value, Array.isArray(value) ? Object.freeze(value.map(copy)) : Buffer.from(value));
    return copies.get(value);
  };
  return Object.freeze(
    keys.map((key) =>
      Object.freeze({
        ...key,
        ...Object.fromEntries(Object.entries(key).map(([name, value]) => [name, copy(value)])),
      }),
    ),
  );
}

/** The DER of all certificates that came with the keys. The keys of one file share their chain. */
export function certificatesOf(keys: readonly Key[]): Uint8Array[] {
  const chains = new Set(keys.map(({ chain }) => chain));
  return [...new Set([...keys.map(({ certificate }) => certificate), ...[...chains].flat()])].filter(
    (each) => each !== undefined,
  );
}

const PUBLIC_OPERATIONS = new Map([
  ['sign', 'verify'],
  ['decrypt', 'encrypt'],
  ['unwrapKey', 'wrapKey'],
]);

/** The public half, which may do what corresponds to the private half's operations. */
export function publicKeyOf(key: Key): Key {
  if (key.type === 'oct') throw badKey('A secret key has no public part.');
  if (!isSensitive(key)) return key;
  // A public key for agreement has no operations (RFC 9053 section 6.3.1).
  const operations = key.operations?.every((each) => each === 'deriveKey' || each === 'deriveBits')
    ? []
    : key.operations && [...new Set(key.operations.map((each) => PUBLIC_OPERATIONS.get(each) ?? each))];
  return keyOf(keyTypeNamed(key.type).publicHalfOf?.(key.material) ?? createPublicKey(key.material), {
    ...key,
    operations,
  });
}
