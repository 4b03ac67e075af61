import { schnorr, secp256k1 } from '@noble/curves/secp256k1.js';
import { hash } from 'node:crypto';
import { TagwireError } from '../../core/errors.js';
import { Cbor } from '../../element/cbor.js';
import { UR_TAGS } from '../../formats/ur/format.js';
import { requireAlgorithmFor } from '../../keys/algorithms.js';
import { curveNamed } from '../../keys/curves.js';
import type { KeyInput } from '../../keys/import.js';
import { badKey } from '../../keys/key.js';
import { materialOf } from '../../keys/parts.js';
import { attempt, isSignature, makeSignature, orBadKey } from '../../keys/primitives.js';
import { assertion, withAssertions, wrap } from './compose.js';
import { type Envelope, innermostSubject, known } from './envelope.js';
import { type EnvelopeKey, readKeys, type Scheme, schemeAndBytes, SCHEMES } from './keys.js';

interface Method {
  sign(digest: Uint8Array, secret: Uint8Array): Uint8Array;
  publicKeyOf(secret: Uint8Array): Uint8Array;
  verify(signature: Uint8Array, digest: Uint8Array, publicKey: Uint8Array): boolean;
}

export interface SignOptions {
  /** Whether to wrap the envelope first. Without that, the signature covers its subject and no assertion. Default true. */
  readonly wrap?: boolean | undefined;
}

export interface VerifyOptions {
  /** Whether a signature from one of the keys is enough. Default `any`. */
  readonly require?: 'any' | 'all' | undefined;
}

export interface Signed {
  /** All that the signatures cover, unwrapped if it was wrapped. */
  readonly content: Envelope;
  /** How many other assertions stand beside the signatures. Anyone could have added those. */
  readonly unsignedAssertions: number;
  readonly signers: readonly { readonly scheme: Scheme; readonly publicKey: Uint8Array }[];
}

const MAX_ATTEMPTS = 64;
const SIGNED = known('signed');
const ED25519 = requireAlgorithmFor('signature', 'Ed25519');

const edKey = (name: 'x' | 'd', bytes: Uint8Array): ReturnType<typeof materialOf> =>
  materialOf('OKP', curveNamed('Ed25519'), { [name]: Buffer.from(bytes) });
const sha256 = (bytes: Uint8Array): Uint8Array => hash('sha256', bytes, 'buffer');

const METHODS: Readonly<Record<Scheme, Method>> = {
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

type SigningKey = Exclude<EnvelopeKey, { scheme: 'symmetric' }>;

const isForSigning = (key: EnvelopeKey): key is SigningKey => key.scheme !== 'symmetric';
const subjectOf = (envelope: Envelope): Envelope => (envelope.kind === 'node' ? envelope.subject : envelope);
const digestBytes = ({ digest }: Envelope): Uint8Array => Buffer.from(digest, 'hex');

/** Adds a `signed` assertion for each key. */
export function sign(envelope: Envelope, keys: KeyInput, options: SignOptions = {}): Envelope {
  const signers = readKeys(keys, 'make').filter(isForSigning);
  if (
    signers.length === 0 ||
    signers.length > MAX_ATTEMPTS ||
    signers.some(({ secret }) => secret === undefined)
  )
    throw badKey(`Signing takes 1 to ${MAX_ATTEMPTS} private keys, on secp256k1 or Ed25519.`);
  const target = options.wrap === false ? envelope : wrap(envelope);
  const signatures = signers.map(({ scheme, secret }) => {
    const bytes = orBadKey(attempt(() => METHODS[scheme].sign(digestBytes(subjectOf(target)), secret!)));
    return assertion(
      SIGNED,
      Cbor.from(scheme === 'schnorr' ? bytes : [SCHEMES.indexOf(scheme), bytes]).withTags(UR_TAGS.signature),
    );
  });
  return withAssertions(target, signatures);
}

/** The objects of an envelope's own `signed` assertions. */
function signaturesOn(envelope: Envelope): Envelope[] {
  const assertions = envelope.kind === 'node' ? envelope.assertions.map(innermostSubject) : [];
  return assertions.flatMap((each) =>
    each.kind === 'assertion' && subjectOf(each.predicate).digest === SIGNED.digest ? [each.object] : [],
  );
}

/** Checks the signatures on the envelope's subject, and throws unless they hold. */
export function verify(envelope: Envelope, keys: KeyInput, { require = 'any' }: VerifyOptions = {}): Signed {
  const signatures = signaturesOn(envelope);
  const subject = subjectOf(envelope);
  const candidates = readKeys(keys, 'open')
    .filter(isForSigning)
    .map(({ scheme, secret, publicKey }) => ({
      scheme,
      publicKey: publicKey ?? orBadKey(attempt(() => METHODS[scheme].publicKeyOf(secret!))),
    }));
  let attempts = 0;

  const isSignatureOn = (
    covered: Envelope,
    object: Envelope,
    { scheme, publicKey }: Signed['signers'][number],
  ): boolean => {
    const item = innermostSubject(object);
    const value = item.kind === 'leaf' && item.size < 128 ? item.value : undefined;
    const signature = Number(value?.tags[0]) === UR_TAGS.signature ? schemeAndBytes(value!) : undefined;
    if (signature?.scheme !== scheme) return false;
    if (++attempts > MAX_ATTEMPTS)
      throw new TagwireError('too-complex', `Verifying takes more than ${MAX_ATTEMPTS} attempts.`);
    return attempt(() => METHODS[scheme].verify(signature.bytes, digestBytes(covered), publicKey)) === true;
  };
  const hasSigned = (key: Signed['signers'][number]): boolean =>
    signatures.some((object) => {
      const inner = subjectOf(object);
      // With metadata (BCR-2024-009), the signature is wrapped, and signed again.
      if (inner.kind !== 'wrapped') return isSignatureOn(subject, object, key);
      return (
        isSignatureOn(subject, inner.content, key) &&
        signaturesOn(object).some((outer) => isSignatureOn(inner, outer, key))
      );
    });

  const signers = candidates.filter(hasSigned);
  if (signers.length === 0 || (require !== 'any' && signers.length < candidates.length)) {
    const reason =
      signatures.length === 0
        ? 'shows no signature'
        : `is not signed by ${require === 'any' ? 'any' : 'all'} of these keys`;
    throw new TagwireError('verification-failed', `The envelope ${reason}.`);
  }
  const unsignedAssertions = (envelope.kind === 'node' ? envelope.assertions.length : 0) - signatures.length;
  return { content: subject.kind === 'wrapped' ? subject.content : subject, unsignedAssertions, signers };
}
