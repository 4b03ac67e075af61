import { IncomingMessage, STATUS_CODES } from 'node:http';
import type { FastifyReply } from 'fastify';
import { Type } from 'typebox';
import { type ErrorCode, TagwireError } from '../../core/errors.js';
import { Cbor } from '../../element/cbor.js';
import {
  type Problem,
  problemOf,
  VERDICT_NOTES,
  SERIALIZED_ERROR,
  VERDICT,
} from '../../operations/problem.js';
import { idsOf, logProblem } from '../monitoring/logging.js';
import { acceptsOnlyCbor, PROBLEM_CBOR, PROBLEM_JSON } from '../request/negotiation.js';
import { drainBody } from '../server/lingering.js';

export const STATUSES: Readonly<Record<ErrorCode, number>> = {
  truncated: 400,
  'trailing-bytes': 400,
  malformed: 400,
  syntax: 400,
  'empty-body': 400,
  'ambiguous-format': 400,
  'unknown-format': 400,
  'bad-request': 400,
  'bad-schema': 400,
  'bad-key': 400,
  unauthorized: 401,
  'not-found': 404,
  'method-not-allowed': 405,
  'not-acceptable': 406,
  'timed-out': 408,
  'too-large': 413,
  'unsupported-media-type': 415,
  'invalid-utf8': 422,
  'duplicate-key': 422,
  'invalid-tag': 422,
  'key-collision': 422,
  lossy: 422,
  'cannot-expand': 422,
  'out-of-range': 422,
  'tag-mismatch': 422,
  'profile-violation': 422,
  'schema-mismatch': 422,
  'invalid-envelope': 422,
  'verification-failed': 422,
  'unknown-digest': 422,
  'no-such-path': 422,
  'too-deep': 422,
  'too-complex': 422,
  warning: 422,
  // These only name a warning.
  'other-format': 422,
  'other-alternative': 422,
  encoding: 422,
  rounded: 422,
  'ignored-bytes': 422,
  // These two come only from the library's own calls.
  'buffer-too-small': 500,
  'wrong-kind': 500,
  internal: 500,
  overloaded: 503,
};

/** The keys of RFC 9290, which carries the members that it lacks under 7807. */
const enum Concise {
  Title = -1,
  Detail = -2,
  Tunnel = 7807,
  Status = 1,
}

export const PROBLEM = Type.Object(
  {
    title: Type.String(),
    status: Type.Integer(),
    ...SERIALIZED_ERROR,
    valid: Type.Optional(Type.Boolean()),
    wellFormed: Type.Optional(Type.Boolean()),
    errors: Type.Optional(Type.Array(Type.Object(SERIALIZED_ERROR))),
    ...VERDICT_NOTES,
    signatures: Type.Optional(Type.Array(Type.Object(VERDICT))),
  },
  { $id: 'Problem' },
);

/** Turns anything thrown into an error. A bug is logged, and its message stays out of the response. */
export function problemFor(caught: unknown, reply: FastifyReply): Problem {
  if (caught instanceof TagwireError) return problemOf(caught);
  if (caught instanceof RangeError && caught.message.includes('allocation failed'))
    return { code: 'overloaded', detail: 'The system has no more memory to give. Try again shortly.' };
  const { statusCode = 500 } = caught as { statusCode?: number };
  if (statusCode < 500) return { code: 'bad-request', detail: 'The request cannot be read.' };
  reply.server.log.error({ ...idsOf(reply.request), err: caught }, 'unexpected error');
  return { code: 'internal', detail: 'Something went wrong in Tagwire. The log has the details.' };
}

export function sendProblem(reply: FastifyReply, problem: Problem): void {
  const request = reply.request.raw;
  if (request.complete || !(request instanceof IncomingMessage)) {
    writeProblem(reply, problem);
    return;
  }
  // The rest of the request may have come with its start.
  setImmediate(() => {
    // A client may stop sending when it is refused, and its next request would then be read as the rest of this body.
    if (!request.complete) reply.raw.shouldKeepAlive = false;
    writeProblem(reply, problem);
  });
}

function writeProblem(reply: FastifyReply, problem: Problem): void {
  const status = problem.valid === false ? 422 : STATUSES[problem.code];
  const title = STATUS_CODES[status]!;
  const request = reply.request.raw;
  logProblem(reply, status, problem.code);
  reply.code(status).header('x-content-type-options', 'nosniff').header('x-request-id', reply.request.id);
  if (request instanceof IncomingMessage) drainBody(request);
  if (status === 401) reply.header('www-authenticate', 'Bearer');
  if (status === 503) reply.header('retry-after', '1');
  if (acceptsOnlyCbor(request.headers.accept)) reply.type(PROBLEM_CBOR).send(concise(title, status, problem));
  else reply.type(PROBLEM_JSON).send(Buffer.from(JSON.stringify({ title, status, ...problem })));
}

function concise(title: string, status: number, problem: Problem): Uint8Array {
  // As in JSON, what is undefined is left out. CBOR has no text for a lone surrogate.
  const { detail, ...members } = JSON.parse(JSON.stringify(problem), (_name, value: unknown) =>
    typeof value === 'string' ? value.toWellFormed() : value,
  ) as Problem;
  return Cbor.map([
    [Concise.Title, title],
    [Concise.Detail, detail],
    [Concise.Tunnel, Cbor.map([[Concise.Status, status], ...Object.entries(members)])],
  ]).encode();
}
