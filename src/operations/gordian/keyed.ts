import { Optional, type Static, type TObject, Type } from 'typebox';
import { TagwireError } from '../../core/errors.js';
import { notation } from '../../envelope/gordian/display/notation.js';
import { encode } from '../../envelope/gordian/encoding/encode.js';
import { decrypt, encrypt } from '../../envelope/gordian/obscure/encrypt.js';
import { sign, SIGN_OPTIONS } from '../../envelope/gordian/signature/sign.js';
import { verify, VERIFY_OPTIONS } from '../../envelope/gordian/signature/verify.js';
import type { KeyInput } from '../../keys/formats/import.js';
import { isSensitive } from '../../keys/key.js';
import { KeySource } from '../../keys/keyring/key-source.js';
import { Bytes, Element } from '../../serial/types/built-in.js';
import type { Operation } from '../operation.js';
import { described } from '../options/common.js';
import type { Context } from '../requests/define.js';
import {
  ENCRYPTED_ENVELOPE,
  EXAMPLE_PRIVATE_KEY,
  EXAMPLE_PUBLIC_KEY,
  EXAMPLE_SECRET_KEY,
  SIGNED_ENVELOPE,
} from '../requests/examples.js';
import { defineReport, defineTransform, SOME_PARTS } from './define.js';

const KEYS = {
  keys: Optional(Element({ description: 'The only keys to use: URs, or any form that COSE takes.' })),
  key: Optional(Element({ description: 'The same, for one.' })),
  kid: Optional(Type.String({ description: 'Chooses a key from the keyring.' })),
  enforceUse: described(SIGN_OPTIONS.enforceUse, 'Refuse a JWK whose use is another.'),
};

/** The request's own keys. Else the keyring's: the one with the kid, or to open something, all. */
function keysFor(
  { keys, key, kid }: Static<TObject<typeof KEYS>>,
  { keyring }: Context,
  isOpening: boolean,
): KeyInput {
  if ([keys, key, kid].filter((each) => each !== undefined).length > 1)
    throw new TagwireError('bad-request', 'Give one of keys, key and kid.');
  const source = new KeySource({ keyring });
  if (kid === undefined) return keys ?? key ?? (isOpening ? source.keys : source.choose([], isSensitive));
  return source.choose([kid], isSensitive);
}

const VERIFIED = Type.Object({
  verified: Type.Literal(true),
  content: Bytes({ description: 'All that the signatures cover, as an envelope, unwrapped.' }),
  digest: Type.String({ description: 'Of the content.' }),
  notation: Type.String({ description: 'Of the content.' }),
  unsignedAssertions: Type.Integer({
    description: 'How many other assertions stand beside the signatures, and are not covered.',
  }),
  signers: Type.Array(Type.Object({ scheme: Type.String(), publicKey: Bytes() })),
});

export const KEYED_OPERATIONS: readonly Operation[] = [
  defineTransform(
    'encrypt',
    {
      summary: 'Encrypt an envelope, or parts of it',
      description: 'Its digest stays the same.',
      members: { ...KEYS, ...SOME_PARTS },
      query: ['kid', 'targets', 'enforceUse'],
      example: { key: EXAMPLE_SECRET_KEY },
      cost: 'unknown',
    },
    (envelope, request, context) =>
      encrypt(envelope, keysFor(request, context, false), request.targets, context.limits, {
        enforceUse: request.enforceUse,
      }),
  ),
  defineTransform(
    'decrypt',
    {
      summary: 'Decrypt an envelope',
      description: 'Each part that a key opens is checked against its digest.',
      opensMessage: true,
      members: KEYS,
      query: ['kid', 'enforceUse'],
      example: { envelope: ENCRYPTED_ENVELOPE, key: EXAMPLE_SECRET_KEY },
      cost: 'unknown',
    },
    (envelope, request, context) =>
      decrypt(envelope, keysFor(request, context, true), context.limits, { enforceUse: request.enforceUse }),
  ),
  defineTransform(
    'sign',
    {
      summary: 'Sign an envelope',
      description: 'It is wrapped first, so that the signature covers its assertions.',
      members: {
        ...KEYS,
        wrap: described(SIGN_OPTIONS.wrap, 'Wrap the envelope first.', { 'x-default': true }),
      },
      query: ['kid', 'wrap', 'enforceUse'],
      example: { key: EXAMPLE_PRIVATE_KEY },
    },
    (envelope, request, context) =>
      sign(envelope, keysFor(request, context, false), {
        wrap: request.wrap,
        enforceUse: request.enforceUse,
      }),
  ),
  defineReport(
    'verify',
    {
      summary: 'Verify the signatures on an envelope',
      description: 'Gives what they cover, or refuses.',
      opensMessage: true,
      members: {
        ...KEYS,
        require: described(
          VERIFY_OPTIONS.require,
          'Whether any or all of the keys must have signed; keys is all. Default: any.',
        ),
      },
      query: ['kid', 'require', 'enforceUse'],
      example: { envelope: SIGNED_ENVELOPE, key: EXAMPLE_PUBLIC_KEY },
    },
    VERIFIED,
    (envelope, request, context) => {
      const { content, unsignedAssertions, signers } = verify(envelope, keysFor(request, context, true), {
        require: request.require,
        enforceUse: request.enforceUse,
      });
      return {
        verified: true as const,
        content: encode(content),
        digest: content.digest,
        notation: notation(content),
        unsignedAssertions,
        signers: [...signers],
      };
    },
  ),
];
