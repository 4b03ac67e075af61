import { createPrivateKey, createPublicKey, type KeyObject, X509Certificate } from 'node:crypto';
import { badKey, type Key, keyOf } from './key.js';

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
export function pemBlocks(text: string): { label: string; der: Buffer }[] {
  const blocks = text
    .split('-----BEGIN ')
    .slice(1)
    .map((block) => {
      const label = block.slice(0, MAX_LABEL_LENGTH).split('-----', 1)[0]!;
      const end = block.indexOf(`-----END ${label}-----`);
      const body = block.slice(label.length + '-----'.length, end).replaceAll('\\n', '');
      if (label.includes('ENCRYPTED') || body.includes('Proc-Type:'))
        throw badKey('The key is encrypted. Decrypt it first, as with `openssl pkey`.');
      if (end < 0 || /[^\w\s+/=]/.test(body)) throw badKey('A PEM block is cut short or damaged.');
      return { label, der: Buffer.from(body, 'base64') };
    });
  return blocks.filter(({ label }) => label !== 'EC PARAMETERS');
}

/** Beside a signer's own key or certificate, those of authorities are its chain, and no signers. */
export function importPem(blocks: readonly { label: string; der: Buffer }[]): Key[] {
  const keys = blocks.map(({ der, label }) => importDer(der, label));
  if (keys.length === 0) throw badKey('The PEM text holds no key.');
  const signers = keys.filter(
    (_, index) => blocks[index]!.label !== 'CERTIFICATE' || !new X509Certificate(blocks[index]!.der).ca,
  );
  return signers.length > 0 ? signers : keys;
}

/** Without a label, each kind of DER is tried. */
export function importDer(der: Buffer, label?: string): Key {
  const readers = Object.entries(READERS).filter(([name]) => name === (label ?? name));
  for (const [, read] of readers) {
    let material: KeyObject;
    try {
      material = read(der);
    } catch {
      continue;
    }
    return keyOf(material);
  }
  throw badKey(
    `The ${label === undefined ? 'DER' : 'PEM block'} is not a key or a certificate that can be read.`,
  );
}

export function exportPem({ material }: Key): string {
  if (material.type === 'secret') throw badKey('A secret key has no PEM form.');
  return material.export({ format: 'pem', type: material.type === 'public' ? 'spki' : 'pkcs8' }) as string;
}
