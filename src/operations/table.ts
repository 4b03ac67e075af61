import { convertKey } from './cose/convert-key.js';
import { COSE_OPERATIONS } from './cose/operations.js';
import { envelopeUnwrap, envelopeWrap } from './envelope.js';
import { GORDIAN_OPERATIONS } from './gordian/operations.js';
import { inspect } from './inspect/operation.js';
import type { Operation } from './operation.js';
import { transcode } from './transcode.js';
import { validate } from './validate.js';

export const OPERATIONS: readonly Operation[] = [
  transcode,
  validate,
  inspect,
  envelopeWrap,
  envelopeUnwrap,
  ...COSE_OPERATIONS,
  convertKey,
  ...GORDIAN_OPERATIONS,
];
