import { Optional, Type } from 'typebox';
import { MESSAGE_TYPES } from '../../envelope/cose/message/message.js';
import { UNCHECKED } from '../../envelope/cose/message/results.js';
import { Bytes } from '../../serial/types/built-in.js';
import { KEY_SUMMARY, VERDICT } from '../problem.js';

/** Bytes are named as such, so that JSON does not count them as a loss. */
const named = (description: string): Type.TUnsafe<Record<string, unknown>> =>
  Type.Unsafe({
    type: 'object',
    additionalProperties: Type.Union([Bytes(), Type.Array(Bytes()), Type.Unknown()]),
    description: `${description} In JSON, bytes are base64url.`,
  });

const HEADERS = {
  protected: named('By name, or by label in decimal.'),
  unprotected: named('Anyone can change these.'),
};
const VERDICTS = Type.Array(Type.Object({ ...VERDICT, ...HEADERS }));

const OPENED_MEMBERS = {
  verified: Type.Boolean(),
  type: Type.Enum(MESSAGE_TYPES),
  payload: Optional(Bytes()),
  tags: Type.Array(Type.Unsafe<number | bigint>({ description: 'A tag number.' }), {
    description: "Outermost first, the message's own included.",
  }),
  ...HEADERS,
  key: Optional(KEY_SUMMARY),
  authenticated: Optional(
    Type.Boolean({ description: "False if anyone with the recipient's public key could have made it." }),
  ),
  sender: Optional(named('With ECDH-SS, the public key of the sender, as a JWK.')),
  senderKey: Optional(KEY_SUMMARY),
  signatures: Optional(VERDICTS),
  recipients: Optional(Type.Array(Type.Object({ path: Type.String(), ...HEADERS }))),
  countersignatures: Optional(VERDICTS),
  notChecked: Optional(
    Type.Array(Type.Enum(UNCHECKED), {
      description: 'For a chain or a Nitro attestation, what the verdict does not cover.',
    }),
  ),
  nitro: Optional(
    Type.Object(
      {
        debug: Type.Boolean({
          description: 'Whether the enclave runs in debug mode, and so keeps no secret.',
        }),
      },
      { description: 'Present for a Nitro attestation.' },
    ),
  ),
};

export const OPENED = Type.Object(OPENED_MEMBERS);

export const TOKEN = Type.Object({
  ...OPENED_MEMBERS,
  claims: named('By name, or by label in decimal.'),
  outer: Optional(
    Type.Array(OPENED, { description: 'For a nested token, the messages around the one with the claims.' }),
  ),
});
