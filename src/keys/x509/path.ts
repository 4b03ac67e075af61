import type { X509Certificate } from 'node:crypto';
import { excerpt } from '../../core/text/escape.js';
import type { Trust } from './certificates.js';
import { allowsUsage, type CertificateFields, fieldsOf } from './fields.js';
import { checkNameConstraints } from './name-constraints.js';
import { checkPolicies } from './policies.js';

// Builds and validates certification paths (RFC 5280 section 6). Each check gives the reason to refuse, or undefined.

const MIN_ISSUER_BITS = { rsa: 2048, ec: 256 };
const KEY_USAGES = {
  signatures: ['digitalSignature', 'nonRepudiation'],
  'key agreement': ['keyAgreement'],
} as const;

export type Purpose = keyof typeof KEY_USAGES;

/** Why a certificate is not to be trusted, or undefined if it chains to an anchor by way of `intermediates`. */
export function distrust(
  leaf: X509Certificate,
  purpose: Purpose,
  intermediates: readonly X509Certificate[],
  trust: Trust,
): string | undefined {
  const fields = fieldsOf(leaf);
  if (fields !== undefined && !allowsUsage(fields, ...KEY_USAGES[purpose]))
    return `its certificate is not for ${purpose}`;
  const issuers = new Map([...trust.anchors, ...intermediates].map((each) => [each.fingerprint256, each]));
  const reason = extendPath([leaf], [...issuers.values()], trust);
  return reason && `its certificate does not chain to an anchor: ${reason}`;
}

/** Searches depth first. Every step is paid for with `trust.spend`, which bounds the search. */
function extendPath(
  path: readonly X509Certificate[],
  issuers: readonly X509Certificate[],
  trust: Trust,
): string | undefined {
  const certificate = path.at(-1)!;
  const error = checkCertificate(certificate, trust.now);
  if (error !== undefined) return error;
  if (includes(trust.anchors, certificate))
    return checkConstraints(path.map((each) => fieldsOf(each)!).reverse());
  if (!fieldsOf(certificate)!.isStronglySigned)
    return `${nameOf(certificate)} is signed with a weak algorithm`;
  let reason: string | undefined;
  for (const issuer of issuers) {
    // `checkIssued` also refuses an issuer for its key usage, which deserves a reason of its own.
    const isLikely = certificate.checkIssued(issuer);
    if (!(isLikely || issuer.subject === certificate.issuer) || includes(path, issuer)) continue;
    trust.spend();
    if (!certificate.verify(issuer.publicKey)) continue;
    const objection =
      checkIssuer(issuer, includes(trust.anchors, issuer)) ??
      (isLikely
        ? extendPath([...path, issuer], issuers, trust)
        : `${nameOf(certificate)} is malformed, or identifies another issuer`);
    if (objection === undefined) return undefined;
    reason ??= objection;
  }
  return reason ?? `no anchor or intermediate has signed ${nameOf(certificate)}`;
}

function includes(certificates: readonly X509Certificate[], { raw }: X509Certificate): boolean {
  return certificates.some((each) => each.raw.equals(raw));
}

function nameOf({ subject }: { readonly subject: string | undefined }): string {
  return subject === undefined
    ? 'a certificate without a subject'
    : excerpt(subject.split('\n').at(-1)!.toWellFormed());
}

function checkCertificate(certificate: X509Certificate, now: number): string | undefined {
  const second = 1000 * Math.floor(now);
  if (!(second >= Date.parse(certificate.validFrom))) return `${nameOf(certificate)} is not valid yet`;
  if (!(second <= Date.parse(certificate.validTo))) return `${nameOf(certificate)} has expired`;
  const fields = fieldsOf(certificate);
  if (fields === undefined) return `${nameOf(certificate)} is malformed`;
  const id = fields.unknownCriticalExtension;
  return id && `the critical extension ${excerpt(id)} of ${nameOf(certificate)} cannot be checked`;
}

function checkIssuer(issuer: X509Certificate, isAnchor: boolean): string | undefined {
  const fields = fieldsOf(issuer);
  if (fields === undefined) return `${nameOf(issuer)} is malformed`;
  if (!fields.isCa && !(isAnchor && fields.isLegacyRoot)) return `${nameOf(issuer)} is not a CA`;
  if (!allowsUsage(fields, 'keyCertSign')) return `${nameOf(issuer)} may not sign certificates`;
  const { modulusLength = Infinity, namedCurve = '' } = issuer.publicKey.asymmetricKeyDetails ?? {};
  const curveBits = Number(/\d{3}/.exec(namedCurve)?.[0] ?? Infinity);
  const isWeak = modulusLength < MIN_ISSUER_BITS.rsa || curveBits < MIN_ISSUER_BITS.ec;
  return isWeak ? `${nameOf(issuer)} has a weak key` : undefined;
}

/** The path starts with its anchor. As in OpenSSL, the anchor's path length and name constraints bind, and its policies do not. */
function checkConstraints(path: readonly CertificateFields[]): string | undefined {
  return checkPathLength(path) ?? checkNameConstraints(path) ?? checkPolicies(path.slice(1));
}

function checkPathLength(path: readonly CertificateFields[]): string | undefined {
  let remaining = Infinity;
  for (const { isSelfIssued, maxPathLength } of path.slice(0, -1)) {
    remaining = Math.min(isSelfIssued ? remaining : remaining - 1, maxPathLength);
    if (remaining < 0) return 'the chain is longer than an issuer allows';
  }
  return undefined;
}
