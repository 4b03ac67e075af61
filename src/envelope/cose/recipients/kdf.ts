import { Cbor } from '../../../element/cbor.js';
import type {
  ContentAlgorithm,
  KeyWrapAlgorithm,
  MacAlgorithm,
  RecipientAlgorithm,
} from '../../../keys/algorithms/table.js';
import { hkdf, hkdfAes } from '../../../keys/primitives.js';
import { Header } from '../headers/parameters.js';
import { bytesOf, headerOf, type Headers, NO_BYTES } from '../message/message.js';

/** What both sides know and do not send (RFC 9053 section 5.2). A value here wins over a header's. */
export interface KdfContext {
  readonly partyUIdentity?: Uint8Array | undefined;
  readonly partyUNonce?: Uint8Array | number | undefined;
  readonly partyUOther?: Uint8Array | undefined;
  readonly partyVIdentity?: Uint8Array | undefined;
  readonly partyVNonce?: Uint8Array | number | undefined;
  readonly partyVOther?: Uint8Array | undefined;
  readonly publicOther?: Uint8Array | undefined;
  readonly privateOther?: Uint8Array | undefined;
}

/** The algorithm that a recipient provides a key for. */
export type Target = ContentAlgorithm | MacAlgorithm | KeyWrapAlgorithm;

export type Deriving = Extract<RecipientAlgorithm, { family: 'hkdf' | 'oaep' | 'hkdf-aes' | 'ecdh' }>;

export type Agreement = Extract<RecipientAlgorithm, { family: 'ecdh' }>;

/** In the order of their labels. */
const PARTY_FIELDS = [
  'partyUIdentity',
  'partyUNonce',
  'partyUOther',
  'partyVIdentity',
  'partyVNonce',
  'partyVOther',
] as const;

/** Whether a recipient's algorithm makes the key itself, and so can have no other recipient beside it. */
export function isDirect(algorithm: RecipientAlgorithm): boolean {
  return algorithm.family === 'ecdh'
    ? algorithm.wrap === undefined
    : algorithm.family !== 'key-wrap' && algorithm.family !== 'oaep';
}

/** Only a key derivation covers a recipient's protected header. */
export function canProtect({ family }: RecipientAlgorithm): boolean {
  return family !== 'direct' && family !== 'key-wrap' && family !== 'oaep';
}

export function deriveKey(
  algorithm: Deriving,
  secret: Uint8Array,
  headers: Headers,
  target: Target,
  unsent: KdfContext = {},
): Uint8Array {
  const parties = PARTY_FIELDS.map(
    (name, index) => unsent[name] ?? headerOf(headers, Header.PartyUIdentity - index) ?? null,
  );
  const { publicOther, privateOther } = unsent;
  const context = Cbor.array([
    target.id,
    parties.slice(0, 3),
    parties.slice(3),
    [8 * target.keyBytes, headers.protectedBytes, ...(publicOther ? [publicOther] : [])],
    ...(privateOther ? [privateOther] : []),
  ]).encode();
  if (algorithm.family === 'hkdf-aes') return hkdfAes(secret, context, target.keyBytes);
  return hkdf(algorithm.hash, secret, bytesOf(headers, Header.Salt) ?? NO_BYTES, context, target.keyBytes);
}
