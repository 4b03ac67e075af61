import type { KeyObject } from 'node:crypto';
import { TagwireError } from '../../core/errors.js';
import { unknownChoice } from '../../core/options/choices.js';
import { UnsupportedKeyError } from '../errors.js';
import type { KeyType } from '../types/key-type.js';
import { type Algorithm, ALGORITHMS, type AlgorithmsByUse, type Use } from './table.js';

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
  throw unknownChoice(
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

/** The key types that the algorithms take. */
export const KEY_TYPES: readonly KeyType[] = [...new Set(ALL.flatMap(({ keyTypes }) => keyTypes))];

export function keyTypeNamed(name: string | undefined): KeyType {
  const type = KEY_TYPES.find((each) => each.name === name);
  if (type === undefined)
    throw new UnsupportedKeyError(
      'kty',
      KEY_TYPES.map((each) => each.name),
    );
  return type;
}

/** The one algorithm that the parameters within a key allow, if they do so. */
export function impliedAlgorithm(material: KeyObject): Algorithm | undefined {
  const matching = ALGORITHMS.signature.filter((each) => each.matchesParameters?.(material));
  return matching.length === 1 ? matching[0] : undefined;
}
