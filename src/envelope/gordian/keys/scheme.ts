import type { CborElement } from '../../../element/kinds.js';

/** In the order of the numbers that tell them apart in CBOR. The first has none. */
export const SCHEMES = ['schnorr', 'ecdsa', 'ed25519'] as const;

export type Scheme = (typeof SCHEMES)[number];

/** The scheme and the bytes of a signature or of a signing key. Undefined for another kind, such as SSH. */
export function schemeAndBytes(item: CborElement): { scheme: Scheme; bytes: Uint8Array } | undefined {
  if (item.tags.length !== 1) return undefined;
  if (item.kind === 'bytes') return { scheme: 'schnorr', bytes: item.value };
  const [number, bytes] = item.kind === 'array' && item.length === 2 ? item.items : [];
  const scheme = number?.kind === 'integer' && number.value > 0 ? SCHEMES[Number(number.value)] : undefined;
  return scheme && bytes?.kind === 'bytes' ? { scheme, bytes: bytes.value } : undefined;
}
