import type { CborElement } from '../../element/kinds.js';
import { isPlain } from '../cose/headers/label-registry.js';
import type { KeySummary } from '../cose/message/results.js';

/** Values by namespace and name. Text, integers, bytes, booleans and null are plain, and the rest are `CborElement`s. */
export type Claims = Record<string, Record<string, unknown>>;

/** The dates that the issuer signed, as RFC 3339 text. */
export interface Validity {
  readonly signed: string;
  readonly validFrom: string;
  readonly validUntil: string;
  readonly expectedUpdate?: string | undefined;
}

export const UNCHECKED_ASPECTS = [
  'device-authentication',
  'device-signed-elements',
  'certificate-chain',
  'certificate-revocation',
  'certificate-purpose',
  'issuer-authority',
  'status-list',
] as const;

/** Something that a verdict does not cover. */
export type UncheckedAspect = (typeof UNCHECKED_ASPECTS)[number];

/** A document whose issuer's signature, elements, type and dates hold. */
export interface VerifiedDocument {
  readonly docType: string;
  /** The disclosed elements that the issuer signed. */
  readonly claims: Claims;
  readonly validity: Validity;
  /** With `not-checked`, the document may be a copy that someone other than its holder presents. */
  readonly device: 'verified' | 'not-checked';
  /** What the device states on its own, with the issuer's leave. Present only if the device is verified. */
  readonly deviceClaims?: Claims | undefined;
  /** The issuer's key. */
  readonly key: KeySummary;
  /** Where the issuer publishes whether the document is revoked. It is not looked up. */
  readonly status?: unknown;
  readonly notChecked: UncheckedAspect[];
  /** The elements that the device says it withheld. Nobody signs this. */
  readonly errors?: { namespace: string; name: string; code: number }[] | undefined;
}

/** A message with at least one document, all of which hold. */
export interface VerifiedMdoc {
  readonly verified: true;
  readonly documents: VerifiedDocument[];
  /** The documents that the device says it withheld. Nobody signs this. */
  readonly documentErrors?: { docType: string; code: number }[] | undefined;
}

const isScalar = isPlain('integer', 'text', 'bytes', 'boolean', 'null');

/** Empty namespaces are left out, since no digest vouches for their names. */
export function claimsOf(nameSpaces: Iterable<readonly [string, ReadonlyMap<string, CborElement>]>): Claims {
  return Object.fromEntries(
    [...nameSpaces]
      .filter(([, elements]) => elements.size > 0)
      .map(([namespace, elements]) => [
        namespace,
        Object.fromEntries(
          [...elements].map(([name, value]) => [name, isScalar(value) ? value.toValue() : value]),
        ),
      ]),
  );
}
