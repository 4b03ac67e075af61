import { envelopeUnwrap, envelopeWrap } from './envelope.js';
import { inspect } from './inspect/operation.js';
import type { Operation } from './operation.js';
import { transcode } from './transcode.js';
import { validate } from './validate.js';

export const OPERATIONS: readonly Operation[] = [transcode, validate, inspect, envelopeWrap, envelopeUnwrap];
