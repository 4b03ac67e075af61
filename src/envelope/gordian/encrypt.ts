import { randomBytes } from 'node:crypto';
import { TagwireError } from '../../core/errors.js';
import type { Limits } from '../../core/limits.js';
import { Cbor } from '../../element/cbor.js';
import { UR_TAGS } from '../../formats/ur/format.js';
import { requireAlgorithmFor } from '../../keys/algorithms.js';
import type { Direction } from '../../keys/fitness.js';
import type { KeyInput } from '../../keys/import.js';
import { badKey } from '../../keys/key.js';
import { seal, unseal } from '../../keys/primitives.js';
import { AUTH_BYTES, DIGEST_HEAD, NONCE_BYTES } from './decode.js';
import { encode } from './encode.js';
import { type Envelope, Packed } from './envelope.js';
import { readKeys } from './keys.js';
import { Unpacker } from './unpack.js';
import { mapChildren, replaceTargets, type Target } from './walk.js';

// BCR-2022-001 and BCR-2023-004.

const CIPHER = requireAlgorithmFor('content', 'ChaCha20/Poly1305');

/** What trying a key counts as, in bytes, so that parts times keys is bounded too. */
const COST_OF_ATTEMPT = 256;

function secretsOf(keys: KeyInput, direction: Direction): Uint8Array[] {
  return readKeys(keys, direction).flatMap((key) => (key.scheme === 'symmetric' ? [key.secret] : []));
}

/** Encrypts the whole envelope, or these parts of it. */
export function encrypt(envelope: Envelope, key: KeyInput, targets?: Iterable<Target>): Envelope {
  const [secret, another] = secretsOf(key, 'make');
  if (secret === undefined || another !== undefined)
    throw badKey('One secret key of 256 bits is needed, which may be used with ChaCha20/Poly1305.');
  return replaceTargets(envelope, targets, (part) => {
    if (part.kind === 'elided' || part.kind === 'encrypted')
      throw new TagwireError('bad-request', `The part ${part.digest} is ${part.kind} already.`);
    const [nonce, aad] = [randomBytes(NONCE_BYTES), Buffer.from(DIGEST_HEAD + part.digest, 'hex')];
    const sealed = seal(CIPHER, secret, nonce, aad, encode(part));
    const fields = Cbor.array([sealed.subarray(0, -AUTH_BYTES), nonce, sealed.subarray(-AUTH_BYTES), aad]);
    return new Packed('encrypted', part.digest, fields.withTags(UR_TAGS.encrypted));
  });
}

/** Decrypts every part that one of the keys opens, and fails if there is none. */
export function decrypt(envelope: Envelope, keys: KeyInput, limits?: Partial<Limits>): Envelope {
  const secrets = secretsOf(keys, 'open');
  const unpacker = new Unpacker(limits);
  const open = (part: Packed<'encrypted'>): Envelope => {
    const [ciphertext, nonce, auth, aad] = part.fields.withTags().toValue() as [
      Uint8Array,
      Uint8Array,
      Uint8Array,
      Uint8Array,
    ];
    const sealed = Buffer.concat([ciphertext, auth]);
    for (const secret of secrets) {
      unpacker.reserve(sealed.length + COST_OF_ATTEMPT);
      const bytes = unseal(CIPHER, secret, nonce, aad, sealed);
      if (bytes !== undefined) return visit(unpacker.read(part, bytes));
    }
    return part;
  };
  const visit = (part: Envelope): Envelope =>
    unpacker.deeper(() => (part.kind === 'encrypted' ? open(part) : mapChildren(part, visit)));
  const result = visit(envelope);
  if (result === envelope)
    throw new TagwireError(
      'verification-failed',
      'No part of the envelope can be decrypted with these keys.',
    );
  return result;
}
