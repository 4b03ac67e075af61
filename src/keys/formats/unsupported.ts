import { bufferOf } from '../../core/platform/node/bytes.js';

interface ForeignFormat {
  readonly advice: string;
  /** Matches its PEM label. */
  readonly label?: RegExp;
  /** Matches its first bytes, as text. */
  readonly text?: RegExp;
  /** Matches its first bytes, in hex. */
  readonly hex?: RegExp;
}

const HEAD_BYTES = 128;
const SEQUENCE = '30(?:[0-7].|80|81..|82.{4}|83.{6})';

/** Patterns for how these start, in hex. */
export const PKCS12_START = `${SEQUENCE}020103${SEQUENCE}06092a864886f70d0107`;
export const ENCRYPTED_PKCS8_START = `${SEQUENCE}${SEQUENCE}06(092a864886f70d0105|0a2a864886f70d010c01)`;

export const ENCRYPTED_KEY = 'The key is encrypted. Decrypt it first, as with `openssl pkey`.';

/** Files that are often given in place of a key or a certificate. */
const FOREIGN_FORMATS: readonly ForeignFormat[] = [
  {
    label: /^OPENSSH /,
    text: /^\s*((sk-)?(ssh-(rsa|dss|ed25519)|ecdsa-sha2-)|---- BEGIN SSH2 )/,
    advice:
      'This is an OpenSSH key. Convert it to PEM, as with `ssh-keygen -m PKCS8` and `-e` for a public key or `-p` for a private one.',
  },
  { text: /^PuTTY-User-Key-File/, advice: 'This is a PuTTY key. Convert it to PEM.' },
  {
    label: /^PKCS12$/,
    hex: new RegExp(`^${PKCS12_START}`),
    advice: 'This is a PKCS#12 file. Convert it to PEM, as with `openssl pkcs12 -nodes`.',
  },
  {
    label: /^(PKCS7|CMS)$/,
    hex: new RegExp(`^${SEQUENCE}06092a864886f70d010702`),
    advice: 'This is a PKCS#7 file. Convert it to PEM certificates, as with `openssl pkcs7 -print_certs`.',
  },
  {
    hex: new RegExp(`^${ENCRYPTED_PKCS8_START}`),
    advice: ENCRYPTED_KEY,
  },
  {
    label: /CERTIFICATE REQUEST$/,
    advice: 'This is a request for a certificate. Give the certificate or the key.',
  },
  { label: /^PGP /, advice: 'This is an OpenPGP key, which is not supported.' },
];

/** What a file is and what to do with it, if it is in a format that is known and not read. */
export function foreignFormatOf(content: Uint8Array, pemLabel = ''): string | undefined {
  const head = bufferOf(content).subarray(0, HEAD_BYTES);
  return FOREIGN_FORMATS.find(
    ({ label, text, hex }) =>
      label?.test(pemLabel) === true ||
      text?.test(head.toString('latin1')) === true ||
      hex?.test(head.toString('hex')) === true,
  )?.advice;
}
