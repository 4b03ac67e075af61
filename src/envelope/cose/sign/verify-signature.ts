import type { X509Certificate } from 'node:crypto';
import { algorithmById, isFor } from '../../../keys/algorithms/lookup.js';
import { isSignature } from '../../../keys/algorithms/signature.js';
import { ALGORITHMS } from '../../../keys/algorithms/table.js';
import { checkKey } from '../../../keys/fitness.js';
import type { Key } from '../../../keys/key.js';
import type { SignerHints } from '../../../keys/keyring/key-source.js';
import { failure, OK, type Result } from '../../../keys/result.js';
import { CertificateList } from '../../../keys/x509/certificate-list.js';
import { keyIn, parseCertificate } from '../../../keys/x509/certificates.js';
import { Header } from '../headers/parameters.js';
import { headerOf, type Layer } from '../message/message.js';
import { MAX_ATTEMPTS, type VerifyContext } from '../verify/context.js';
import { hintsOf } from '../verify/signer-hints.js';
import {
  certificatesIn,
  chainInPayload,
  hasCertificateHeader,
  trustCertificate,
  trustKey,
  type TrustResult,
} from '../verify/trust.js';

const WRONG_SIGNATURE = 'the signature does not match';
const NO_KEY = 'there is no key for it';

/** `data` is called only if there is a key to check it with. */
export function checkSignature(
  context: VerifyContext,
  signer: Layer,
  signature: Uint8Array,
  data: () => Uint8Array,
): TrustResult {
  const accepted = context.algorithmFor('signature', signer);
  if (!accepted.ok) return accepted;
  const algorithm = accepted.value;
  let signed: Uint8Array | undefined;
  const verifyWith = (key: Key): Result => {
    const fit = checkKey(key, algorithm, 'open');
    if (!fit.ok) return failure(`the key cannot be used with ${algorithm.name}: ${fit.reason}`);
    context.countAttempt();
    return isSignature(algorithm, key.material, (signed ??= data()), signature)
      ? OK
      : failure(WRONG_SIGNATURE);
  };
  const hints = hintsOf(signer);
  let reason = NO_KEY;
  let trustFailure: string | undefined;
  for (const key of context.needsCertificate(signer) ? [] : context.source.signers(hints, MAX_ATTEMPTS)) {
    const match = verifyWith(key);
    if (match.ok) {
      const result = trustKey(context, key, 'signatures', signer);
      if (result.ok) return result;
      trustFailure ??= result.reason;
    } else if (reason === NO_KEY || (reason !== WRONG_SIGNATURE && match.reason === WRONG_SIGNATURE))
      reason = match.reason;
  }
  const result = context.trust && checkByCertificate(context, signer, hints, verifyWith);
  if (result?.ok) return result;
  const untrusted = trustFailure ?? result?.reason;
  const causes =
    untrusted === undefined
      ? [reason, context.source.kidMismatch(hints.kid), anchorHint(context, signer), context.noKeyHint]
      : [untrusted];
  return failure([...causes, context.keyringHint].filter(Boolean).join('; '));
}

/** Certificates and anchors are of use only together. */
function anchorHint({ trust, certificates }: VerifyContext, signer: Layer): string | undefined {
  const hasCertificates =
    hasCertificateHeader(signer) || certificates.all.length > 0 || chainInPayload(signer).length > 0;
  if (trust === undefined)
    return hasCertificates ? 'its certificates count only if anchors are given' : undefined;
  return hasCertificates ? undefined : 'it has no certificate that could chain to the anchors';
}

/** An abbreviated countersignature has no headers, so each key is tried with its own algorithm. */
export function checkAbbreviated(
  context: VerifyContext,
  signature: Uint8Array,
  data: Uint8Array,
): TrustResult {
  let trustFailure: string | undefined;
  for (const key of context.source.keys) {
    const algorithm = algorithmById(key.alg) ?? ALGORITHMS.signature.find((each) => each.isUsualFor(key));
    if (!isFor('signature', algorithm) || !context.allows(algorithm) || !checkKey(key, algorithm, 'open').ok)
      continue;
    context.countAttempt();
    if (!isSignature(algorithm, key.material, data, signature)) continue;
    const result = trustKey(context, key, 'signatures');
    if (result.ok) return result;
    trustFailure ??= result.reason;
  }
  return failure(trustFailure ?? 'no key matches it');
}

function checkByCertificate(
  context: VerifyContext,
  signer: Layer,
  hints: SignerHints,
  verifyWith: (key: Key) => Result,
): TrustResult | undefined {
  const chain = [...certificatesIn(signer, Header.X5Chain), ...chainInPayload(signer).map(parseCertificate)];
  const bag = certificatesIn(signer, Header.X5Bag);
  const others = [...chain, ...bag].filter((each) => each !== undefined);
  if (others.length < chain.length + bag.length) return failure('a certificate cannot be read');
  const hasThumbprint = headerOf(signer, Header.X5t) !== undefined;
  const own = chain.length > 0 ? others.slice(0, 1) : [...others, ...context.certificates.all];
  const leaves = hasThumbprint
    ? withThumbprint(context, hints, own, chain.length > 0)
    : [...own, ...(chain.length > 0 ? [] : anchorsWithKid(context, hints))];
  let reason: string | undefined;
  for (const leaf of leaves) {
    const key = keyIn(leaf);
    if (key === undefined) {
      reason ??= "its certificate's key is not supported";
      continue;
    }
    const match = verifyWith(key);
    const result = match.ok ? trustCertificate(context, key, leaf, 'signatures', others) : match;
    if (result.ok) return result;
    // In a bag, the certificate whose key made the signature has the reason that matters.
    if (reason === undefined || match.ok) reason = result.reason;
  }
  if (reason !== undefined) return failure(reason);
  return hasThumbprint ? failure('no certificate matches x5t') : undefined;
}

/** Unless the message has a chain, the signer's certificate may be one of the caller's. */
function withThumbprint(
  { trust, source }: VerifyContext,
  { thumbprint }: SignerHints,
  own: readonly X509Certificate[],
  hasChain: boolean,
): X509Certificate[] {
  const lists = [new CertificateList(own), ...(hasChain ? [] : [trust!.anchors, source.certificates])];
  return thumbprint === undefined ? [] : lists.flatMap((list) => list.withThumbprint(thumbprint));
}

/** In a trust list of signers, a kid is the digest of a certificate, or its first bytes. */
function anchorsWithKid({ trust }: VerifyContext, { kid }: SignerHints): readonly X509Certificate[] {
  return kid === undefined ? [] : trust!.anchors.withThumbprint({ hash: 'sha256', digest: kid });
}
