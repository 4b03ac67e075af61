import { createPrivateKey, createPublicKey, type KeyObject, X509Certificate } from 'node:crypto';
import { badKey } from '../errors.js';
import { type Key, type KeyMetadata, keyOf } from '../key.js';
import { ENCRYPTED_KEY, foreignFormatOf } from './unsupported.js';

export interface PemBlock {
  readonly label: string;
  readonly der: Buffer;
}

const MAX_LABEL_LENGTH = 40;

const READERS: Readonly<Record<string, (der: Buffer) => KeyObject>> = {
  'PRIVATE KEY': (key) => createPrivateKey({ key, format: 'der', type: 'pkcs8' }),
  'EC PRIVATE KEY': (key) => createPrivateKey({ key, format: 'der', type: 'sec1' }),
  'RSA PRIVATE KEY': (key) => createPrivateKey({ key, format: 'der', type: 'pkcs1' }),
  'PUBLIC KEY': (key) => createPublicKey({ key, format: 'der', type: 'spki' }),
  'RSA PUBLIC KEY': (key) => createPublicKey({ key, format: 'der', type: 'pkcs1' }),
  CERTIFICATE: (der) => new X509Certificate(der).publicKey,
};

export function isPem(text: string): boolean {
  return text.includes('-----BEGIN ');
}

/** The blocks of PEM text, whatever white space they have. `openssl ecparam` puts parameters before a key. */
export function pemBlocks(text: string): PemBlock[] {
  const blocks = text
    .split('-----BEGIN ')
    .slice(1)
    .map((block) => {
      const label = block.slice(0, MAX_LABEL_LENGTH).split('-----', 1)[0]!;
      const end = block.indexOf(`-----END ${label}-----`);
      const body = block.slice(label.length + '-----'.length, end).replaceAll('\\n', '');
      if (label.includes('ENCRYPTED') || body.includes('Proc-Type:')) throw badKey(ENCRYPTED_KEY);
      if (end < 0 || /[^\w\s+/=]/.test(body))
        throw badKey(foreignFormatOf(Buffer.of(), label) ?? 'A PEM block is cut short or damaged.');
      return { label, der: Buffer.from(body, 'base64') };
    });
  return blocks.filter(({ label }) => label !== 'EC PARAMETERS');
}

/** Without a label, each kind of DER is tried. */
export function importDer(der: Buffer, label?: string): Key {
  const readers = Object.entries(READERS).filter(([name]) => name === (label ?? name));
  for (const [name, read] of readers) {
    let material: KeyObject;
    try {
      material = read(der);
    } catch {
      continue;
    }
    const metadata: KeyMetadata = name === 'CERTIFICATE' ? { certificate: Buffer.from(der) } : {};
    return keyOf(material, metadata);
  }
  throw badKey(
    foreignFormatOf(der, label) ??
      `The ${label === undefined ? 'DER' : 'PEM block'} is not a key or a certificate that can be read.`,
  );
}

export function exportPem({ material }: Key): string {
  if (material.type === 'secret') throw badKey('A secret key has no PEM form.');
  return material.export({ format: 'pem', type: material.type === 'public' ? 'spki' : 'pkcs8' }) as string;
}
