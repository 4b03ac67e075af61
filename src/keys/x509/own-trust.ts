import type { X509Certificate } from 'node:crypto';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { asTagwireError } from '../../core/errors.js';
import { badKey } from '../errors.js';
import { CertificateList } from './certificate-list.js';
import { blocksOf, readCertificate } from './certificates.js';
import type { Crl } from './crl.js';
import { crlListOf, type CrlList, readCrl } from './revocation.js';
import { isOneCertificate, splitSigned } from './shape.js';

/** The operator's anchors and CRLs. */
export interface OwnTrust {
  readonly anchors: CertificateList | undefined;
  readonly crls: CrlList | undefined;
}

export interface TrustFiles {
  readonly certificates: readonly X509Certificate[];
  readonly crls: readonly Crl[];
}

const TRUST_FILE = /^[^.].*\.(pem|der|crt|cer|crl)$/i;

export function ownTrustOf({ certificates, crls }: TrustFiles): OwnTrust {
  return {
    anchors: certificates.length === 0 ? undefined : new CertificateList(certificates),
    crls: crls.length === 0 ? undefined : crlListOf(crls),
  };
}

/** The certificates and CRLs of a file, or of the files in a folder. There must be some of the `wanted` kind. */
export function readTrustFiles(path: string, wanted: keyof TrustFiles): TrustFiles {
  const names = statSync(path).isDirectory()
    ? readdirSync(path).filter((name) => TRUST_FILE.test(name))
    : undefined;
  const files = (names?.sort().map((name) => join(path, name)) ?? [path]).map((file) =>
    readTrustFile(file, wanted),
  );
  const all = {
    certificates: files.flatMap(({ certificates }) => certificates),
    crls: files.flatMap(({ crls }) => crls),
  };
  if (all[wanted].length === 0)
    throw badKey(`${path}: It holds no ${wanted === 'crls' ? 'CRL' : 'certificate'}.`);
  return all;
}

function readTrustFile(path: string, wanted: keyof TrustFiles): TrustFiles {
  const content = readFileSync(path);
  const certificates: X509Certificate[] = [];
  const crls: Crl[] = [];
  try {
    const blocks = blocksOf(content);
    for (const [index, block] of blocks.entries()) {
      const { der, label } = block;
      const what = blocks.length === 1 ? 'It' : `Block ${index + 1}`;
      const isCrl =
        label?.includes('CRL') ??
        (!isOneCertificate(der) && (wanted === 'crls' || splitSigned(der) !== undefined));
      if (isCrl) crls.push(readCrl(block, what));
      else certificates.push(readCertificate(block, what));
    }
  } catch (caught) {
    throw badKey(`${path}: ${asTagwireError(caught).message}`);
  }
  return { certificates, crls };
}
