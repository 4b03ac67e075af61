import { hkdfSync } from 'node:crypto';
import { asTagwireError, undefinedOnError } from '../../../core/errors.js';
import { BOOLEAN, type Declarations } from '../../../core/options/declare.js';
import { isBytes } from '../../../core/realms.js';
import { Tag } from '../../../core/tags/registry.js';
import { ElementBase } from '../../../element/base.js';
import { CborArray } from '../../../element/containers.js';
import type { CborElement } from '../../../element/kinds.js';
import { parseBytes } from '../../../formats/base/text-bytes.js';
import type { Direction } from '../../../keys/algorithms/algorithm.js';
import { requireAlgorithm } from '../../../keys/algorithms/lookup.js';
import { badKey } from '../../../keys/errors.js';
import { checkKey, withUseEnforced } from '../../../keys/fitness.js';
import { importTolerating, type KeyInput, MAX_KEYS } from '../../../keys/formats/import.js';
import type { Key } from '../../../keys/key.js';
import type { KeyOptions } from '../../../keys/keyring/key-source.js';
import { failure, type Result, success } from '../../../keys/result.js';
import { elementOfUr, isUr } from '../encoding/ur.js';
import { type Scheme, schemeAndBytes } from './scheme.js';

export type KeyUseOptions = Pick<KeyOptions, 'enforceUse'>;

export const KEY_USE_OPTIONS = { enforceUse: BOOLEAN } satisfies Declarations<KeyUseOptions>;

interface SigningKey {
  readonly scheme: Scheme;
  readonly secret?: Uint8Array | undefined;
  readonly publicKey?: Uint8Array | undefined;
}

type EnvelopeKey = SigningKey | { readonly scheme: 'symmetric'; readonly secret: Uint8Array };

const KEY_BYTES = 32;
/** The algorithm of COSE that a key's `alg` and `key_ops` are checked against. */
const COSE_ALGORITHMS = { symmetric: 'ChaCha20/Poly1305', schnorr: 'ES256K', ed25519: 'EdDSA' };

/**
 * Keys as the reference implementation's URs or their CBOR, as 32 bytes of a secret, or in any form that COSE takes.
 * One of another kind is passed over, unless `needsAll`.
 */
export function readKeys(
  input: KeyInput,
  direction: Direction,
  options: KeyUseOptions,
  needsAll: boolean = direction === 'make',
): EnvelopeKey[] {
  const list = listOf(input) ?? [input];
  if (list.length > MAX_KEYS || list.some((each) => listOf(each) !== undefined))
    throw badKey(`Keys come in one list of at most ${MAX_KEYS}.`);
  return list.flatMap((each) => readEntry(each, direction, options, needsAll));
}

export function readSigningKeys(
  input: KeyInput,
  direction: Direction,
  options: KeyUseOptions,
  needsAll: boolean,
): SigningKey[] {
  return readKeys(input, direction, options, needsAll).flatMap((key) => {
    if (key.scheme !== 'symmetric') return [key];
    if (needsAll) throw badKey('A secret, such as 32 bare bytes, is no key for signatures.');
    return [];
  });
}

function listOf(input: KeyInput): readonly KeyInput[] | undefined {
  if (input instanceof CborArray && input.tags.length === 0) return input.items;
  return Array.isArray(input) ? (input as KeyInput[]) : undefined;
}

function readEntry(
  input: KeyInput,
  direction: Direction,
  { enforceUse }: KeyUseOptions,
  needsAll: boolean,
): EnvelopeKey[] {
  const element = input instanceof ElementBase ? input : undefined;
  if (element !== undefined && element.tags.length > 0) return [fromTagged(element)];
  const given = element?.kind === 'text' || element?.kind === 'bytes' ? element.value : input;
  if (typeof given === 'string' && isUr(given)) return [fromTagged(parseUr(given))];
  const bytes =
    typeof given === 'string'
      ? (parseBytes(given.trim(), 'base16') ?? parseBytes(given, 'base64url'))
      : given;
  if (isBytes(bytes) && bytes.length === KEY_BYTES) return [{ scheme: 'symmetric', secret: bytes }];
  if (
    isBytes(bytes) &&
    bytes.length < KEY_BYTES &&
    !undefinedOnError(() => importTolerating(given, 'broken'))
  )
    throw badKey(`A bare secret must have ${KEY_BYTES} bytes, but this has ${bytes.length}.`);
  return importTolerating(given, needsAll ? 'none' : 'broken').flatMap((key) => {
    const usable = fromKey(enforceUse ? withUseEnforced(key) : key, direction);
    if (usable.ok) return usable.value;
    if (!needsAll) return [];
    throw badKey(`The key cannot be used with an envelope: ${usable.reason}.`);
  });
}

function parseUr(text: string): CborElement {
  try {
    return elementOfUr(text);
  } catch (caught) {
    throw badKey(`The key's UR cannot be read. ${asTagwireError(caught).message}`);
  }
}

function fromTagged(item: CborElement): EnvelopeKey {
  const tag = Number(item.tags[0]);
  const first = item.kind === 'array' ? item.at(0) : undefined;
  if (
    (tag === Tag.PrivateKeys || tag === Tag.PublicKeys) &&
    first?.kind !== undefined &&
    Number(first.tags[0]) !== tag
  )
    return fromTagged(first);
  if (tag === Tag.SymmetricKey && item.kind === 'bytes' && item.length === KEY_BYTES)
    return { scheme: 'symmetric', secret: item.value };
  if (tag === Tag.PrivateKeyBase && item.kind === 'bytes')
    return {
      scheme: 'schnorr',
      secret: new Uint8Array(hkdfSync('sha256', item.value, 'signing', '', KEY_BYTES)),
    };
  const { scheme, bytes } = schemeAndBytes(item) ?? {};
  if (scheme !== undefined && tag === Tag.SigningPublicKey) return { scheme, publicKey: bytes };
  if (scheme !== undefined && tag === Tag.SigningPrivateKey && bytes?.length === KEY_BYTES)
    return { scheme, secret: bytes };
  throw badKey('The key is not a symmetric one, nor one for Schnorr, ECDSA or Ed25519 signatures.');
}

function fromKey(key: Key, direction: Direction): Result<EnvelopeKey> {
  const scheme =
    key.type === 'oct'
      ? 'symmetric'
      : key.curve === 'secp256k1'
        ? 'schnorr'
        : key.curve === 'Ed25519'
          ? 'ed25519'
          : undefined;
  if (scheme === undefined) return failure('it is not on secp256k1 or Ed25519, nor a secret of 256 bits');
  const names = [COSE_ALGORITHMS[scheme], ...(scheme === 'ed25519' ? ['Ed25519'] : [])];
  const fits = names.map((name) => checkKey(key, requireAlgorithm(name), direction));
  const fit = fits.find(({ ok }) => ok) ?? fits[0]!;
  if (!fit.ok) return fit;
  if (scheme === 'symmetric') return success({ scheme, secret: key.material.export() });
  const { x, d } = key.material.export({ format: 'jwk' });
  return success({
    scheme,
    publicKey: Buffer.from(x!, 'base64url'),
    secret: d === undefined ? undefined : Buffer.from(d, 'base64url'),
  });
}
