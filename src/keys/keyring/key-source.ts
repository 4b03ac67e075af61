import { excerpt } from '../../core/text/escape.js';
import type { CborBytes } from '../../element/scalars.js';
import { badKey } from '../errors.js';
import { withUseEnforced } from '../fitness.js';
import { importTolerating, type KeyInput, type Tolerance } from '../formats/import.js';
import { kidText } from '../formats/jwk.js';
import { type Key, withoutAuthorities } from '../key.js';
import { withoutKeyText } from '../redact.js';
import type { CertificateList } from '../x509/certificate-list.js';
import { keyIn, parseCertificate } from '../x509/certificates.js';
import { type Thumbprint, thumbprintOf } from '../x509/thumbprints.js';
import { indexOf, type KeyIndex, spellingsOf } from './key-index.js';
import { latin1Text } from '#platform/bytes';

/** Among more supplied keys than this, a kid that matches rules out the others. */
const FEW_KEYS = 8;
const NO_KEYS: readonly Key[] = Object.freeze([]);

export interface KeyOptions {
  /** The only keys that are used. To them a `kid` is a hint. */
  readonly keys?: KeyInput | undefined;
  /** Keys that are chosen by `kid`, if `keys` is not given. */
  readonly keyring?: KeyInput | undefined;
  /** Whether a JWK whose `use` is `sig` may only sign and MAC, and one with `enc` only encrypt. Default false. */
  readonly enforceUse?: boolean | undefined;
}

/** What a signer's headers say of it. */
export interface SignerHints {
  readonly kid: Uint8Array | undefined;
  readonly thumbprint: Thumbprint | undefined;
  /** The first certificate of its chain. */
  readonly leaf: CborBytes | undefined;
}

export function hasKid({ kid: own }: Key, kid: Uint8Array): boolean {
  return own !== undefined && spellingsOf(kid).includes(latin1Text(own));
}

export class KeySource {
  readonly #imported: readonly Key[];
  readonly #isSupplied: boolean;
  /** With `enforceUse`, the keys that have been given out, each as one object. */
  readonly #enforced: Map<Key, Key> | undefined;

  constructor({ keys, keyring, enforceUse }: KeyOptions, tolerance: Tolerance = 'none') {
    this.#isSupplied = keys !== undefined;
    this.#imported = importTolerating(keys ?? keyring ?? NO_KEYS, tolerance, !this.#isSupplied);
    this.#enforced = enforceUse ? new Map() : undefined;
  }

  get keys(): readonly Key[] {
    return this.#usable(this.#imported);
  }

  /** All that came with the keys and can be read. */
  get certificates(): CertificateList {
    return this.#index.certificates;
  }

  get #index(): KeyIndex {
    return indexOf(this.#imported);
  }

  #usable(keys: readonly Key[]): readonly Key[] {
    const enforced = this.#enforced;
    if (enforced === undefined) return keys;
    return keys.map((key) => enforced.get(key) ?? enforced.set(key, withUseEnforced(key)).get(key)!);
  }

  /** Says so if a layer has this kid, and the keys go by others. */
  kidMismatch(kid: Uint8Array | undefined): string | undefined {
    const index = this.#index;
    if (kid === undefined || index.withoutKid.length === index.keys.length || index.withKid(kid).length > 0)
      return undefined;
    return `no usable key has the kid ${excerpt(kidText(kid))}`;
  }

  /** The keys to try for a layer that has this kid, likeliest first. */
  candidates(kid: Uint8Array | undefined): readonly Key[] {
    const keys = this.#imported;
    if (kid === undefined || (this.#isSupplied && keys.length === 1)) return this.keys;
    const named = this.#index.withKid(kid);
    const triesAll = this.#isSupplied && (named.length === 0 || keys.length <= FEW_KEYS);
    const others = triesAll ? keys.filter((key) => !named.includes(key)) : this.#index.withoutKid;
    return this.#usable([...named, ...others]);
  }

  /** The same for a signature. In a list that is too long to go through, only the keys that it identifies, if it does. */
  signers(hints: SignerHints, maxTried: number): Iterable<Key> {
    const first = this.#imported.length <= FEW_KEYS ? this.candidates(hints.kid) : NO_KEYS;
    return first.length === this.#imported.length ? first : this.#searchSigners(first, hints, maxTried);
  }

  /** Each step is taken only if the keys so far have failed. */
  *#searchSigners(first: readonly Key[], hints: SignerHints, maxTried: number): Generator<Key> {
    const { kid, thumbprint, leaf } = hints;
    const index = this.#index;
    const given = new Set<Key>();
    function* fresh(keys: readonly Key[]): Generator<Key> {
      for (const key of keys) if (given.size < given.add(key).size) yield key;
    }
    yield* fresh(first);
    if (kid !== undefined) yield* fresh(this.#usable(index.withKid(kid)));
    if (thumbprint !== undefined) yield* fresh(this.#usable(index.withCertificate(thumbprint)));
    const der = leaf?.value;
    if (der !== undefined) yield* fresh(this.#usable(index.withCertificate(thumbprintOf(der))));
    const certified = der && keyIn(parseCertificate(der));
    if (certified !== undefined) yield* fresh(this.#usable(index.withMaterialOf(certified)));
    if (kid !== undefined) yield* fresh(this.#usable(index.withDerivedKid(kid)));
    const others = this.candidates(kid);
    const isIdentified = given.size > 0 || (certified ?? thumbprint) !== undefined;
    if (!isIdentified || others.length <= maxTried) yield* fresh(others);
  }

  /** The keys to make a message with: those with these kids, or all that were supplied, or the keyring's only one. */
  choose(kids: readonly (string | Uint8Array)[], isUsable: (key: Key) => boolean): readonly Key[] {
    const keys = withoutAuthorities(this.keys);
    if (kids.length === 0 && keys.length > 0 && (this.#isSupplied || keys.length === 1)) return keys;
    if (kids.length === 0)
      throw badKey(
        keys.length === 0
          ? 'There is no key: give keys, or start with --keys.'
          : 'Choose a key of the keyring with kid.',
      );
    return kids.map((given) => {
      const kid = Buffer.from(given);
      const named = keys.filter(
        (key) => key.kid !== undefined && (kid.equals(key.kid) || kidText(key.kid) === given),
      );
      const key = named.find(isUsable) ?? named[0];
      if (key !== undefined) return key;
      // A lone key that has no name takes the given one.
      if (keys.length === 1 && kids.length === 1 && keys[0]!.kid === undefined) return { ...keys[0]!, kid };
      throw withoutKeyText(badKey(`There is no key with the kid ${excerpt(kidText(kid))}.`));
    });
  }
}
