// RFC 5280 section 6.3, for CRLs that the certificate's own issuer has signed.
import type { X509Certificate } from 'node:crypto';
import { badKey } from '../errors.js';
import { Lookup } from '../lookup.js';
import { failure, type Result, success } from '../result.js';
import { timeText } from '../times.js';
import { type Block, blocksOf, nameOf } from './certificates.js';
import { type Crl, parseCrl, serialText } from './crl.js';
import { allowsUsage, type CertificateFields, fieldsOf } from './fields.js';
import { type Encoded, remembering } from './remembered.js';
import { isStrongSignature } from './signature-algorithms.js';

/** CRLs by the canonical names of their issuers. */
export type CrlList = Lookup<Crl>;

export function crlListOf(crls: readonly Crl[]): CrlList {
  return new Lookup(crls, ({ issuer }) => [issuer]);
}

export function readCrl({ der }: Block, what: string): Crl {
  const crl = parseCrl(der);
  if (crl === undefined) throw badKey(`${what} is not a CRL that can be read.`);
  return crl;
}

export const readCrls: (given: readonly Encoded[]) => CrlList = remembering((given) =>
  crlListOf(given.flatMap(blocksOf).map((block) => readCrl(block, 'An entry of crls'))),
);

/**
 * It fails if the certificate is revoked. Its value is undefined if a CRL shows that it is not, and else says why
 * none does. Both certificates must be well-formed.
 */
export function checkRevocation(
  certificate: X509Certificate,
  issuer: X509Certificate,
  lists: readonly CrlList[],
  now: number,
): Result<string | undefined> {
  const fields = fieldsOf(certificate)!;
  const named = lists.flatMap((list) => list.get(fields.issuer));
  const signed = named.filter((crl) => isSignedBy(crl, issuer));
  const flaws = signed.map((crl) => flawOf(crl, fields, fieldsOf(issuer)!, now));
  const usable = signed.filter((_, index) => flaws[index] === undefined);
  const serial = serialText(fields.serialNumber);
  for (const crl of signed) {
    const entry = crl.revoked.get(serial);
    if (entry === undefined || (entry.time > now && crl.thisUpdate > now)) continue;
    // Even a stale list proves a revocation, which is final. A later list can lift only a hold.
    if (entry.isHold && usable.some(({ thisUpdate }) => thisUpdate > crl.thisUpdate)) continue;
    return failure(
      `${nameOf(certificate)} was ${entry.isHold ? 'suspended' : 'revoked'} at ${timeText(entry.time)}`,
    );
  }
  if (usable.length > 0) return success(undefined);
  if (named.length === 0) return success(`There is no CRL of ${nameOf(issuer)}.`);
  return success(
    `The CRL of ${nameOf(issuer)} ${flaws[0] ?? 'is signed with another key or a weak algorithm'}.`,
  );
}

/** Why the list cannot show that the certificate is not revoked. */
function flawOf(
  crl: Crl,
  certificate: CertificateFields,
  issuer: CertificateFields,
  now: number,
): string | undefined {
  const { thisUpdate, nextUpdate, scope } = crl;
  if (!allowsUsage(issuer, 'crlSign')) return 'is signed with a key that may not sign CRLs';
  if (now < thisUpdate) return `is not valid before ${timeText(thisUpdate)}`;
  if (nextUpdate === undefined) return 'does not say how long it is valid';
  if (now >= nextUpdate) return `expired at ${timeText(nextUpdate)}`;
  if (!crl.isComplete) return 'is partial, or has a critical extension that cannot be checked';
  const places = [...certificate.distributionPoints, certificate.issuer];
  const isInScope =
    (certificate.isCa ? scope.hasAuthorities : scope.hasOthers) &&
    scope.distributionPoints?.some((place) => places.includes(place)) !== false;
  return isInScope ? undefined : 'is for other certificates';
}

/** A list can be large, so it is hashed once for each issuer that a valid path has led to. */
const SIGNERS = new WeakMap<Crl, Map<string, boolean>>();
const MAX_REMEMBERED_SIGNERS = 16;

function isSignedBy(crl: Crl, { fingerprint256, publicKey }: X509Certificate): boolean {
  if (!SIGNERS.has(crl)) SIGNERS.set(crl, new Map());
  const verdicts = SIGNERS.get(crl)!;
  const verdict =
    verdicts.get(fingerprint256) ?? isStrongSignature(crl.algorithm, publicKey, crl.signed, crl.signature);
  if (verdicts.size < MAX_REMEMBERED_SIGNERS) verdicts.set(fingerprint256, verdict);
  return verdict;
}
