import type { JsonWebKey, KeyObject } from 'node:crypto';
import type { TagwireError } from '../../core/errors.js';
import { badKey, mismatchedHalves, UnsupportedKeyError } from '../errors.js';
import { fromJwk, type KeyType, type Parts, required } from './key-type.js';
import { isPssKey } from './rsa-pss.js';

const MAX_RSA_BITS = 8192;

export const RSA: KeyType = {
  name: 'RSA',
  id: 3,
  hasCurve: false,
  parameters: ['n', 'e', 'd', 'p', 'q', 'dp', 'dq', 'qi'],
  firstLabel: -1,
  matches: (material) => material.asymmetricKeyType === 'rsa' || isPssKey(material),
  fromParts: rsaOf,
  validate({ asymmetricKeyDetails }) {
    const { modulusLength = 0, publicExponent = 0n } = asymmetricKeyDetails ?? {};
    if (modulusLength > MAX_RSA_BITS) throw new UnsupportedKeyError(`size of more than ${MAX_RSA_BITS} bits`);
    if (publicExponent < 3n) throw badKey("The key's exponent is too small.");
  },
  findInconsistency: checkRsa,
};

function rsaOf(parts: Parts): KeyObject {
  const names = RSA.parameters
    .slice(0, parts.d === undefined ? 2 : undefined)
    .filter((name) => name !== undefined);
  return fromJwk({ kty: 'RSA', ...Object.fromEntries(names.map((name) => [name, required(parts, name)])) });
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
