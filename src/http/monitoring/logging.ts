import { randomBytes } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import type { Server } from 'node:net';
import type { FastifyReply } from 'fastify';
import type { ErrorCode } from '../../core/errors.js';

const PLAIN_ID = /^[\w.:-]{1,128}$/;
const watchers = new WeakMap<Server, (code: ErrorCode) => void>();

/** Takes a proxy's id if it is plain. Its own differ between processes. */
export function createRequestIds(): (request: IncomingMessage) => string {
  const prefix = `${randomBytes(4).toString('hex')}-`;
  let count = 0;
  return ({ headers: { 'x-request-id': given } }) =>
    typeof given === 'string' && PLAIN_ID.test(given) ? given : prefix + (++count).toString(36);
}

/** Gives a function that sees every successful response, and logs one in `sample` of them. */
export function createSampler(sample: number): (reply: FastifyReply, milliseconds: number) => void {
  let untilNext = 1;
  return ({ raw: { statusCode: status }, request, server }, elapsed) => {
    if (--untilNext > 0) return;
    untilNext = sample;
    const milliseconds = Number(elapsed.toFixed(3));
    server.log.info(
      { reqId: request.id, route: request.routeOptions.url, status, milliseconds, sample },
      'answered',
    );
  };
}

export function watchProblems(server: Server, watcher: (code: ErrorCode) => void): void {
  watchers.set(server, watcher);
}

/** Only the code and the route are logged: a message or a path can quote the payload. */
export function logProblem(
  { server, request }: Pick<FastifyReply, 'server'> & Partial<Pick<FastifyReply, 'request'>>,
  status: number,
  code: ErrorCode,
): void {
  watchers.get(server.server)?.(code);
  server.log[status >= 500 ? 'error' : 'warn'](
    { reqId: request?.id, route: request?.routeOptions.url, status, code },
    'refused',
  );
}
