import type { Jwk } from '../../../keys/formats/jwk.js';
import type { MessageType } from './message.js';

/** Headers by name. A value that plain JavaScript cannot hold exactly is a `CborElement`. */
export interface ShownHeaders {
  readonly protected: Record<string, unknown>;
  readonly unprotected: Record<string, unknown>;
}

/** Tells which key was used, and holds nothing secret. */
export interface KeySummary {
  readonly kty: string;
  readonly crv?: string | undefined;
  readonly kid?: string | undefined;
  /** The subject of its certificate, if it was trusted by way of an anchor. */
  readonly subject?: string | undefined;
  /** With `anchors`, whether a signer or a sender was trusted as a bare key or by a chain. */
  readonly trust?: 'key' | 'chain' | undefined;
  /** The anchor at the end of that chain. Its thumbprint is the SHA-256 digest of its DER, in hex. */
  readonly anchor?: { readonly subject?: string | undefined; readonly thumbprint: string } | undefined;
  /** Why the CRLs that were given do not cover that chain. */
  readonly crlProblem?: string | undefined;
}

export const UNCHECKED = [
  'certificate-revocation',
  'nitro-measurements',
  'nitro-nonce',
  'nitro-age',
] as const;

/** Something that a verdict does not cover. */
export type Unchecked = (typeof UNCHECKED)[number];

/** Whether one signature or countersignature holds, and by which key. */
export interface SignatureVerdict extends ShownHeaders {
  /** A JSON Pointer into the message. */
  readonly path: string;
  readonly verified: boolean;
  readonly key?: KeySummary | undefined;
  readonly reason?: string | undefined;
}

export interface ShownRecipient extends ShownHeaders {
  readonly path: string;
}

/** What a message holds. Nothing in it is to be trusted unless `verified` is true. */
export interface Opened extends ShownHeaders {
  readonly verified: boolean;
  readonly type: MessageType;
  /** Outermost first, the message's own included. */
  readonly tags: (number | bigint)[];
  /** A view into the message, unless it was decrypted. Absent if `inspect` finds it detached or encrypted. */
  readonly payload?: Uint8Array | undefined;
  readonly key?: KeySummary | undefined;
  /** False if anyone with the recipient's public key could have made the message. */
  readonly authenticated?: boolean | undefined;
  /** With ECDH-SS, the sender's public key. It is one of the caller's keys just if `authenticated` is true. */
  readonly sender?: Jwk | undefined;
  /** With ECDH-SS and `anchors`, the key of the caller's that authenticated the sender. */
  readonly senderKey?: KeySummary | undefined;
  readonly signatures?: SignatureVerdict[] | undefined;
  readonly recipients?: ShownRecipient[] | undefined;
  readonly countersignatures?: SignatureVerdict[] | undefined;
}

/** A message whose signature, MAC or encryption holds. */
export interface Verified extends Opened {
  readonly verified: true;
  readonly payload: Uint8Array;
  readonly key: KeySummary;
  readonly authenticated: boolean;
  /** Present if a key was trusted by a chain, or the message is a Nitro attestation. */
  readonly notChecked?: Unchecked[] | undefined;
  /** For a Nitro attestation, whether the enclave runs in debug mode, in which its parent can read its memory. */
  readonly nitro?: { readonly debug: boolean } | undefined;
}

/** The part of a result that comes from checking a signature, a MAC or a ciphertext. */
export type Proof = Pick<
  Verified,
  'payload' | 'key' | 'authenticated' | 'sender' | 'senderKey' | 'signatures'
>;
