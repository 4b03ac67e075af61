import type { KeyObject } from 'node:crypto';
import type { Key, KeyOperation } from '../key.js';
import type { Result } from '../result.js';
import type { KeyType } from '../types/key-type.js';

export type Hash = 'sha1' | 'sha256' | 'sha384' | 'sha512';

/** To make is to sign, MAC, encrypt or wrap. To open is the reverse. */
export type Direction = 'make' | 'open';

/** What a key's `use` and `key_ops` must allow. */
export interface KeyUsage extends Readonly<Record<Direction, readonly KeyOperation[]>> {
  readonly use: 'sig' | 'enc';
}

export const SIGNING: KeyUsage = { use: 'sig', make: ['sign'], open: ['verify'] };
export const AUTHENTICATING: KeyUsage = { use: 'sig', make: ['macCreate'], open: ['macVerify'] };
export const ENCRYPTING: KeyUsage = {
  use: 'enc',
  make: ['encrypt', 'wrapKey'],
  open: ['decrypt', 'unwrapKey'],
};
export const DERIVING: KeyUsage = {
  use: 'enc',
  make: ['deriveKey', 'deriveBits'],
  open: ['deriveKey', 'deriveBits'],
};

export interface Named {
  readonly id: number;
  /** As in the IANA COSE Algorithms registry. */
  readonly name: string;
  /** Its name in a JWK, where that differs. */
  readonly jose?: string;
}

/** The keys that an algorithm takes. */
export interface KeyRequirements {
  readonly keyTypes: readonly KeyType[];
  /** Checks the key's type, curve and size, and not what its metadata allows. */
  checkMaterial(key: Key, direction: Direction): Result;
  generateKey(): KeyObject;
}

/** What every algorithm says of itself. */
export interface BaseAlgorithm extends Named, KeyRequirements {
  readonly family: string;
  /** Undefined if the key is checked against the algorithm that it is passed to. */
  readonly usage: KeyUsage | undefined;
  /** Whether a public key for it may list no operations at all. */
  readonly allowsEmptyOperations?: boolean;
}

/** How a recipient gets the key of the layer above it (RFC 9052 section 8.5). */
export interface KeyDistribution extends BaseAlgorithm {
  /** Whether it makes the key itself, and so can have no other recipient beside it. */
  readonly isDirect: boolean;
  /** Only a key derivation covers a recipient's protected header. */
  readonly canProtect: boolean;
}
