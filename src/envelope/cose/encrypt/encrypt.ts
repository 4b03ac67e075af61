import { randomBytes } from 'node:crypto';
import { algorithmById, ALGORITHMS, type AlgorithmsByUse, isFor } from '../../../keys/algorithms/table.js';
import { unfitness } from '../../../keys/fitness.js';
import type { Key } from '../../../keys/key.js';
import { makeMac, seal } from '../../../keys/primitives.js';
import { misuse } from '../errors.js';
import { Header } from '../headers/parameters.js';
import {
  algorithmForKey,
  chooseType,
  Draft,
  encodeMessage,
  keyOfParty,
  type MakeOptions,
  partiesOf,
} from '../message/create.js';
import { bytesOf, headerOf, type MessageType, NO_BYTES } from '../message/message.js';
import { associatedData, toBeMaced } from '../message/structures.js';
import { Addressing, type RecipientOptions } from '../recipients/encrypt.js';
import type { KdfContext } from '../recipients/kdf.js';
import { combineIv } from './iv.js';

export interface MacOptions extends MakeOptions {
  /** Each recipient with its own algorithm and headers. */
  readonly recipients?: readonly RecipientOptions[] | undefined;
  readonly context?: KdfContext | undefined;
}

export interface EncryptOptions extends Omit<MacOptions, 'detached'> {
  /** For a `partialIv` header, unless the key has one. */
  readonly baseIv?: Uint8Array | undefined;
}

/** A body's headers, its key, and the recipients that convey that. */
interface Body<Chosen> {
  readonly type: MessageType;
  readonly headers: Draft;
  readonly algorithm: Chosen;
  readonly secret: Uint8Array;
  readonly key: Key | undefined;
  /** Empty, or the array of recipients. */
  readonly rest: readonly unknown[];
}

function bodyOf<Use extends 'mac' | 'content'>(
  use: Use,
  types: readonly [MessageType, MessageType],
  options: MacOptions,
): Body<AlgorithmsByUse[Use]> {
  const parties: readonly RecipientOptions[] = partiesOf(options, options.recipients, use);
  const [first] = parties as [RecipientOptions];
  const only =
    parties.length === 1 && first.recipients === undefined ? keyOfParty(first, options, use) : undefined;
  const own = algorithmById(only?.alg);
  const isShared = only?.type === 'oct' && (!isFor('recipient', own) || own.family === 'direct');
  const type = chooseType(options.type, types, isShared && options.recipients === undefined);
  const headers = new Draft(options);
  const named = headers.namedAlgorithm(use, options.alg);
  if (type === types[0]) {
    const algorithm = algorithmForKey(use, only!, named);
    headers.supply('protected', [Header.Alg, algorithm.id]).supply('unprotected', [Header.Kid, only!.kid]);
    return { type, headers, algorithm, secret: only!.material.export(), key: only, rest: [] };
  }
  const all: readonly AlgorithmsByUse[Use][] = ALGORITHMS[use];
  const algorithm =
    named ??
    (isShared ? all.find((each) => unfitness(only, each, 'make') === undefined) : undefined) ??
    all[0]!;
  headers.supply('protected', [Header.Alg, algorithm.id]);
  const { secret, items, key } = new Addressing(options).address(parties, algorithm);
  return { type, headers, algorithm, secret, key, rest: [items] };
}

/** Makes a COSE_Mac0 or a COSE_Mac. */
export function mac(payload: Uint8Array, options: MacOptions): Uint8Array {
  const { type, headers, algorithm, secret, rest } = bodyOf('mac', ['mac0', 'mac'], options);
  const tag = makeMac(
    algorithm,
    secret,
    toBeMaced(headers, type === 'mac', options.aad ?? NO_BYTES, payload),
  );
  return encodeMessage(
    type,
    [...headers.items(), options.detached === true ? null : payload, tag, ...rest],
    options,
  );
}

/** Makes a COSE_Encrypt0 or a COSE_Encrypt. */
export function encrypt(payload: Uint8Array, options: EncryptOptions): Uint8Array {
  if ((options as MacOptions).detached === true)
    throw misuse('A detached ciphertext is a second result. Use encryptDetached.');
  return encryptAs(payload, options, false).message;
}

/** The same, with the ciphertext beside the message. */
export function encryptDetached(
  payload: Uint8Array,
  options: EncryptOptions,
): { message: Uint8Array; ciphertext: Uint8Array } {
  return encryptAs(payload, options, true);
}

function encryptAs(
  payload: Uint8Array,
  options: EncryptOptions,
  isDetached: boolean,
): { message: Uint8Array; ciphertext: Uint8Array } {
  const { type, headers, algorithm, secret, key, rest } = bodyOf('content', ['encrypt0', 'encrypt'], options);
  if (headerOf(headers, Header.Iv) !== undefined)
    throw misuse('The IV is random, and cannot be given. For a counter, use partialIv.');
  const partial = bytesOf(headers, Header.PartialIv);
  if (partial === undefined && options.baseIv !== undefined) throw misuse('baseIv needs a partialIv header.');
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
