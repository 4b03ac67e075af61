import { unseal } from '../../../keys/algorithms/aead.js';
import { invalid, requireSuccess, verificationFailed } from '../errors.js';
import { Header } from '../headers/parameters.js';
import { bytesOf, type Message } from '../message/message.js';
import type { Proof } from '../message/results.js';
import { associatedData } from '../message/structures.js';
import { candidatesFor, proofOf } from '../recipients/decrypt.js';
import { keyMismatch } from '../recipients/key-mismatch.js';
import type { VerifyContext } from '../verify/context.js';
import { combineIv } from './iv.js';

export function decryptContent(message: Message, ciphertext: Uint8Array, context: VerifyContext): Proof {
  const algorithm = requireSuccess(context.algorithmFor('content', message));
  const [whole, partial] = [bytesOf(message, Header.Iv), bytesOf(message, Header.PartialIv)];
  if (partial ? partial.length > algorithm.ivBytes : whole?.length !== algorithm.ivBytes)
    throw invalid(`${algorithm.name} needs an IV of ${algorithm.ivBytes} bytes.`, '/1');
  const aad = associatedData(message, message.kind === 'encrypt', context.aad);
  const { baseIv } = context.options;
  for (const candidate of candidatesFor(context, message, algorithm)) {
    if (partial && baseIv === undefined && candidate.key.baseIv?.length !== algorithm.ivBytes) continue;
    const iv = partial ? combineIv(algorithm, partial, baseIv ?? candidate.key.baseIv) : whole!;
    const plaintext = unseal(algorithm, candidate.secret, iv, aad, ciphertext);
    if (plaintext === undefined) continue;
    context.requiredKeys?.exempt(candidate.key);
    return proofOf(candidate, plaintext);
  }
  // One message for a wrong key, a failed unwrapping and a wrong tag.
  throw verificationFailed(
    `it cannot be decrypted with these keys${partial ? ', this base IV' : ''} and this external data${keyMismatch(context, message, algorithm)}`,
  );
}
