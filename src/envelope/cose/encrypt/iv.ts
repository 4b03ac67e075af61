import type { ContentAlgorithm } from '../../../keys/algorithms/aead.js';
import { badRequest } from '../errors.js';

/** RFC 9052 section 3.1: the partial IV, padded on the left, XOR the base IV. */
export function combineIv(
  { ivBytes, name }: ContentAlgorithm,
  partial: Uint8Array,
  base: Uint8Array | undefined,
): Uint8Array {
  if (base?.length !== ivBytes)
    throw badRequest(
      `With a partial IV, ${name} needs a baseIv of ${ivBytes} bytes, in the request or in the key.`,
    );
  if (partial.length > ivBytes) throw badRequest(`The partial IV is longer than ${ivBytes} bytes.`);
  return base.map((byte, index) => byte ^ (partial[index - ivBytes + partial.length] ?? 0));
}
