import { STATUS_CODES } from 'node:http';
import type { FastifyReply } from 'fastify';
import { Type } from 'typebox';
import { type ErrorCode, TagwireError } from '../core/errors.js';
import { CborWriter } from '../core/writer.js';
import { FAULT, type Refusal, refusalOf, VERDICT } from '../operations/refusal.js';
import { logRefusal } from './logging.js';
import { acceptsOnlyCbor, PROBLEM_CBOR, PROBLEM_JSON } from './negotiation.js';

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
  'not-acceptable': 406,
  'timed-out': 408,
  'too-large': 413,
  'unsupported-media-type': 415,
  'invalid-utf8': 422,
  'duplicate-key': 422,
  'invalid-tag': 422,
  'key-collision': 422,
  lossy: 422,
  'out-of-range': 422,
  'tag-mismatch': 422,
  'profile-violation': 422,
  'schema-mismatch': 422,
  'invalid-envelope': 422,
  'verification-failed': 422,
  'unknown-digest': 422,
  'too-deep': 422,
  'too-complex': 422,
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

/** How long the rest of a refused body is read and dropped, so that its sender gets to see the answer. */
const DRAIN_MILLISECONDS = 10_000;

export const PROBLEM = Type.Object(
  {
    title: Type.String(),
    status: Type.Integer(),
    ...FAULT,
    valid: Type.Optional(Type.Boolean()),
    wellFormed: Type.Optional(Type.Boolean()),
    errors: Type.Optional(Type.Array(Type.Object(FAULT))),
    signatures: Type.Optional(Type.Array(Type.Object(VERDICT))),
  },
  {
    $id: 'Problem',
    examples: [
      {
        title: 'Unprocessable Entity',
        status: 422,
        detail: 'The key occurs twice in one map.',
        code: 'duplicate-key',
        offset: 4,
        path: '/a',
      },
    ],
  },
);

/** Turns anything thrown into a refusal. A bug is logged, and its message stays out of the answer. */
export function refusalFor(caught: unknown, reply: FastifyReply): Refusal {
  if (caught instanceof TagwireError) return refusalOf(caught);
  const { statusCode = 500 } = caught as { statusCode?: number };
  if (statusCode < 500) return { code: 'bad-request', detail: 'The request cannot be read.' };
  reply.server.log.error({ reqId: reply.request.id, err: caught }, 'unexpected error');
  return { code: 'internal', detail: 'Something went wrong in Tagwire. The log has the details.' };
}

export function sendProblem(reply: FastifyReply, refusal: Refusal): void {
  const status = refusal.valid === false ? 422 : STATUSES[refusal.code];
  const title = STATUS_CODES[status]!;
  const request = reply.request.raw;
  logRefusal(reply, status, refusal.code);
  reply.code(status).header('x-content-type-options', 'nosniff').header('x-request-id', reply.request.id);
  if (status === 401) reply.header('www-authenticate', 'Bearer');
  if (status === 503) reply.header('retry-after', '1');
  if (acceptsOnlyCbor(request.headers.accept)) reply.type(PROBLEM_CBOR).send(concise(title, status, refusal));
  else reply.type(PROBLEM_JSON).send(Buffer.from(JSON.stringify({ title, status, ...refusal })));

  if (request.complete || request.destroyed) return;
  const timer = setTimeout(() => request.complete || request.destroy(), DRAIN_MILLISECONDS).unref();
  request
    .unpipe()
    .resume()
    .once('close', () => {
      clearTimeout(timer);
    });
}

function concise(title: string, status: number, { detail, ...members }: Refusal): Uint8Array {
  const writer = new CborWriter();
  writer.beginMap(3).integer(Concise.Title).text(title).integer(Concise.Detail).text(detail.toWellFormed());
  writer.integer(Concise.Tunnel);
  writePlain(writer, members, [[Concise.Status, status]]);
  return writer.end().finish();
}

function writePlain(writer: CborWriter, value: unknown, leading: readonly [number, number][] = []): void {
  if (typeof value === 'string') writer.text(value.toWellFormed());
  else if (typeof value === 'number') writer.integer(value);
  else if (typeof value === 'boolean') writer.boolean(value);
  else if (Array.isArray(value)) {
    writer.beginArray(value.length);
    for (const item of value) writePlain(writer, item);
    writer.end();
  } else {
    const entries = [...leading, ...Object.entries<unknown>(value as Record<string, unknown>)].filter(
      ([, member]) => member !== undefined,
    );
    writer.beginMap(entries.length);
    for (const item of entries.flat()) writePlain(writer, item);
    writer.end();
  }
}
