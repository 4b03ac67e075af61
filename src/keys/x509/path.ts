import type { X509Certificate } from 'node:crypto';
import { excerpt } from '../../core/text/escape.js';
import { failure, OK, type Result, success } from '../result.js';
import type { Trust } from './certificates.js';
import { allowsUsage, type CertificateFields, fieldsOf } from './fields.js';
import { checkNameConstraints } from './name-constraints.js';
import { checkPolicies } from './policies.js';

// Builds and validates certification paths (RFC 5280 section 6).

const MIN_ISSUER_BITS = { rsa: 2048, ec: 256 };
const KEY_USAGES = {
  signatures: ['digitalSignature', 'nonRepudiation'],
  'key agreement': ['keyAgreement'],
} as const;

export type Purpose = keyof typeof KEY_USAGES;

/** Checks that a certificate chains to an anchor by way of `intermediates`. */
export function validatePath(
  leaf: X509Certificate,
  purpose: Purpose,
  intermediates: readonly X509Certificate[],
  trust: Trust,
): Result {
  const fields = fieldsOf(leaf);
  if (fields !== undefined && !allowsUsage(fields, ...KEY_USAGES[purpose]))
    return failure(`its certificate is not for ${purpose}`);
  const issuers = new Map([...trust.anchors, ...intermediates].map((each) => [each.fingerprint256, each]));
  const result = extendPath([leaf], [...issuers.values()], trust);
  return result.ok ? OK : failure(`its certificate does not chain to an anchor: ${result.reason}`);
}

/** Searches depth first. Every step calls `trust.countAttempt`, which bounds the search. */
function extendPath(
  path: readonly X509Certificate[],
  issuers: readonly X509Certificate[],
  trust: Trust,
): Result {
  const certificate = path.at(-1)!;
  const checked = checkCertificate(certificate, trust.now);
  if (!checked.ok) return checked;
  if (includes(trust.anchors, certificate))
    return checkConstraints(path.map((each) => fieldsOf(each)!).reverse());
  if (!checked.value.isStronglySigned)
    return failure(`${nameOf(certificate)} is signed with a weak algorithm`);
  let reason: string | undefined;
  for (const issuer of issuers) {
    // `checkIssued` also refuses an issuer for its key usage, which deserves a reason of its own.
    const isLikely = certificate.checkIssued(issuer);
    if (!(isLikely || issuer.subject === certificate.issuer) || includes(path, issuer)) continue;
    trust.countAttempt();
    if (!certificate.verify(issuer.publicKey)) continue;
    const asIssuer = checkIssuer(issuer, includes(trust.anchors, issuer));
    if (!asIssuer.ok) reason ??= asIssuer.reason;
    else if (!isLikely) reason ??= `${nameOf(certificate)} is malformed, or identifies another issuer`;
    else {
      const result = extendPath([...path, issuer], issuers, trust);
      if (result.ok) return OK;
      reason ??= result.reason;
    }
  }
  return failure(reason ?? `no anchor or intermediate has signed ${nameOf(certificate)}`);
}

function includes(certificates: readonly X509Certificate[], { raw }: X509Certificate): boolean {
  return certificates.some((each) => each.raw.equals(raw));
}

function nameOf({ subject }: { readonly subject: string | undefined }): string {
  return subject === undefined
    ? 'a certificate without a subject'
    : excerpt(subject.split('\n').at(-1)!.toWellFormed());
}

function checkCertificate(certificate: X509Certificate, now: number): Result<CertificateFields> {
  const second = 1000 * Math.floor(now);
  if (!(second >= Date.parse(certificate.validFrom)))
    return failure(`${nameOf(certificate)} is not valid yet`);
  if (!(second <= Date.parse(certificate.validTo))) return failure(`${nameOf(certificate)} has expired`);
  const fields = fieldsOf(certificate);
  if (fields === undefined) return failure(`${nameOf(certificate)} is malformed`);
  const id = fields.unknownCriticalExtension;
  return id === undefined
    ? success(fields)
    : failure(`the critical extension ${excerpt(id)} of ${nameOf(certificate)} cannot be checked`);
}

function checkIssuer(issuer: X509Certificate, isAnchor: boolean): Result {
  const fields = fieldsOf(issuer);
  if (fields === undefined) return failure(`${nameOf(issuer)} is malformed`);
  if (!fields.isCa && !(isAnchor && fields.isLegacyRoot)) return failure(`${nameOf(issuer)} is not a CA`);
  if (!allowsUsage(fields, 'keyCertSign')) return failure(`${nameOf(issuer)} may not sign certificates`);
  const { modulusLength = Infinity, namedCurve = '' } = issuer.publicKey.asymmetricKeyDetails ?? {};
  const curveBits = Number(/\d{3}/.exec(namedCurve)?.[0] ?? Infinity);
  const isWeak = modulusLength < MIN_ISSUER_BITS.rsa || curveBits < MIN_ISSUER_BITS.ec;
  return isWeak ? failure(`${nameOf(issuer)} has a weak key`) : OK;
}

/** The path starts with its anchor. As in OpenSSL, the anchor's path length and name constraints bind, and its policies do not. */
function checkConstraints(path: readonly CertificateFields[]): Result {
  const length = checkPathLength(path);
  if (!length.ok) return length;
  const names = checkNameConstraints(path);
  return names.ok ? checkPolicies(path.slice(1)) : names;
}

function checkPathLength(path: readonly CertificateFields[]): Result {
  let remaining = Infinity;
  for (const { isSelfIssued, maxPathLength } of path.slice(0, -1)) {
    remaining = Math.min(isSelfIssued ? remaining : remaining - 1, maxPathLength);
    if (remaining < 0) return failure('the chain is longer than an issuer allows');
  }
  return OK;
}
