import { isMac } from '../../../keys/algorithms/mac.js';
import { requireSuccess, verificationFailed } from '../errors.js';
import type { Message } from '../message/message.js';
import type { Proof } from '../message/results.js';
import { toBeMaced } from '../message/structures.js';
import { candidatesFor, proofOf } from '../recipients/decrypt.js';
import { keyMismatch } from '../recipients/key-mismatch.js';
import type { VerifyContext } from '../verify/context.js';

export function verifyMac(message: Message, payload: Uint8Array, context: VerifyContext): Proof {
  const algorithm = requireSuccess(context.algorithmFor('mac', message));
  const data = toBeMaced(message, message.kind === 'mac', context.aad, payload);
  for (const candidate of candidatesFor(context, message, algorithm)) {
    if (!isMac(algorithm, candidate.secret, data, message.seal!)) continue;
    // With a key pair, the MAC's key was sent to its holder, who made nothing.
    if (candidate.key.type === 'oct') context.requiredKeys?.credit(candidate.key);
    return proofOf(candidate, payload);
  }
  throw verificationFailed(
    `its MAC matches no key that may be used for it${keyMismatch(context, message, algorithm)}`,
  );
}
