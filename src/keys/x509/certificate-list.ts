import type { X509Certificate } from 'node:crypto';
import { Lookup } from '../lookup.js';
import { type Thumbprint, ThumbprintLookup, thumbprintOf } from './thumbprints.js';

/** Certificates that are found without going through them, so that a long list costs no more than a short one. */
export class CertificateList {
  readonly #bySubject: Lookup<X509Certificate>;
  readonly #byThumbprint: ThumbprintLookup<X509Certificate>;

  constructor(readonly all: readonly X509Certificate[]) {
    this.#bySubject = new Lookup(all, ({ subject }) => [roughName(subject)]);
    this.#byThumbprint = new ThumbprintLookup(all, ({ raw }) => raw);
  }

  has({ raw }: X509Certificate): boolean {
    return this.withThumbprint(thumbprintOf(raw)).length > 0;
  }

  withThumbprint(thumbprint: Thumbprint): readonly X509Certificate[] {
    return this.#byThumbprint.get(thumbprint);
  }

  /** Those whose subject may be the certificate's issuer. */
  possibleIssuersOf({ issuer }: X509Certificate): readonly X509Certificate[] {
    return this.#bySubject.get(roughName(issuer));
  }
}

/** It is the same for all names that OpenSSL takes for equal, and for a few more. Node has no text for an empty name. */
function roughName(name: string | undefined = ''): string {
  return name
    .toLowerCase()
    .replace(/\\0[9a-d]|[^\S\n]|\\/g, '')
    .split(/[\n+]/)
    .sort()
    .join();
}
