import { createSecretKey, randomBytes } from 'node:crypto';
import type { Key } from '../key.js';
import { failure, OK, type Result } from '../result.js';
import { looksLikeHex, SYMMETRIC } from '../types/symmetric.js';
import type { KeyRequirements } from './algorithm.js';

export const MIN_SECRET_BYTES = 16;
const GENERATED_BYTES = 32;

/** Secrets of any safe size. A new one has `generatedBytes`. */
export function secretsOfAnySize(generatedBytes = GENERATED_BYTES): KeyRequirements {
  return secrets(generatedBytes, ({ bits }) =>
    bits >= 8 * MIN_SECRET_BYTES ? OK : failure(`it has fewer than ${8 * MIN_SECRET_BYTES} bits`),
  );
}

export function secretsOfSize(bytes: number): KeyRequirements {
  return secrets(bytes, (key) =>
    key.bits === 8 * bytes ? OK : failure(`it does not have ${8 * bytes} bits${hexSecretHint(key)}`),
  );
}

function secrets(generatedBytes: number, checkSize: (key: Key) => Result): KeyRequirements {
  return {
    keyTypes: [SYMMETRIC],
    checkMaterial: (key) => (key.type === 'oct' ? checkSize(key) : failure('it is not a secret key')),
    generateKey: () => createSecretKey(randomBytes(generatedBytes)),
  };
}

/** Any bytes make a secret, so hex in place of base64url shows only when the secret fails. */
export function hexSecretHint({ material }: Key): string {
  return material.type === 'secret' && looksLikeHex(material.export())
    ? ', and its k seems to be hex in place of base64url'
    : '';
}
