import { type Static, type TObject, Type } from 'typebox';
import { CddlSchemaError } from '../cddl/errors.js';
import type { Feature } from '../cddl/rule-checker.js';
import { detailsOf, type ErrorCode, type ErrorDetails, TagwireError } from '../core/errors.js';
import type { Warning } from '../formats/warnings.js';

/** An error as plain data, which can go to another process and be written as JSON. */
export interface SerializedError extends ErrorDetails {
  readonly code: ErrorCode;
  readonly detail: string;
}

/** The schema of an error's members. */
export const SERIALIZED_ERROR = {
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

/** What a verdict has beside its errors. */
export const VERDICT_NOTES = {
  from: Type.Optional(Type.String({ description: 'The format that was read, if it was detected.' })),
  warnings: Type.Optional(
    Type.Array(Type.Object(SERIALIZED_ERROR), {
      description:
        'The errors of a CDDL schema that the rule never reaches, at most 100, and then the warnings about the input.',
    }),
  ),
  features: Type.Optional(
    Type.Array(
      Type.Object({ name: Type.String(), detail: Type.Optional(Type.String()), path: SERIALIZED_ERROR.path }),
      {
        description: 'Each use of a .feature by an item that matches. At most 1,000.',
      },
    ),
  ),
};

export interface VerdictNotes {
  readonly from?: string;
  readonly warnings?: readonly SerializedError[];
  readonly features?: readonly Feature[];
}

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
  anchor: Type.Optional(
    Type.Object(
      {
        subject: Type.Optional(Type.String()),
        thumbprint: Type.String({ description: 'The SHA-256 digest of its DER, in hex.' }),
      },
      { description: 'The anchor at the end of that chain.' },
    ),
  ),
  crlProblem: Type.Optional(
    Type.String({ description: 'Why the CRLs that were given do not cover that chain.' }),
  ),
});

/** The members of the verdict on one signature. */
export const VERDICT = {
  path: Type.String({ description: 'A JSON Pointer into the message.' }),
  verified: Type.Boolean(),
  key: Type.Optional(KEY_SUMMARY),
  reason: Type.Optional(Type.String()),
};

/** Why there is no output. A failed validation or verification adds its verdicts. */
export interface Problem extends SerializedError, VerdictNotes {
  readonly valid?: false;
  readonly wellFormed?: boolean;
  readonly errors?: readonly SerializedError[];
  readonly signatures?: readonly Static<TObject<typeof VERDICT>>[];
}

export function withWarnings(
  notes: VerdictNotes | undefined,
  warnings: readonly Warning[],
): VerdictNotes | undefined {
  return warnings.length === 0 ? notes : { ...notes, warnings: [...(notes?.warnings ?? []), ...warnings] };
}

export function serializeError(error: TagwireError): SerializedError {
  return { detail: error.message, code: error.code, ...detailsOf(error) };
}

/** Carries a whole error through a `throw`. */
export class ProblemError extends TagwireError {
  constructor(readonly problem: Problem) {
    super(problem.code, problem.detail, problem);
  }
}

export function problemOf(error: TagwireError): Problem {
  if (error instanceof CddlSchemaError && error.errors.length > 1)
    return { ...serializeError(error), errors: error.errors.map(serializeError) };
  return error instanceof ProblemError ? error.problem : serializeError(error);
}
