import { TagwireError } from '../../core/errors.js';
import { type Limits, limitsIn } from '../../core/limits.js';
import type { Key } from '../../keys/key.js';
import { type AttestationObject, readAttestationObject } from './attestation.js';
import { type AuthenticatorData, readAuthenticatorData } from './authenticator-data.js';
import { bytesOfInput, type WebAuthnInput } from './input.js';
import { keyOfMessage } from './key.js';
import { decodeItem, findMessage, type WebAuthnMessage } from './read.js';

export type { Attestation, AttestationObject } from './attestation.js';
export type { AttestedCredential, AuthenticatorData, AuthenticatorFlags } from './authenticator-data.js';
export type { WebAuthnInput } from './input.js';
export type { WebAuthnMessage } from './read.js';

/** How an input is read. */
export interface WebAuthnOptions {
  readonly limits?: Partial<Limits> | undefined;
}

/**
 * Reads an attestation object, bare authenticator data or a browser's credential, whichever it is given.
 * It verifies nothing: that is the relying party's job.
 *
 * @example
 * const { authenticatorData, attestation } = inspect(credential.toJSON());
 * console.log(attestation?.format, authenticatorData.flags.userVerified);
 */
export function inspect(input: WebAuthnInput, options: WebAuthnOptions = {}): WebAuthnMessage {
  const limits = limitsIn(options);
  const found = findMessage(bytesOfInput(input, limits), limits);
  if (found !== undefined) return found.read();
  throw new TagwireError(
    'invalid-envelope',
    'The input is no attestation object, authenticator data or credential.',
    {
      hint: 'If it is a damaged one, parseAttestationObject or parseAuthenticatorData says what is wrong.',
    },
  );
}

/**
 * The public key of the credential in anything that `inspect` reads. Nothing has been verified.
 *
 * @example
 * const pem = exportKey(credentialKey(attestationObject), 'pem');
 */
export function credentialKey(input: WebAuthnInput, options?: WebAuthnOptions): Key {
  return keyOfMessage(inspect(input, options));
}

/**
 * Reads an attestation object of any format. It verifies nothing.
 *
 * @example
 * const { attestation, authenticatorData } = parseAttestationObject(response.attestationObject);
 */
export function parseAttestationObject(
  input: Uint8Array | ArrayBuffer | string,
  options: WebAuthnOptions = {},
): AttestationObject {
  const limits = limitsIn(options);
  return readAttestationObject(decodeItem(exactBytes(input, limits), limits), limits);
}

/**
 * Reads authenticator data, even such as could pass for CBOR. It verifies nothing.
 *
 * @example
 * const { flags, signCount } = parseAuthenticatorData(response.authenticatorData);
 */
export function parseAuthenticatorData(
  input: Uint8Array | ArrayBuffer | string,
  options: WebAuthnOptions = {},
): AuthenticatorData {
  const limits = limitsIn(options);
  return readAuthenticatorData(exactBytes(input, limits), limits);
}

/** Bytes are never taken for text here, so that what is read is what a signature covers. */
function exactBytes(input: Uint8Array | ArrayBuffer | string, limits: Limits): Uint8Array {
  return typeof input === 'string' ? bytesOfInput(input, limits) : new Uint8Array(input);
}
