import { type Static, type TObject, Type } from 'typebox';
import { detailsOf, type ErrorCode, type ErrorDetails, TagwireError } from '../core/errors.js';

/** An error as plain data, which can cross threads and be written as JSON. */
export interface Fault extends ErrorDetails {
  readonly code: ErrorCode;
  readonly detail: string;
}

/** The schema of a fault's members. */
export const FAULT = {
  detail: Type.String(),
  code: Type.Unsafe<ErrorCode>({
    type: 'string',
    description: 'A stable name for the cause.',
    examples: ['truncated', 'duplicate-key'],
  }),
  offset: Type.Optional(Type.Integer({ description: "The offset in bytes of the offending item's head." })),
  line: Type.Optional(Type.Integer({ minimum: 1 })),
  column: Type.Optional(Type.Integer({ minimum: 1 })),
  path: Type.Optional(Type.String({ description: 'A JSON Pointer.' })),
  hint: Type.Optional(Type.String()),
};

export const KEY_SUMMARY = Type.Object({
  kty: Type.String(),
  crv: Type.Optional(Type.String()),
  kid: Type.Optional(Type.String({ description: 'As text, or else in base64url.' })),
  subject: Type.Optional(Type.String({ description: 'Of its certificate, if an anchor vouches for it.' })),
  trust: Type.Optional(
    Type.Enum(['key', 'chain'], {
      description: 'With anchors, whether a signer or a sender was trusted as a bare key or by a chain.',
    }),
  ),
});

/** The members of the verdict on one signature. */
export const VERDICT = {
  path: Type.String({ description: 'A JSON Pointer into the message.' }),
  verified: Type.Boolean(),
  key: Type.Optional(KEY_SUMMARY),
  reason: Type.Optional(Type.String()),
};

/** Why there is no answer. A failed validation or verification adds its verdicts. */
export interface Refusal extends Fault {
  readonly valid?: false;
  readonly wellFormed?: boolean;
  readonly errors?: readonly Fault[];
  readonly signatures?: readonly Static<TObject<typeof VERDICT>>[];
}

export function faultOf(error: TagwireError): Fault {
  return { detail: error.message, code: error.code, ...detailsOf(error) };
}

/** Carries a whole refusal through a `throw`. */
export class RefusalError extends TagwireError {
  constructor(readonly refusal: Refusal) {
    super(refusal.code, refusal.detail, refusal);
  }
}

export function refusalOf(error: TagwireError): Refusal {
  return error instanceof RefusalError ? error.refusal : faultOf(error);
}
