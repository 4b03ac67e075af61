import { createSecretKey, type KeyObject } from 'node:crypto';
import { badKey } from '../errors.js';
import { type KeyType, type Parts, required } from './key-type.js';

export const SYMMETRIC: KeyType = {
  name: 'oct',
  id: 4,
  hasCurve: false,
  parameters: ['k'],
  firstLabel: -1,
  matches: ({ type }) => type === 'secret',
  fromParts: (parts) => secretOf(required(parts, 'k')),
};

function secretOf(bytes: Buffer): KeyObject {
  if (bytes.includes('-----BEGIN '))
    throw badKey('The secret is PEM text. A public key must not serve as a secret.');
  return createSecretKey(bytes);
}

/** Whether a part seems to be hex that was decoded as base64url. Decoding can change the last digit. */
export function looksLikeHex(part: Parts[string]): boolean {
  return Buffer.isBuffer(part) && /^(0x)?(?!A{8})[\da-fA-F]{31,}.$/.test(part.toString('base64url'));
}
