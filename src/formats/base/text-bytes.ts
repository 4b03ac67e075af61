import { undefinedOnError } from '../../core/errors.js';
import { decodeBase64 } from './base64.js';

export const BYTES_ENCODINGS = ['base64url', 'base64', 'base16'] as const;

export type BytesEncoding = (typeof BYTES_ENCODINGS)[number];

export function bufferOf(bytes: Uint8Array): Buffer {
  return Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function spellBytes(bytes: Uint8Array, encoding: BytesEncoding): string {
  return bufferOf(bytes).toString(encoding === 'base16' ? 'hex' : encoding);
}

/** The bytes that text spells, if it does. Base64 may be in either alphabet, padded or not. */
export function parseBytes(text: string, encoding: BytesEncoding): Uint8Array | undefined {
  const bytes = Buffer.from(text, encoding === 'base16' ? 'hex' : encoding);
  // Buffer skips what it cannot read, so only a round trip shows that it read all.
  if (spellBytes(bytes, encoding) === (encoding === 'base16' ? text.toLowerCase() : text)) return bytes;
  return encoding === 'base16' ? undefined : undefinedOnError(() => decodeBase64(text));
}
