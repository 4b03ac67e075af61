import type { X509Certificate } from 'node:crypto';
import { excerpt } from '../../core/text/escape.js';
import { badKey } from '../errors.js';
import { withUseEnforced } from '../fitness.js';
import { importTolerating, type KeyInput, type Tolerance } from '../formats/import.js';
import { kidText } from '../formats/jwk.js';
import { certificatesOf, type Key, withoutAuthorities } from '../key.js';
import { withoutKeyText } from '../redact.js';
import { parseCertificate } from '../x509/certificates.js';

/** Among more supplied keys than this, a kid that matches rules out the others. */
const FEW_KEYS = 8;

export interface KeyOptions {
  /** The only keys that are used. To them a `kid` is a hint. */
  readonly keys?: KeyInput | undefined;
  /** Keys that are chosen by `kid`, if `keys` is not given. */
  readonly keyring?: KeyInput | undefined;
  /** Whether a JWK whose `use` is `sig` may only sign and MAC, and one with `enc` only encrypt. Default false. */
  readonly enforceUse?: boolean | undefined;
}

/** A JWK can only give a binary kid as text, in either alphabet of base64. */
export function hasKid({ kid: own }: Key, kid: Uint8Array): boolean {
  if (own === undefined) return false;
  if (Buffer.compare(own, kid) === 0) return true;
  if (own.length < kid.length || own.length > 2 * kid.length + 4) return false;
  return [Buffer.from(kid).toString('base64url'), Buffer.from(kid).toString('base64')].includes(kidText(own));
}

export class KeySource {
  readonly keys: readonly Key[];
  readonly #isSupplied: boolean;
  #certificates: readonly X509Certificate[] | undefined;

  constructor({ keys, keyring, enforceUse }: KeyOptions, tolerance: Tolerance = 'none') {
    this.#isSupplied = keys !== undefined;
    const imported = importTolerating(keys ?? keyring ?? [], tolerance, !this.#isSupplied);
    this.keys = enforceUse ? imported.map(withUseEnforced) : imported;
  }

  /** All that came with the keys and can be read. */
  get certificates(): readonly X509Certificate[] {
    return (this.#certificates ??= certificatesOf(this.keys).flatMap((der) => parseCertificate(der) ?? []));
  }

  /** Says so if a layer has this kid, and the keys go by others. */
  kidMismatch(kid: Uint8Array | undefined): string | undefined {
    const { keys } = this;
    if (
      kid === undefined ||
      keys.every((key) => key.kid === undefined) ||
      keys.some((key) => hasKid(key, kid))
    )
      return undefined;
    return `no usable key has the kid ${excerpt(kidText(kid))}`;
  }

  /** The keys to try for a layer that has this kid, likeliest first. */
  candidates(kid: Uint8Array | undefined): readonly Key[] {
    const { keys } = this;
    if (kid === undefined || (this.#isSupplied && keys.length === 1)) return keys;
    const named = keys.filter((key) => hasKid(key, kid));
    const triesAll = this.#isSupplied && (named.length === 0 || keys.length <= FEW_KEYS);
    const others = keys.filter((key) => key.kid === undefined || (triesAll && !named.includes(key)));
    return [...named, ...others];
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
