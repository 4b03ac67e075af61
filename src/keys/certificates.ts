import type * as Asn1 from '@peculiar/asn1-schema';
import type * as X509 from '@peculiar/asn1-x509';
import { X509Certificate } from 'node:crypto';
import { createRequire } from 'node:module';
import { bufferOf, parseBytes } from '../formats/base/text-bytes.js';
import { badKey } from './key.js';
import { isPem, pemBlocks } from './pem.js';

export const MAX_CERTIFICATES = 16;
const MAX_CERTIFICATE_BYTES = 16_384;
const MIN_ISSUER_BITS = { rsa: 2048, ec: 256 };
/** ECDSA and RSA with SHA-2, Ed25519 and Ed448. */
const STRONG_SIGNATURE =
  /^(1\.2\.840\.10045\.4\.3\.[234]|1\.2\.840\.113549\.1\.1\.1[1-3]|1\.3\.101\.11[23])$/;
const RSA_PSS = '1.2.840.113549.1.1.10';
/** The DER of parameters that start with SHA-256, SHA-384 or SHA-512. Without a hash, PSS uses SHA-1. */
const PSS_WITH_SHA2 = /^30..a0..30..060960864801650304020[123]/;

export function parseCertificate(der: Uint8Array): X509Certificate | undefined {
  try {
    const certificate = der.length > MAX_CERTIFICATE_BYTES ? undefined : new X509Certificate(der);
    // The key is parsed on first use, and may be what is broken.
    return certificate?.publicKey && certificate;
  } catch {
    return undefined;
  }
}

/** Certificates from PEM, DER or base64 of DER. */
export function readAnchors(given: readonly (string | Uint8Array)[]): X509Certificate[] {
  return given
    .flatMap((anchor) => {
      const text = typeof anchor === 'string' ? anchor : bufferOf(anchor).toString('latin1');
      if (isPem(text)) return pemBlocks(text).map(({ der }): Uint8Array | undefined => der);
      return [typeof anchor === 'string' ? parseBytes(anchor, 'base64') : anchor];
    })
    .map((der) => {
      const certificate = der && parseCertificate(der);
      if (certificate === undefined) throw badKey('An anchor is not a certificate.');
      return certificate;
    });
}

/** What Node does not show of a certificate. */
interface Profile {
  readonly maxPathLength: number;
  readonly maySign: boolean;
  readonly isStronglySigned: boolean;
  readonly isUnderstood: boolean;
}

function profileOf({ raw }: X509Certificate): Profile | undefined {
  // Loaded on first use, because it takes longer than all the rest of a start.
  const load = createRequire(import.meta.url);
  const { AsnConvert } = load('@peculiar/asn1-schema') as typeof Asn1;
  const x509 = load('@peculiar/asn1-x509') as typeof X509;
  const harmless = [
    x509.id_ce_basicConstraints,
    x509.id_ce_keyUsage,
    x509.id_ce_extKeyUsage,
    x509.id_ce_subjectAltName,
    x509.id_ce_certificatePolicies,
  ];
  try {
    const { tbsCertificate, signatureAlgorithm } = AsnConvert.parse(raw, x509.Certificate);
    const extensions = tbsCertificate.extensions === undefined ? [] : [...tbsCertificate.extensions];
    const read = <Value>(id: string, type: new () => Value): Value | undefined => {
      const extension = extensions.find(({ extnID }) => extnID === id);
      return extension && AsnConvert.parse(extension.extnValue, type);
    };
    const usage = read(x509.id_ce_keyUsage, x509.KeyUsage)?.toNumber() ?? x509.KeyUsageFlags.digitalSignature;
    return {
      maxPathLength: read(x509.id_ce_basicConstraints, x509.BasicConstraints)?.pathLenConstraint ?? Infinity,
      maySign: (usage & (x509.KeyUsageFlags.digitalSignature | x509.KeyUsageFlags.nonRepudiation)) !== 0,
      isStronglySigned:
        signatureAlgorithm.algorithm === RSA_PSS
          ? PSS_WITH_SHA2.test(
              Buffer.from(signatureAlgorithm.parameters ?? new ArrayBuffer(0)).toString('hex'),
            )
          : STRONG_SIGNATURE.test(signatureAlgorithm.algorithm),
      isUnderstood: extensions.every(({ critical, extnID }) =>
        critical ? harmless.includes(extnID) : extnID !== x509.id_ce_nameConstraints,
      ),
    };
  } catch {
    return undefined;
  }
}

export interface Trust {
  readonly anchors: readonly X509Certificate[];
  /** Seconds since 1970. */
  readonly now: number;
  /** Is called before each check of a signature. */
  spend(): void;
}

/** Why a signer's certificate does not chain to an anchor by way of `others`, or undefined if it does. */
export function distrust(
  leaf: X509Certificate,
  others: readonly X509Certificate[],
  trust: Trust,
): string | undefined {
  if (profileOf(leaf)?.maySign === false) return 'its certificate is not for signatures';
  return climb([leaf], others, trust);
}

function climb(
  path: readonly X509Certificate[],
  others: readonly X509Certificate[],
  trust: Trust,
): string | undefined {
  const certificate = path.at(-1)!;
  const profile = profileOf(certificate);
  const [from, to] = [certificate.validFrom, certificate.validTo].map((date) => Date.parse(date) / 1000) as [
    number,
    number,
  ];
  if (!(trust.now >= from && trust.now <= to)) return 'a certificate has expired, or is not valid yet';
  if (profile?.isUnderstood !== true) return 'a certificate has an extension that cannot be checked';
  if (path.length - 2 > profile.maxPathLength) return 'the chain is longer than an issuer allows';
  if (trust.anchors.some(({ raw }) => raw.equals(certificate.raw))) return undefined;
  if (!profile.isStronglySigned) return 'a certificate is signed with a weak algorithm';
  let reason: string | undefined;
  for (const issuer of [...trust.anchors, ...others]) {
    if (!issuer.ca || path.some(({ raw }) => raw.equals(issuer.raw)) || !certificate.checkIssued(issuer))
      continue;
    trust.spend();
    if (isWeak(issuer) || !certificate.verify(issuer.publicKey)) continue;
    const above = climb([...path, issuer], others, trust);
    if (above === undefined) return undefined;
    reason ??= above;
  }
  return reason ?? 'its certificate does not chain to an anchor';
}

function isWeak({ publicKey: { asymmetricKeyDetails } }: X509Certificate): boolean {
  const { modulusLength = Infinity, namedCurve = '' } = asymmetricKeyDetails ?? {};
  return (
    modulusLength < MIN_ISSUER_BITS.rsa ||
    Number(/\d{3}/.exec(namedCurve)?.[0] ?? Infinity) < MIN_ISSUER_BITS.ec
  );
}
