import { Tag } from '../../../core/tags/registry.js';
import { Cbor } from '../../../element/cbor.js';
import type { CborElement } from '../../../element/kinds.js';
import { type Digest, DIGEST_BYTES } from '../model/envelope.js';

export const NONCE_BYTES = 12;
export const AUTH_BYTES = 16;

/** In hex, what comes before the bytes of a tagged digest. */
const DIGEST_HEAD = Buffer.from(taggedDigest('00'.repeat(DIGEST_BYTES)).encode())
  .toString('hex')
  .slice(0, -2 * DIGEST_BYTES);

/** How an encrypted or a compressed part declares the digest of its content. */
export function taggedDigest(digest: Digest): CborElement {
  return Cbor.bytes(Buffer.from(digest, 'hex')).withTags(Tag.Digest);
}

const lengthOf = (item: CborElement | undefined): number =>
  item?.kind === 'bytes' && item.tags.length === 0 ? item.length : NaN;
const uint32Of = (item: CborElement | undefined): number =>
  (item?.kind === 'integer' && item.tags.length === 0 ? item.tryUint32() : undefined) ?? NaN;

function digestIn(tagged: Uint8Array): Digest | undefined {
  const hex =
    tagged.length === DIGEST_HEAD.length / 2 + DIGEST_BYTES ? Buffer.from(tagged).toString('hex') : '';
  return hex.startsWith(DIGEST_HEAD) ? hex.slice(DIGEST_HEAD.length) : undefined;
}

export function digestOfEncrypted([ciphertext, nonce, auth, aad]: readonly CborElement[]):
  Digest | undefined {
  const isRight =
    lengthOf(ciphertext) >= 0 &&
    lengthOf(nonce) === NONCE_BYTES &&
    lengthOf(auth) === AUTH_BYTES &&
    lengthOf(aad) >= 0;
  return isRight ? digestIn(aad!.asBytes().value) : undefined;
}

export function digestOfCompressed([checksum, size, data, digest]: readonly CborElement[]):
  Digest | undefined {
  return uint32Of(checksum) >= 0 && lengthOf(data) <= uint32Of(size) ? digestIn(digest!.encode()) : undefined;
}
