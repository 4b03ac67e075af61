import { hash } from 'node:crypto';
import { schnorr, secp256k1 } from '@noble/curves/secp256k1.js';
import { requireAlgorithmFor } from '../../../keys/algorithms/lookup.js';
import { isSignature, makeSignature } from '../../../keys/algorithms/signature.js';
import { materialOf } from '../../../keys/formats/parameters.js';
import { curveNamed } from '../../../keys/types/curves.js';
import type { Scheme } from '../keys/scheme.js';

interface Method {
  sign(digest: Uint8Array, secret: Uint8Array): Uint8Array;
  publicKeyOf(secret: Uint8Array): Uint8Array;
  verify(signature: Uint8Array, digest: Uint8Array, publicKey: Uint8Array): boolean;
}

const ED25519 = requireAlgorithmFor('signature', 'Ed25519');

const edKey = (name: 'x' | 'd', bytes: Uint8Array): ReturnType<typeof materialOf> =>
  materialOf('OKP', curveNamed('Ed25519'), { [name]: Buffer.from(bytes) });
const sha256 = (bytes: Uint8Array): Uint8Array => hash('sha256', bytes, 'buffer');

export const METHODS: Readonly<Record<Scheme, Method>> = {
  schnorr: {
    sign: (digest, secret) => schnorr.sign(digest, secret),
    publicKeyOf: (secret) => schnorr.getPublicKey(secret),
    verify: (signature, digest, publicKey) => schnorr.verify(signature, digest, publicKey),
  },
  // The reference hashes twice, and the library does so once.
  ecdsa: {
    sign: (digest, secret) => secp256k1.sign(sha256(digest), secret),
    publicKeyOf: (secret) => secp256k1.getPublicKey(secret),
    verify: (signature, digest, publicKey) => secp256k1.verify(signature, sha256(digest), publicKey),
  },
  ed25519: {
    sign: (digest, secret) => makeSignature(ED25519, edKey('d', secret), digest),
    publicKeyOf: (secret) => Buffer.from(edKey('d', secret).export({ format: 'jwk' }).x!, 'base64url'),
    verify: (signature, digest, publicKey) => isSignature(ED25519, edKey('x', publicKey), digest, signature),
  },
};
