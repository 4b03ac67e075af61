import { convertKey } from './cose/convert-key.js';
import { COSE_OPERATIONS } from './cose/operations.js';
import { envelopeUnwrap } from './envelope/unwrap.js';
import { envelopeWrap } from './envelope/wrap.js';
import { GORDIAN_OPERATIONS } from './gordian/operations.js';
import { Handler } from './handler.js';
import { inspect } from './inspect/operation.js';
import { mdocVerify } from './mdoc/verify.js';
import type { Operation, OperationRequest } from './operation.js';
import { RequestSchema } from './schemas/request-schema.js';
import { transcode } from './transcode.js';
import { validate } from './validate.js';

export const OPERATIONS: readonly Operation[] = [
  transcode,
  validate,
  inspect,
  envelopeWrap,
  envelopeUnwrap,
  ...COSE_OPERATIONS,
  mdocVerify,
  convertKey,
  ...GORDIAN_OPERATIONS,
];

export function handlerFor(request: OperationRequest): Handler {
  const operation = OPERATIONS.find(({ name }) => name === request.operation)!;
  return new Handler(operation, request, request.schema && new RequestSchema(request.schema));
}

/** By the first word that their operations share. */
export const OPERATION_GROUPS: Readonly<Record<string, string>> = {
  envelope: 'Put tags on an item, or take them off',
  cose: 'Sign, MAC, encrypt and open COSE messages',
  cwt: 'Issue and verify CBOR Web Tokens',
  mdoc: 'Verify mobile IDs (ISO 18013-5)',
  gordian: 'Build, elide, prove and sign Gordian Envelopes',
  keys: 'Convert keys, and on the command line generate them',
};
