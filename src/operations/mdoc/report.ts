import { Optional, Type } from 'typebox';
import { type Claims, UNCHECKED_ASPECTS } from '../../envelope/mdoc/results.js';
import { Bytes } from '../../serial/types/built-in.js';
import { KEY_SUMMARY } from '../problem.js';

export const VALIDITY = Type.Object(
  {
    signed: Type.String(),
    validFrom: Type.String(),
    validUntil: Type.String(),
    expectedUpdate: Optional(Type.String()),
  },
  { description: 'The dates of the mobile security object, as in RFC 3339.' },
);

/** Bytes are named as such, so that JSON does not count them as a loss. */
const claims = (description: string): Type.TUnsafe<Claims> =>
  Type.Unsafe({
    type: 'object',
    additionalProperties: { type: 'object', additionalProperties: Type.Union([Bytes(), Type.Unknown()]) },
    description: `${description} In JSON, bytes are base64url.`,
  });

const DOCUMENT = Type.Object({
  docType: Type.String(),
  claims: claims('The disclosed elements that the issuer signed, by namespace and name.'),
  validity: VALIDITY,
  device: Type.Enum(['verified', 'not-checked'], {
    description: 'With not-checked, the document may be a copy that someone other than its holder presents.',
  }),
  deviceClaims: Optional(claims("What a verified device states on its own, with the issuer's leave.")),
  key: KEY_SUMMARY,
  status: Optional(
    Type.Unknown({ description: 'Where the issuer publishes whether it is revoked. That is not looked up.' }),
  ),
  notChecked: Type.Array(Type.Enum(UNCHECKED_ASPECTS), { description: 'What the verdict does not cover.' }),
  errors: Optional(
    Type.Array(Type.Object({ namespace: Type.String(), name: Type.String(), code: Type.Integer() }), {
      description: 'The elements that the device says it withheld. Nobody signs this.',
    }),
  ),
});

export const VERIFIED_MDOC = Type.Object({
  verified: Type.Boolean(),
  documents: Type.Array(DOCUMENT),
  documentErrors: Optional(
    Type.Array(Type.Object({ docType: Type.String(), code: Type.Integer() }), {
      description: 'The documents that the device says it withheld. Nobody signs this.',
    }),
  ),
});
