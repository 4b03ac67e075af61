import { orRefuse, VerificationError } from '../errors.js';
import { showHeaders } from '../message/inspect.js';
import type { Layer, Message } from '../message/message.js';
import type { Proof, SignatureVerdict } from '../message/results.js';
import { toBeSigned } from '../message/structures.js';
import { Opening } from '../verify/context.js';
import type { Finding } from '../verify/trust.js';
import { checkSignature } from './verify-signature.js';

export function isEnough(verdicts: readonly SignatureVerdict[], required: 'any' | 'all'): boolean {
  const count = verdicts.filter(({ verified }) => verified).length;
  return count > 0 && (required === 'any' || count === verdicts.length);
}

export function verdictOf(path: string, layer: Layer | undefined, finding: Finding): SignatureVerdict {
  const headers = layer === undefined ? { protected: {}, unprotected: {} } : showHeaders(layer);
  return finding.ok
    ? { path, verified: true, ...headers, key: finding.value }
    : { path, verified: false, ...headers, reason: finding.reason };
}

/** Checks a signature that counts towards `require=keys`. */
export function checkSigner(
  opening: Opening,
  signer: Layer,
  signature: Uint8Array,
  data: () => Uint8Array,
): Finding {
  const finding = checkSignature(opening, signer, signature, data);
  if (finding.ok) opening.requiredKeys?.creditSignature(signer, signature, data());
  return finding;
}

export function openSign1(message: Message, payload: Uint8Array, opening: Opening): Proof {
  const finding = checkSigner(opening, message, message.seal!, () =>
    toBeSigned(message, undefined, opening.aad, payload),
  );
  return { payload, key: orRefuse(finding), authenticated: true };
}

export function openSign(message: Message, payload: Uint8Array, opening: Opening): Proof {
  orRefuse(opening.checkCritical(message));
  const signatures = message.children.map((signer) =>
    verdictOf(
      signer.path,
      signer,
      checkSigner(opening, signer, signer.content!, () => toBeSigned(message, signer, opening.aad, payload)),
    ),
  );
  if (isEnough(signatures, opening.options.require === 'all' ? 'all' : 'any'))
    return {
      payload,
      key: signatures.find(({ verified }) => verified)!.key!,
      authenticated: true,
      signatures,
    };
  const { path, reason } = signatures.find(({ verified }) => !verified)!;
  throw new VerificationError(`A signature is refused: ${reason!}.`, path, signatures);
}
