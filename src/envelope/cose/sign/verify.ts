import { requireSuccess, VerificationError } from '../errors.js';
import { showHeaders } from '../message/inspect.js';
import type { Layer, Message } from '../message/message.js';
import type { Proof, SignatureVerdict } from '../message/results.js';
import { toBeSigned } from '../message/structures.js';
import type { VerifyContext } from '../verify/context.js';
import type { TrustResult } from '../verify/trust.js';
import { checkSignature } from './verify-signature.js';

export function isEnough(verdicts: readonly SignatureVerdict[], required: 'any' | 'all'): boolean {
  const count = verdicts.filter(({ verified }) => verified).length;
  return count > 0 && (required === 'any' || count === verdicts.length);
}

export function signatureResult(
  path: string,
  layer: Layer | undefined,
  result: TrustResult,
): SignatureVerdict {
  const headers = layer === undefined ? { protected: {}, unprotected: {} } : showHeaders(layer);
  return result.ok
    ? { path, verified: true, ...headers, key: result.value }
    : { path, verified: false, ...headers, reason: result.reason };
}

/** Checks a signature that counts towards `require=keys`. */
export function checkSigner(
  context: VerifyContext,
  signer: Layer,
  signature: Uint8Array,
  data: () => Uint8Array,
): TrustResult {
  const result = checkSignature(context, signer, signature, data);
  if (result.ok) context.requiredKeys?.creditSignature(signer, signature, data());
  return result;
}

export function verifySign1(message: Message, payload: Uint8Array, context: VerifyContext): Proof {
  const result = checkSigner(context, message, message.seal!, () =>
    toBeSigned(message, undefined, context.aad, payload),
  );
  return { payload, key: requireSuccess(result), authenticated: true };
}

export function verifySign(message: Message, payload: Uint8Array, context: VerifyContext): Proof {
  requireSuccess(context.checkCritical(message));
  const signatures = message.children.map((signer) =>
    signatureResult(
      signer.path,
      signer,
      checkSigner(context, signer, signer.content!, () => toBeSigned(message, signer, context.aad, payload)),
    ),
  );
  if (isEnough(signatures, context.options.require === 'all' ? 'all' : 'any'))
    return {
      payload,
      key: signatures.find(({ verified }) => verified)!.key!,
      authenticated: true,
      signatures,
    };
  const { path, reason } = signatures.find(({ verified }) => !verified)!;
  throw new VerificationError(`A signature is refused: ${reason!}.`, path, signatures);
}
