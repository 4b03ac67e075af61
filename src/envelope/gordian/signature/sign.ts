import { checkOptions } from '../../../core/options/check.js';
import { BOOLEAN, type Declarations } from '../../../core/options/declare.js';
import { Tag } from '../../../core/tags/registry.js';
import { Cbor } from '../../../element/cbor.js';
import { attempt, badKey, orBadKey } from '../../../keys/errors.js';
import type { KeyInput } from '../../../keys/formats/import.js';
import { assertion, withAssertions, wrap } from '../build/compose.js';
import { KEY_USE_OPTIONS, type KeyUseOptions, readSigningKeys } from '../keys/read.js';
import { SCHEMES } from '../keys/scheme.js';
import { checkEnvelope, digestBytes, type Envelope, known, subjectOf } from '../model/envelope.js';
import { METHODS } from './methods.js';

/** What a signature covers, and which keys may make it. */
export interface SignOptions extends KeyUseOptions {
  /** Whether to wrap the envelope first. Without that, the signature covers its subject and no assertion. Default true. */
  readonly wrap?: boolean | undefined;
}

export const SIGN_OPTIONS = { ...KEY_USE_OPTIONS, wrap: BOOLEAN } satisfies Declarations<SignOptions>;

export const MAX_SIGNATURES = 64;
export const SIGNED = known('signed');

/** Adds a `signed` assertion for each key. */
export function sign(envelope: Envelope, keys: KeyInput, options: SignOptions = {}): Envelope {
  checkOptions(SIGN_OPTIONS, options);
  checkEnvelope(envelope);
  const signers = readSigningKeys(keys, 'make', options, true);
  if (
    signers.length === 0 ||
    signers.length > MAX_SIGNATURES ||
    signers.some(({ secret }) => secret === undefined)
  )
    throw badKey(`Signing takes 1 to ${MAX_SIGNATURES} private keys, on secp256k1 or Ed25519.`);
  const target = options.wrap === false ? envelope : wrap(envelope);
  const signatures = signers.map(({ scheme, secret }) => {
    const bytes = orBadKey(attempt(() => METHODS[scheme].sign(digestBytes(subjectOf(target)), secret!)));
    return assertion(
      SIGNED,
      Cbor.from(scheme === 'schnorr' ? bytes : [SCHEMES.indexOf(scheme), bytes]).withTags(Tag.Signature),
    );
  });
  return withAssertions(target, signatures);
}
