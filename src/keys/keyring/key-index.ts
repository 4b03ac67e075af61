import { attempt } from '../errors.js';
import { coseKeyThumbprint, jwkThumbprint } from '../formats/thumbprint.js';
import { certificatesOf, type Key } from '../key.js';
import { Lookup } from '../lookup.js';
import { CertificateList } from '../x509/certificate-list.js';
import { parseCertificate } from '../x509/certificates.js';
import { type Thumbprint, ThumbprintLookup } from '../x509/thumbprints.js';
import { latin1Text } from '#platform/bytes';

const INDEXES = new WeakMap<readonly Key[], KeyIndex>();
const THUMBPRINTS = new WeakMap<Key, readonly string[]>();

/** The list must never change. */
export function indexOf(keys: readonly Key[]): KeyIndex {
  if (!INDEXES.has(keys)) INDEXES.set(keys, new KeyIndex(keys));
  return INDEXES.get(keys)!;
}

/** Finds keys by what a message says of its signer, so that a long list costs no more than a short one. */
export class KeyIndex {
  readonly withoutKid: readonly Key[];
  readonly #byKid: Lookup<Key>;
  readonly #byOwnThumbprint: Lookup<Key>;
  readonly #byCertificate: ThumbprintLookup<Key>;
  #certificates: CertificateList | undefined;

  constructor(readonly keys: readonly Key[]) {
    this.withoutKid = keys.filter(({ kid }) => kid === undefined);
    this.#byKid = new Lookup(keys, ({ kid }) => (kid === undefined ? [] : [latin1Text(kid)]));
    this.#byOwnThumbprint = new Lookup(keys, thumbprintsOf);
    this.#byCertificate = new ThumbprintLookup(keys, ({ certificate }) => certificate);
  }

  /** All that came with the keys and can be read. */
  get certificates(): CertificateList {
    return (this.#certificates ??= new CertificateList(
      certificatesOf(this.keys).flatMap((der) => parseCertificate(der) ?? []),
    ));
  }

  withKid(kid: Uint8Array): readonly Key[] {
    return spellingsOf(kid).flatMap((name) => this.#byKid.get(name));
  }

  withCertificate(thumbprint: Thumbprint): readonly Key[] {
    return this.#byCertificate.get(thumbprint);
  }

  /** Those of which the kid is a thumbprint, or the digest of their certificate, as in the EU's health certificates. */
  withDerivedKid(kid: Uint8Array): readonly Key[] {
    return [
      ...spellingsOf(kid).flatMap((name) => this.#byOwnThumbprint.get(name)),
      ...this.withCertificate({ hash: 'sha256', digest: kid }),
    ];
  }

  /** Those that are the same key, whatever else they say. */
  withMaterialOf(key: Key): readonly Key[] {
    return this.#byOwnThumbprint.get(attempt(() => jwkThumbprint(key)) ?? '');
  }
}

/** A JWK can only give a binary kid as text, in either alphabet of base64. */
export function spellingsOf(kid: Uint8Array): string[] {
  const bytes = Buffer.from(kid);
  return [...new Set([bytes.toString('latin1'), bytes.toString('base64url'), bytes.toString('base64')])];
}

/** As a JWK and as a COSE_Key, in base64url. */
function thumbprintsOf(key: Key): readonly string[] {
  if (key.type === 'oct') return [];
  if (!THUMBPRINTS.has(key))
    THUMBPRINTS.set(
      key,
      attempt(() => [jwkThumbprint(key), coseKeyThumbprint(key).toString('base64url')]) ?? [],
    );
  return THUMBPRINTS.get(key)!;
}
