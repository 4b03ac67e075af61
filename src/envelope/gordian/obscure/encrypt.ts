import { randomBytes } from 'node:crypto';
import { TagwireError } from '../../../core/errors.js';
import type { Limits } from '../../../core/limits.js';
import { checkOptions } from '../../../core/options/check.js';
import { Tag } from '../../../core/tags/registry.js';
import { Cbor } from '../../../element/cbor.js';
import { seal, unseal } from '../../../keys/algorithms/aead.js';
import { requireAlgorithmFor } from '../../../keys/algorithms/lookup.js';
import { badKey } from '../../../keys/errors.js';
import type { KeyInput } from '../../../keys/formats/import.js';
import { encode } from '../encoding/encode.js';
import { AUTH_BYTES, NONCE_BYTES, taggedDigest } from '../encoding/packed-fields.js';
import { KEY_USE_OPTIONS, type KeyUseOptions, readKeys } from '../keys/read.js';
import { checkNotHidden, type Envelope, isHidden, Packed } from '../model/envelope.js';
import { type Target, type Targets, targetsOrWhole } from '../model/targets.js';
import { mapWithin } from './compress.js';
import { Unpacker } from './unpack.js';

// BCR-2022-001 and BCR-2023-004.

const CIPHER = requireAlgorithmFor('content', 'ChaCha20/Poly1305');

/** What trying a key counts as, in bytes, so that parts times keys is bounded too. */
const COST_OF_ATTEMPT = 256;

/** Encrypts the whole envelope, or these parts wherever they occur, also within compressed ones. */
export function encrypt(
  envelope: Envelope,
  key: KeyInput,
  targets?: Iterable<Target>,
  limits?: Partial<Limits>,
  options: KeyUseOptions = {},
): Envelope {
  checkOptions(KEY_USE_OPTIONS, options);
  const [only, another] = readKeys(key, 'make', options);
  if (only?.scheme !== 'symmetric' || another !== undefined)
    throw badKey('One secret key of 256 bits is needed, which may be used with ChaCha20/Poly1305.');
  const chosen = targetsOrWhole(envelope, targets);
  checkAllShow(envelope, chosen, new Unpacker(limits));
  const unpacker = new Unpacker(limits);
  const visit = (part: Envelope): Envelope =>
    chosen.meet(part) && !isHidden(part) ? encryptPart(part, only.secret) : mapWithin(part, visit, unpacker);
  return visit(envelope);
}

/** Throws unless each target shows somewhere. That may be within another target. */
function checkAllShow(envelope: Envelope, targets: Targets, unpacker: Unpacker): void {
  const hidden: Envelope[] = [];
  const visit = (part: Envelope): Envelope => {
    if (isHidden(part)) hidden.push(part);
    else targets.meet(part);
    return targets.areAllMet ? part : mapWithin(part, visit, unpacker);
  };
  visit(envelope);
  hidden.filter((part) => targets.isUnmet(part)).forEach(checkNotHidden);
  targets.checkAllMet();
}

function encryptPart(part: Envelope, secret: Uint8Array): Envelope {
  const [nonce, aad] = [randomBytes(NONCE_BYTES), taggedDigest(part.digest).encode()];
  const sealed = seal(CIPHER, secret, nonce, aad, encode(part));
  const fields = Cbor.array([sealed.subarray(0, -AUTH_BYTES), nonce, sealed.subarray(-AUTH_BYTES), aad]);
  return new Packed('encrypted', part.digest, fields.withTags(Tag.Encrypted));
}

/** Decrypts every part that one of the keys opens, and fails if there is none. */
export function decrypt(
  envelope: Envelope,
  keys: KeyInput,
  limits?: Partial<Limits>,
  options: KeyUseOptions = {},
): Envelope {
  checkOptions(KEY_USE_OPTIONS, options);
  const secrets = readKeys(keys, 'open', options).flatMap((key) =>
    key.scheme === 'symmetric' ? [key.secret] : [],
  );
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
    part.kind === 'encrypted' ? unpacker.deeper(() => open(part)) : mapWithin(part, visit, unpacker);
  const result = visit(envelope);
  if (result === envelope)
    throw new TagwireError(
      'verification-failed',
      'No part of the envelope can be decrypted with these keys.',
    );
  return result;
}
