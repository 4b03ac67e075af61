import type { X509Certificate } from 'node:crypto';
import { excerpt } from '../../core/text/escape.js';
import { failure, OK, type Result, success } from '../result.js';
import { atOddsWith, timeText } from '../times.js';
import type { CertificateList } from './certificate-list.js';
import { nameOf, validityOf } from './certificates.js';
import { allowsUsage, type CertificateFields, fieldsOf } from './fields.js';
import { checkNameConstraints } from './name-constraints.js';
import { checkPolicies } from './policies.js';
import { checkRevocation, type CrlList } from './revocation.js';

// Builds and validates certification paths (RFC 5280 section 6).

const MIN_ISSUER_BITS = { rsa: 2048, ec: 256 };
const KEY_USAGES = {
  signatures: ['digitalSignature', 'nonRepudiation'],
  'key agreement': ['keyAgreement'],
} as const;

export type Usage = keyof typeof KEY_USAGES;

export interface Trust {
  readonly anchors: CertificateList;
  readonly crls: readonly CrlList[];
  /** Seconds since 1970. */
  readonly now: number;
  /** Is called before each check of a certificate's signature. */
  countAttempt(): void;
}

/** A valid path. */
export interface Chain {
  readonly leaf: X509Certificate;
  readonly anchor: X509Certificate;
  /** Why one of its certificates could be revoked. Undefined if CRLs show that none is. */
  readonly doubt: string | undefined;
}

/** Checks that a certificate chains to an anchor by way of `intermediates`. */
export function validatePath(
  leaf: X509Certificate,
  usage: Usage,
  intermediates: readonly CertificateList[],
  trust: Trust,
): Result<Chain> {
  const fields = fieldsOf(leaf);
  if (fields !== undefined && !allowsUsage(fields, ...KEY_USAGES[usage]))
    return failure(`its certificate is not for ${usage}`);
  const result = extendPath([leaf], [trust.anchors, ...intermediates], trust);
  return result.ok ? result : failure(`its certificate does not chain to an anchor: ${result.reason}`);
}

/** Searches depth first. Every step calls `trust.countAttempt`, which bounds the search. */
function extendPath(
  path: readonly X509Certificate[],
  issuers: readonly CertificateList[],
  trust: Trust,
): Result<Chain> {
  const certificate = path.at(-1)!;
  const checked = checkCertificate(certificate, trust.now);
  if (!checked.ok) return checked;
  if (trust.anchors.has(certificate)) {
    const constraints = checkConstraints(path.map((each) => fieldsOf(each)!).reverse());
    return constraints.ok ? checkRevocations(path, issuers, trust) : constraints;
  }
  if (!checked.value.isStronglySigned)
    return failure(`${nameOf(certificate)} is signed with a weak algorithm`);
  let reason: string | undefined;
  for (const issuer of signersOf(path, issuers, trust)) {
    const asIssuer = checkIssuer(issuer, trust.anchors.has(issuer));
    if (!asIssuer.ok) reason ??= asIssuer.reason;
    else if (!certificate.checkIssued(issuer))
      reason ??= `${nameOf(certificate)} is malformed, or identifies another issuer`;
    else {
      const result = extendPath([...path, issuer], issuers, trust);
      if (result.ok) return result;
      reason ??= result.reason;
    }
  }
  return failure(reason ?? `no anchor or intermediate has signed ${nameOf(certificate)}`);
}

/** The certificates outside the path whose keys have signed its last one. */
function* signersOf(
  path: readonly X509Certificate[],
  issuers: readonly CertificateList[],
  trust: Trust,
): Generator<X509Certificate> {
  const certificate = path.at(-1)!;
  const seen = [...path];
  for (const issuer of issuers.flatMap((list) => list.possibleIssuersOf(certificate))) {
    // `checkIssued` also refuses an issuer for its key usage, which deserves a reason of its own.
    if (!(issuer.subject === certificate.issuer || certificate.checkIssued(issuer))) continue;
    if (seen.some(({ raw }) => raw.equals(issuer.raw))) continue;
    seen.push(issuer);
    trust.countAttempt();
    if (certificate.verify(issuer.publicKey)) yield issuer;
  }
}

/** An anchor needs no CRL unless it is the leaf. But if the one who certified it is at hand and has revoked it, that counts. */
function checkRevocations(
  path: readonly X509Certificate[],
  issuers: readonly CertificateList[],
  trust: Trust,
): Result<Chain> {
  const chain = { leaf: path[0]!, anchor: path.at(-1)! };
  if (trust.crls.length === 0) return success({ ...chain, doubt: 'There is no CRL.' });
  const whole = [...path];
  for (let above; (above = issuerOfAnchor(whole, issuers, trust));) whole.push(above);
  const doubts: (string | undefined)[] = [];
  for (const [index, certificate] of whole.entries()) {
    const issuer = whole[index + 1] ?? (fieldsOf(certificate)!.isSelfIssued ? certificate : undefined);
    const result =
      issuer === undefined
        ? success(`The issuer of ${nameOf(certificate)} is not among the anchors.`)
        : checkRevocation(certificate, issuer, trust.crls, trust.now);
    if (!result.ok) return result;
    doubts.push(result.value);
  }
  const doubt = doubts.slice(0, Math.max(path.length - 1, 1)).find((each) => each !== undefined);
  return success({ ...chain, doubt });
}

function issuerOfAnchor(
  path: readonly X509Certificate[],
  issuers: readonly CertificateList[],
  trust: Trust,
): X509Certificate | undefined {
  if (fieldsOf(path.at(-1)!)!.isSelfIssued) return undefined;
  for (const issuer of signersOf(path, issuers, trust)) if (fieldsOf(issuer) !== undefined) return issuer;
  return undefined;
}

function checkCertificate(certificate: X509Certificate, now: number): Result<CertificateFields> {
  const [from, to] = validityOf(certificate);
  if (!(Math.floor(now) >= from))
    return failure(
      `${nameOf(certificate)} is not valid yet: it starts at ${timeText(from)}${atOddsWith(now)}`,
    );
  if (!(Math.floor(now) <= to))
    return failure(`${nameOf(certificate)} has expired: it ended at ${timeText(to)}${atOddsWith(now)}`);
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
