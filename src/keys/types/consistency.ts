import { createECDH, type JsonWebKey, type KeyObject } from 'node:crypto';
import type { TagwireError } from '../../core/errors.js';
import { requireAlgorithmFor } from '../algorithms/table.js';
import { badKey, type Key, UnsupportedKeyError } from '../key.js';
import { attempt, isSignature, makeSignature } from '../primitives.js';
import { curveNamed } from './curves.js';
import { isPssKey, withoutPssRestriction } from './rsa-pss.js';

// OpenSSL imports a private key without checking that its numbers belong together.

const plain = (material: KeyObject): KeyObject =>
  isPssKey(material) ? withoutPssRestriction(material) : material;

export function numbersOf(material: KeyObject): JsonWebKey {
  return plain(material).export({ format: 'jwk' });
}

export function mismatchedHalves(): TagwireError {
  return badKey('The public and the private part of the key do not belong together.');
}

/** What is wrong with the numbers of a private key, if anything. */
export function findInconsistency({ type, material }: Key): TagwireError | undefined {
  if (material.type !== 'private' || type === 'OKP') return undefined;
  const numbers = attempt(() => numbersOf(material));
  if (numbers === undefined) return mismatchedHalves();
  return type === 'RSA' ? checkRsa(numbers) : checkEc(numbers);
}

/** Whether it makes valid signatures all the same. OpenSSL falls back on `d` if the primes give a wrong result. */
export function canSign({ type, material }: Key): boolean {
  const algorithm = requireAlgorithmFor('signature', type === 'RSA' ? 'RS256' : 'ES256');
  const data = new Uint8Array(1);
  return (
    attempt(() =>
      isSignature(algorithm, plain(material), data, makeSignature(algorithm, plain(material), data)),
    ) === true
  );
}

/** RFC 8017 section 3.2. */
function checkRsa(numbers: JsonWebKey): TagwireError | undefined {
  const read = (name: string): bigint =>
    BigInt(`0x0${Buffer.from(numbers[name] as string, 'base64url').toString('hex')}`);
  const [n, e, p, q] = [read('n'), read('e'), read('p'), read('q')];
  if (p < 2n || q < 2n || n % (p * q) !== 0n) return mismatchedHalves();
  if (n !== p * q) return new UnsupportedKeyError('use of more than two primes');
  const invertsE = (name: string, prime: bigint): boolean => (e * read(name)) % (prime - 1n) === 1n;
  const isConsistent =
    invertsE('d', p) &&
    invertsE('d', q) &&
    invertsE('dp', p) &&
    invertsE('dq', q) &&
    (q * read('qi')) % p === 1n;
  return isConsistent ? undefined : mismatchedHalves();
}

function checkEc({ crv, x, y, d }: JsonWebKey): TagwireError | undefined {
  const derived = attempt(() => {
    const pair = createECDH(curveNamed(crv)!.native);
    pair.setPrivateKey(d!, 'base64url');
    return pair.getPublicKey().subarray(1);
  });
  const stated = Buffer.concat([Buffer.from(x!, 'base64url'), Buffer.from(y!, 'base64url')]);
  return derived?.equals(stated) === true ? undefined : mismatchedHalves();
}
