import type { SignerHints } from '../../../keys/keyring/key-source.js';
import type { Thumbprint } from '../../../keys/x509/thumbprints.js';
import { Header } from '../headers/parameters.js';
import { bytesOf, headerOf, type Layer } from '../message/message.js';

/** The hashes of `x5t` with their lengths, by their identifiers in RFC 9054. */
const HASHES = new Map<unknown, readonly [Thumbprint['hash'], number]>([
  [-15, ['sha256', 8]],
  [-16, ['sha256', 32]],
  [-43, ['sha384', 48]],
  [-44, ['sha512', 64]],
]);

export function hintsOf(signer: Layer): SignerHints {
  const chain = headerOf(signer, Header.X5Chain);
  return {
    kid: bytesOf(signer, Header.Kid),
    thumbprint: thumbprintIn(signer),
    leaf: (chain?.kind === 'array' ? chain.at(0) : chain)?.asBytes(),
  };
}

function thumbprintIn(signer: Layer): Thumbprint | undefined {
  const header = headerOf(signer, Header.X5t);
  const [id, digest] = header?.kind === 'array' ? header.items : [];
  const [hash, length] = (id?.kind === 'integer' ? HASHES.get(id.tryNumber()) : undefined) ?? [];
  return hash !== undefined && digest?.kind === 'bytes' && digest.length === length
    ? { hash, digest: digest.value }
    : undefined;
}
