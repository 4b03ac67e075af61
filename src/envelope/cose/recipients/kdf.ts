import { Cbor } from '../../../element/cbor.js';
import type { ContentAlgorithm } from '../../../keys/algorithms/aead.js';
import { hkdf, hkdfAes, type HkdfAlgorithm } from '../../../keys/algorithms/direct.js';
import type { EcdhAlgorithm } from '../../../keys/algorithms/ecdh.js';
import type { KeyWrapAlgorithm } from '../../../keys/algorithms/key-wrap.js';
import type { MacAlgorithm } from '../../../keys/algorithms/mac.js';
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

/** In the order of their labels. */
const PARTY_FIELDS = [
  'partyUIdentity',
  'partyUNonce',
  'partyUOther',
  'partyVIdentity',
  'partyVNonce',
  'partyVOther',
] as const;

export function deriveKey(
  algorithm: HkdfAlgorithm | EcdhAlgorithm,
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
