import { randomBytes } from 'node:crypto';
import { checkOptions } from '../../../core/options/check.js';
import { seal } from '../../../keys/algorithms/aead.js';
import { badRequest } from '../errors.js';
import { Header } from '../headers/parameters.js';
import { encodeMessage } from '../message/create.js';
import { bytesOf, headerOf, NO_BYTES } from '../message/message.js';
import { associatedData } from '../message/structures.js';
import { ENCRYPT_OPTIONS } from '../options.js';
import { bodyOf, type MacOptions } from '../recipients/body.js';
import { combineIv } from './iv.js';

/** The keys or recipients of an encrypted message, and its headers. */
export interface EncryptOptions extends Omit<MacOptions, 'detached'> {
  /** For a `partialIv` header, unless the key has one. */
  readonly baseIv?: Uint8Array | undefined;
}

/**
 * Makes a COSE_Encrypt0 or a COSE_Encrypt.
 *
 * @example
 * const message = encrypt(payload, { keys: generateKey('A256GCM') });
 */
export function encrypt(payload: Uint8Array, options: EncryptOptions): Uint8Array<ArrayBuffer> {
  if ((options as MacOptions).detached === true)
    throw badRequest('A detached ciphertext is a second result. Use encryptDetached.');
  return encryptAs(payload, options, false).message;
}

/** The same, with the ciphertext beside the message. */
export function encryptDetached(
  payload: Uint8Array,
  options: EncryptOptions,
): { message: Uint8Array<ArrayBuffer>; ciphertext: Uint8Array } {
  return encryptAs(payload, options, true);
}

function encryptAs(
  payload: Uint8Array,
  options: EncryptOptions,
  isDetached: boolean,
): { message: Uint8Array<ArrayBuffer>; ciphertext: Uint8Array } {
  checkOptions(ENCRYPT_OPTIONS, options);
  const { type, headers, algorithm, secret, key, rest } = bodyOf('content', ['encrypt0', 'encrypt'], options);
  if (headerOf(headers, Header.Iv) !== undefined)
    throw badRequest('The IV is random, and cannot be given. For a counter, use partialIv.');
  const partial = bytesOf(headers, Header.PartialIv);
  if (partial === undefined && options.baseIv !== undefined)
    throw badRequest('baseIv needs a partialIv header.');
  const iv = partial
    ? combineIv(algorithm, partial, options.baseIv ?? key?.baseIv)
    : randomBytes(algorithm.ivBytes);
  if (partial === undefined) headers.supply('unprotected', [Header.Iv, iv]);
  const ciphertext = seal(
    algorithm,
    secret,
    iv,
    associatedData(headers, type === 'encrypt', options.aad ?? NO_BYTES),
    payload,
  );
  return {
    message: encodeMessage(type, [...headers.items(), isDetached ? null : ciphertext, ...rest], options),
    ciphertext,
  };
}
