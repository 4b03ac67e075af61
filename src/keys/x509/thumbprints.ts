import { createHash } from 'node:crypto';
import { Lookup } from '../lookup.js';

/** The digest of a certificate, whole or cut to its first 8 bytes. */
export interface Thumbprint {
  readonly hash: 'sha256' | 'sha384' | 'sha512';
  readonly digest: Uint8Array;
}

const SHORT_DIGEST_BYTES = 8;

export function thumbprintOf(certificate: Uint8Array): Thumbprint {
  return { hash: 'sha256', digest: createHash('sha256').update(certificate).digest() };
}

/** Finds items by the thumbprints of their certificates. */
export class ThumbprintLookup<Item> {
  readonly #byHash = new Map<string, Lookup<Item>>();

  constructor(
    readonly items: readonly Item[],
    readonly certificateOf: (item: Item) => Uint8Array | undefined,
  ) {}

  get({ hash, digest }: Thumbprint): readonly Item[] {
    if (!this.#byHash.has(hash))
      this.#byHash.set(hash, new Lookup(this.items, (item) => this.#namesOf(item, hash)));
    return this.#byHash.get(hash)!.get(Buffer.from(digest).toString('hex'));
  }

  #namesOf(item: Item, hash: string): string[] {
    const der = this.certificateOf(item);
    const digest = der && createHash(hash).update(der).digest('hex');
    return digest === undefined ? [] : [digest, digest.slice(0, 2 * SHORT_DIGEST_BYTES)];
  }
}
