import { createPublicKey, type KeyObject, X509Certificate } from 'node:crypto';
import { Source } from '../../core/buffers/source.js';
import { TagwireError, undefinedOnError } from '../../core/errors.js';
import { excerpt } from '../../core/text/escape.js';
import { parseBytes } from '../../formats/base/text-bytes.js';
import { asUtf8 } from '../../formats/text/charset.js';
import { badKey } from '../errors.js';
import { isPem, pemBlocks } from '../formats/pem.js';
import { foreignFormatOf } from '../formats/unsupported.js';
import { type Key, keyOf } from '../key.js';
import { CertificateList } from './certificate-list.js';
import { type Encoded, remembering } from './remembered.js';
import { latin1Text } from '#platform/bytes';

export const MAX_CERTIFICATES = 16;
/** Each may have to be tried as the signer's. */
const MAX_UNTRUSTED = 64;
const MAX_CERTIFICATE_BYTES = 16_384;

export interface Block {
  readonly der: Uint8Array;
  readonly label?: string;
}

export function parseCertificate(der: Uint8Array): X509Certificate | undefined {
  try {
    const certificate = der.length > MAX_CERTIFICATE_BYTES ? undefined : new X509Certificate(der);
    // The key is parsed on first use, and may be what is broken.
    return certificate?.publicKey && certificate;
  } catch {
    return undefined;
  }
}

/** Undefined if Tagwire lacks that kind of key. */
export function keyIn(certificate: X509Certificate | undefined): Key | undefined {
  return certificate && undefinedOnError(() => keyOf(certificate.publicKey));
}

/** Whether the certificate is for this key, be it public or private. */
export function certifies({ publicKey }: X509Certificate, key: KeyObject): boolean {
  if (publicKey.asymmetricKeyType !== key.asymmetricKeyType) return false;
  return publicKey.equals(key.type === 'private' ? createPublicKey(key) : key);
}

/** Certificates from PEM, DER or base64 of DER. */
export const readAnchors: (given: readonly Encoded[]) => CertificateList = remembering(
  (given) => new CertificateList(given.flatMap(blocksOf).map((block) => readCertificate(block, 'An anchor'))),
);

/** The same for the certificates that come beside a message. */
export function readUntrusted(given: readonly Encoded[]): X509Certificate[] {
  const blocks = given.flatMap(blocksOf);
  if (blocks.length > MAX_UNTRUSTED)
    throw new TagwireError('too-complex', `There are more than ${MAX_UNTRUSTED} certificates.`);
  return blocks.map((block) => readCertificate(block, 'An entry of certificates'));
}

export function readCertificate({ der, label }: Block, what: string): X509Certificate {
  const certificate = parseCertificate(der);
  if (certificate !== undefined) return certificate;
  throw badKey(`${what} is not a certificate. ${foreignFormatOf(der, label) ?? ''}`.trim());
}

export function blocksOf(given: Encoded): Block[] {
  const text =
    typeof given === 'string'
      ? given
      : latin1Text(undefinedOnError(() => asUtf8(Source.of(given), undefined).buffer()) ?? given);
  if (isPem(text)) return pemBlocks(text);
  return [{ der: typeof given === 'string' ? (parseBytes(given, 'base64') ?? Buffer.from(given)) : given }];
}

/** A certificate's name for a message. */
export function nameOf({ subject }: { readonly subject: string | undefined }): string {
  return subject === undefined
    ? 'a certificate without a subject'
    : excerpt(subject.split('\n').at(-1)!.toWellFormed());
}

/** Its first and last second, since 1970. */
export function validityOf({ validFrom, validTo }: X509Certificate): [from: number, to: number] {
  return [Date.parse(validFrom) / 1000, Date.parse(validTo) / 1000];
}
