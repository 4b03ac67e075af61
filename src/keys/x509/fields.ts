import type { X509Certificate } from 'node:crypto';
import type * as X509 from '@peculiar/asn1-x509';
import { attempt } from '../errors.js';
import { asn1 } from './asn1.js';
import { canonicalName, distributionNames } from './names.js';
import { isStrong } from './signature-algorithms.js';

/** What Node does not show of a certificate. A limit that it does not set is infinite. */
export interface CertificateFields {
  readonly subject: X509.Name;
  /** In its canonical form. */
  readonly issuer: string;
  /** The content of its DER. */
  readonly serialNumber: Uint8Array;
  /** The names of the places where its issuer publishes CRLs for all reasons. */
  readonly distributionPoints: readonly string[];
  readonly isSelfIssued: boolean;
  /** Whether it is a CA by the rules for an intermediate (RFC 5280 section 6.1.4, step k). */
  readonly isCa: boolean;
  /** An anchor may also be a root from before basic constraints. */
  readonly isLegacyRoot: boolean;
  readonly maxPathLength: number;
  /** Undefined if it is not restricted. */
  readonly keyUsage: readonly X509.KeyUsageType[] | undefined;
  readonly isStronglySigned: boolean;
  readonly unknownCriticalExtension: string | undefined;
  /** Undefined if they cannot be read, which matters only under name constraints. */
  readonly alternativeNames: readonly X509.GeneralName[] | undefined;
  readonly nameConstraints: X509.NameConstraints | undefined;
  readonly policies: readonly string[];
  readonly policyMappings: readonly X509.PolicyMapping[];
  readonly requireExplicitPolicy: number;
  readonly inhibitPolicyMapping: number;
  readonly inhibitAnyPolicy: number;
}

/** Path building can come to one certificate many times. */
const PARSED = new WeakMap<X509Certificate, CertificateFields | undefined>();

/** Undefined if the certificate is malformed. */
export function fieldsOf(certificate: X509Certificate): CertificateFields | undefined {
  if (!PARSED.has(certificate))
    PARSED.set(
      certificate,
      attempt(() => parseFields(certificate.raw)),
    );
  return PARSED.get(certificate);
}

export function allowsUsage({ keyUsage }: CertificateFields, ...anyOf: X509.KeyUsageType[]): boolean {
  return keyUsage === undefined || anyOf.some((usage) => keyUsage.includes(usage));
}

function parseFields(der: Uint8Array): CertificateFields | undefined {
  const x509 = asn1();
  const { tbsCertificate, signatureAlgorithm } = x509.AsnConvert.parse(der, x509.Certificate);
  const { version, subject, serialNumber } = tbsCertificate;
  const issuer = canonicalName(tbsCertificate.issuer);
  const extensions = Array.from(tbsCertificate.extensions ?? []);
  const unread = new Map(extensions.map((extension) => [extension.extnID, extension]));
  if (unread.size < extensions.length) return undefined;
  const read = <Value>(id: string, type: new () => Value): Value | undefined => {
    const extension = unread.get(id);
    unread.delete(id);
    return extension && x509.AsnConvert.parse(extension.extnValue, type);
  };
  // COSE defines no purpose, so it is the caller who asks for one.
  unread.delete(x509.id_ce_extKeyUsage);
  const basicConstraints = read(x509.id_ce_basicConstraints, x509.BasicConstraints);
  const policyConstraints = read(x509.id_ce_policyConstraints, x509.PolicyConstraints);
  const policies = attempt(() => read(x509.id_ce_certificatePolicies, x509.CertificatePolicies));
  const keyUsage = read(x509.id_ce_keyUsage, x509.KeyUsage)?.toJSON();
  const isSelfIssued = canonicalName(subject) === issuer;
  // This one stays unread: where it is critical, it demands a check that is made only if CRLs are given.
  const points = unread.get(x509.id_ce_cRLDistributionPoints);
  return {
    subject,
    issuer,
    serialNumber: new Uint8Array(serialNumber),
    distributionPoints: (points && attempt(() => placesIn(points, issuer))) ?? [],
    isSelfIssued,
    isCa: version === x509.Version.v3 && basicConstraints?.cA === true,
    isLegacyRoot:
      basicConstraints === undefined &&
      (version === x509.Version.v1 ? isSelfIssued : keyUsage?.includes('keyCertSign') === true),
    maxPathLength: basicConstraints?.pathLenConstraint ?? Infinity,
    keyUsage,
    isStronglySigned: isStrong(signatureAlgorithm),
    alternativeNames: attempt(() =>
      Array.from(read(x509.id_ce_subjectAltName, x509.SubjectAlternativeName) ?? []),
    ),
    nameConstraints: read(x509.id_ce_nameConstraints, x509.NameConstraints),
    policies: Array.from(policies ?? [], ({ policyIdentifier }) => policyIdentifier),
    policyMappings: Array.from(read(x509.id_ce_policyMappings, x509.PolicyMappings) ?? []),
    requireExplicitPolicy: skipCount(policyConstraints?.requireExplicitPolicy),
    inhibitPolicyMapping: skipCount(policyConstraints?.inhibitPolicyMapping),
    inhibitAnyPolicy: skipCount(read(x509.id_ce_inhibitAnyPolicy, x509.InhibitAnyPolicy)?.value),
    // Last, when all that is understood has been read.
    unknownCriticalExtension: [...unread.values()].find(({ critical }) => critical)?.extnID,
  };
}

function placesIn({ extnValue }: X509.Extension, issuer: string): string[] {
  return Array.from(asn1().AsnConvert.parse(extnValue, asn1().CRLDistributionPoints))
    .filter(({ reasons, cRLIssuer }) => reasons === undefined && cRLIssuer === undefined)
    .flatMap(({ distributionPoint: point }) => (point === undefined ? [] : distributionNames(point, issuer)));
}

/** The number of certificates after which a policy constraint applies. */
function skipCount(integer: ArrayBuffer | undefined): number {
  if (integer === undefined) return Infinity;
  const bytes = Buffer.from(integer);
  if (bytes.readInt8() < 0) throw new RangeError('A count of certificates is negative.');
  return bytes.reduce((count, byte) => 256 * count + byte, 0);
}

/** The object identifiers in its extended key usage, which Node calls `keyUsage`. */
export function purposesOf({ keyUsage }: { readonly keyUsage: string[] | undefined }): readonly string[] {
  return keyUsage ?? [];
}
