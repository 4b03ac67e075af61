import { TagwireError } from '../../../core/errors.js';
import { checkOptions } from '../../../core/options/check.js';
import { type Declarations, oneOf } from '../../../core/options/declare.js';
import { Tag } from '../../../core/tags/registry.js';
import { attempt, orBadKey } from '../../../keys/errors.js';
import type { KeyInput } from '../../../keys/formats/import.js';
import { KEY_USE_OPTIONS, type KeyUseOptions, readSigningKeys } from '../keys/read.js';
import { type Scheme, schemeAndBytes } from '../keys/scheme.js';
import { digestBytes, type Envelope, innermostSubject, subjectOf } from '../model/envelope.js';
import { METHODS } from './methods.js';
import { MAX_SIGNATURES, SIGNED } from './sign.js';

/** Which of the keys must have signed. */
export interface VerifyOptions extends KeyUseOptions {
  /** Whether `any` of the keys, the default, or `all` must have signed. `keys` is COSE's name for the latter. */
  readonly require?: 'any' | 'all' | 'keys' | undefined;
}

export const VERIFY_OPTIONS = {
  ...KEY_USE_OPTIONS,
  require: oneOf(['any', 'all', 'keys']),
} satisfies Declarations<VerifyOptions>;

/** What the signatures of an envelope cover, and who made them. */
export interface Verified {
  /** All that the signatures cover, unwrapped if it was wrapped. */
  readonly content: Envelope;
  /** How many other assertions stand beside the signatures. Anyone could have added those. */
  readonly unsignedAssertions: number;
  readonly signers: readonly Signer[];
}

interface Signer {
  readonly scheme: Scheme;
  readonly publicKey: Uint8Array;
}

/** Far above any signature's, so that a large leaf is not decoded in vain. */
const MAX_SIGNATURE_SIZE = 128;

const assertionsOn = (envelope: Envelope): readonly Envelope[] =>
  envelope.kind === 'node' ? envelope.assertions : [];

/** The objects of an envelope's own `signed` assertions. */
function signaturesOn(envelope: Envelope): Envelope[] {
  return assertionsOn(envelope)
    .map(innermostSubject)
    .flatMap((each) =>
      each.kind === 'assertion' && subjectOf(each.predicate).digest === SIGNED.digest ? [each.object] : [],
    );
}

function signatureIn(part: Envelope): ReturnType<typeof schemeAndBytes> {
  const value = part.kind === 'leaf' && part.size < MAX_SIGNATURE_SIZE ? part.value : undefined;
  return value !== undefined && Number(value.tags[0]) === Tag.Signature ? schemeAndBytes(value) : undefined;
}

/** Whether an assertion is a signature, and says nothing else that no signer has vouched for. */
function isOnlySignature(part: Envelope, vouched: ReadonlySet<Envelope>): boolean {
  if (part.kind !== 'assertion' || part.predicate.digest !== SIGNED.digest) return false;
  const { object } = part;
  return vouched.has(subjectOf(object))
    ? assertionsOn(object).every((outer) => isOnlySignature(outer, vouched))
    : signatureIn(object) !== undefined;
}

/** Checks the signatures on the envelope's subject, and throws unless they hold. */
export function verify(envelope: Envelope, keys: KeyInput, options: VerifyOptions = {}): Verified {
  checkOptions(VERIFY_OPTIONS, options);
  const { require = 'any', enforceUse } = options;
  const signatures = signaturesOn(envelope);
  const subject = subjectOf(envelope);
  const candidates = readSigningKeys(keys, 'open', { enforceUse }, require !== 'any').map(
    ({ scheme, secret, publicKey }) => ({
      scheme,
      publicKey: publicKey ?? orBadKey(attempt(() => METHODS[scheme].publicKeyOf(secret!))),
    }),
  );
  const vouched = new Set<Envelope>();
  let attempts = 0;

  const isSignatureOn = (covered: Envelope, object: Envelope, { scheme, publicKey }: Signer): boolean => {
    const signature = signatureIn(innermostSubject(object));
    if (signature?.scheme !== scheme) return false;
    if (++attempts > MAX_SIGNATURES)
      throw new TagwireError('too-complex', `Verifying takes more than ${MAX_SIGNATURES} attempts.`);
    return attempt(() => METHODS[scheme].verify(signature.bytes, digestBytes(covered), publicKey)) === true;
  };
  const hasSigned = (key: Signer): boolean =>
    signatures.some((object) => {
      const inner = subjectOf(object);
      if (inner.kind !== 'wrapped') return isSignatureOn(subject, object, key);
      // With metadata (BCR-2024-009), the signature is wrapped, and signed again.
      const holds =
        isSignatureOn(subject, inner.content, key) &&
        signaturesOn(object).some((outer) => isSignatureOn(inner, outer, key));
      if (holds) vouched.add(inner);
      return holds;
    });

  const signers = candidates.filter(hasSigned);
  if (signers.length === 0 || (require !== 'any' && signers.length < candidates.length)) {
    const reason =
      signatures.length === 0
        ? 'shows no signature'
        : `is not signed by ${require === 'any' ? 'any' : 'all'} of these keys`;
    throw new TagwireError('verification-failed', `The envelope ${reason}.`);
  }
  return {
    content: subject.kind === 'wrapped' ? subject.content : subject,
    unsignedAssertions: assertionsOn(envelope).filter((each) => !isOnlySignature(each, vouched)).length,
    signers,
  };
}
