import {
  createECDH,
  createPrivateKey,
  createPublicKey,
  createSecretKey,
  ECDH,
  type JsonWebKey,
  type KeyObject,
} from 'node:crypto';
import { TagwireError } from '../../core/errors.js';
import { badKey, type Key } from '../key.js';
import { findInconsistency, mismatchedHalves, numbersOf } from '../types/consistency.js';
import type { Curve } from '../types/curves.js';

/** The numbers of a key, by their names in a JWK. A boolean `y` is the sign bit of a compressed point. */
export type Parts = Readonly<Record<string, Buffer | boolean | undefined>>;

/** For each type of key, its parts in the order of their COSE labels, which count down from the first. */
export const PARTS = {
  EC: { first: -2, names: ['x', 'y', 'd'] },
  OKP: { first: -2, names: ['x', undefined, 'd'] },
  RSA: { first: -1, names: ['n', 'e', 'd', 'p', 'q', 'dp', 'dq', 'qi'] },
  oct: { first: -1, names: ['k'] },
} as const;

const MAX_PART_BYTES = 2048;
const MAX_DROPPED_ZEROS = 4;

export function materialOf(type: Key['type'], curve: Curve | undefined, parts: Parts): KeyObject {
  if (Object.values(parts).some((part) => Buffer.isBuffer(part) && part.length > MAX_PART_BYTES))
    throw badKey('The key is too large.');
  if (type === 'oct') return secretOf(required(parts, 'k'));
  try {
    if (type === 'RSA') return rsaOf(parts);
    return type === 'EC' ? ecOf(curve!, parts) : okpOf(curve!, parts);
  } catch (caught) {
    const misspelled = Object.keys(parts).find((name) => looksLikeHex(parts[name]));
    if (misspelled !== undefined) throw hexForBase64(misspelled);
    // Node's messages can quote what they were given.
    throw caught instanceof TagwireError
      ? caught
      : badKey(`The numbers of the key are not those of an ${type} key.`);
  }
}

/** Whether a part seems to be hex that was decoded as base64url. Decoding can change the last digit. */
export function looksLikeHex(part: Parts[string]): boolean {
  return Buffer.isBuffer(part) && /^(0x)?(?!A{8})[\da-fA-F]{31,}.$/.test(part.toString('base64url'));
}

export function hexForBase64(name: string): TagwireError {
  return badKey(`The key's ${name} is in hex, but must be in base64url.`);
}

export function partsOf(key: Key): [name: string, label: number, text: string][] {
  // A KeyObject is not checked when it is imported, and a third prime would be dropped here.
  const inconsistency = findInconsistency(key);
  if (inconsistency !== undefined) throw inconsistency;
  const jwk = numbersOf(key.material);
  const { first, names } = PARTS[key.type];
  return names.flatMap((name, index) =>
    name !== undefined && name in jwk ? [[name, first - index, jwk[name] as string]] : [],
  );
}

function required(parts: Parts, name: string): Buffer {
  const part = parts[name];
  if (Buffer.isBuffer(part) && part.length > 0) return part;
  throw badKey(`The key lacks the bytes of ${name}.`);
}

function fromJwk(members: Record<string, string | Buffer>): KeyObject {
  const key: JsonWebKey = Object.fromEntries(
    Object.entries(members).map(([name, value]) => [
      name,
      typeof value === 'string' ? value : value.toString('base64url'),
    ]),
  );
  return 'd' in key ? createPrivateKey({ key, format: 'jwk' }) : createPublicKey({ key, format: 'jwk' });
}

function secretOf(bytes: Buffer): KeyObject {
  if (bytes.includes('-----BEGIN '))
    throw badKey('The secret is PEM text. A public key must not serve as a secret.');
  return createSecretKey(bytes);
}

function rsaOf(parts: Parts): KeyObject {
  const names = PARTS.RSA.names.slice(0, parts.d === undefined ? 2 : undefined);
  return fromJwk({ kty: 'RSA', ...Object.fromEntries(names.map((name) => [name, required(parts, name)])) });
}

/** Some writers drop leading zeros, and some add one. */
function sized(bytes: Buffer, size: number): Buffer {
  if (bytes.length < size - MAX_DROPPED_ZEROS || bytes.subarray(0, -size).some(Boolean))
    throw badKey('A number of the key has the wrong size for its curve.');
  return Buffer.concat([Buffer.alloc(size), bytes]).subarray(-size);
}

function pointOf({ native, size }: Curve, parts: Parts): Buffer {
  const x = sized(required(parts, 'x'), size);
  if (typeof parts.y !== 'boolean')
    return Buffer.concat([Buffer.of(4), x, sized(required(parts, 'y'), size)]);
  return ECDH.convertKey(Buffer.concat([Buffer.of(parts.y ? 3 : 2), x]), native) as Buffer;
}

function ecOf(curve: Curve, parts: Parts): KeyObject {
  const { name, native, size } = curve;
  const publicHalf = (point: Buffer): Record<string, string | Buffer> => ({
    kty: 'EC',
    crv: name,
    x: point.subarray(1, 1 + size),
    y: point.subarray(1 + size),
  });
  if (parts.d === undefined) return fromJwk(publicHalf(pointOf(curve, parts)));
  const d = sized(required(parts, 'd'), size);
  const pair = createECDH(native);
  pair.setPrivateKey(d);
  if (parts.x !== undefined && !pointOf(curve, parts).equals(pair.getPublicKey())) throw mismatchedHalves();
  return fromJwk({ ...publicHalf(pair.getPublicKey()), d });
}

function okpOf({ name, size, arc }: Curve, parts: Parts): KeyObject {
  if (parts.d === undefined) return fromJwk({ kty: 'OKP', crv: name, x: required(parts, 'x') });
  // A JWK needs the public half, which COSE may leave out. PKCS #8 does not.
  const head = Buffer.of(0x30, size + 14, 2, 1, 0, 0x30, 5, 6, 3, 0x2b, 0x65, arc!, 4, size + 2, 4, size);
  const d = required(parts, 'd');
  if (d.length !== size) throw badKey(`The private part of the key does not have ${size} bytes.`);
  const material = createPrivateKey({ key: Buffer.concat([head, d]), format: 'der', type: 'pkcs8' });
  if (
    parts.x !== undefined &&
    required(parts, 'x').toString('base64url') !== material.export({ format: 'jwk' }).x
  )
    throw mismatchedHalves();
  return material;
}
