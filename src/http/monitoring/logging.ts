import { randomBytes } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import type { Server } from 'node:net';
import type { FastifyReply } from 'fastify';
import type { ErrorCode } from '../../core/errors.js';

const PLAIN_ID = /^[\w.:+/=@;|-]{1,128}$/;
/** W3C Trace Context, section 3.2. A later version may have more fields, and an id of zeros is invalid. */
const TRACEPARENT =
  /^(?!ff|00-.{53})[\da-f]{2}-(?!0{32})([\da-f]{32})-(?!0{16})[\da-f]{16}-[\da-f]{2}(?:-|$)/;
const watchers = new WeakMap<Server, (code: ErrorCode) => void>();

interface LoggedRequest {
  readonly id: string | undefined;
  readonly raw: IncomingMessage;
  readonly routeOptions?: { readonly url?: string | undefined };
}

/** The id that a client or a proxy has sent, if it is plain. */
export function givenRequestId({ headers: { 'x-request-id': given } }: IncomingMessage): string | undefined {
  return typeof given === 'string' && PLAIN_ID.test(given) ? given : undefined;
}

/** Its own ids differ between processes. */
export function createRequestIds(): (request: IncomingMessage) => string {
  const prefix = `${randomBytes(4).toString('hex')}-`;
  let count = 0;
  return (request) => givenRequestId(request) ?? prefix + (++count).toString(36);
}

/** What ties a log line to its request. */
export function idsOf({ id, raw }: LoggedRequest): {
  reqId: string | undefined;
  traceId: string | undefined;
} {
  return { reqId: id, traceId: TRACEPARENT.exec(String(raw.headers.traceparent))?.[1] };
}

/** Gives a function that sees every successful response, and logs one in `sample` of them. */
export function createSampler(sample: number): (reply: FastifyReply, milliseconds: number) => void {
  let untilNext = 1;
  return ({ raw: { statusCode: status }, request, server }, elapsed) => {
    if (--untilNext > 0) return;
    untilNext = sample;
    const milliseconds = Number(elapsed.toFixed(3));
    server.log.info(
      { ...idsOf(request), route: request.routeOptions.url, status, milliseconds, sample },
      'answered',
    );
  };
}

export function watchProblems(server: Server, watcher: (code: ErrorCode) => void): void {
  watchers.set(server, watcher);
}

/** Only the code and the route are logged: a message or a path can quote the payload. */
export function logProblem(
  { server, request }: Pick<FastifyReply, 'server'> & { readonly request: LoggedRequest | undefined },
  status: number,
  code: ErrorCode,
): void {
  watchers.get(server.server)?.(code);
  server.log[status >= 500 ? 'error' : 'warn'](
    { ...(request && idsOf(request)), route: request?.routeOptions?.url, status, code },
    'refused',
  );
}
