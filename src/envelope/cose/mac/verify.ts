import { isMac } from '../../../keys/algorithms/mac.js';
import { orRefuse, refused } from '../errors.js';
import type { Message } from '../message/message.js';
import type { Proof } from '../message/results.js';
import { toBeMaced } from '../message/structures.js';
import { candidatesFor, proofOf } from '../recipients/decrypt.js';
import { keyMismatch } from '../recipients/key-mismatch.js';
import { Opening } from '../verify/context.js';

export function openMac(message: Message, payload: Uint8Array, opening: Opening): Proof {
  const algorithm = orRefuse(opening.algorithmFor('mac', message));
  const data = toBeMaced(message, message.kind === 'mac', opening.aad, payload);
  for (const candidate of candidatesFor(opening, message, algorithm)) {
    if (!isMac(algorithm, candidate.secret, data, message.seal!)) continue;
    // With a key pair, the MAC's key was sent to its holder, who made nothing.
    if (candidate.key.type === 'oct') opening.requiredKeys?.credit(candidate.key);
    return proofOf(candidate, payload);
  }
  throw refused(`its MAC matches no key that may be used for it${keyMismatch(opening, message, algorithm)}`);
}
