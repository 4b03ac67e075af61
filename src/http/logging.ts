import type { FastifyReply } from 'fastify';
import type { ErrorCode } from '../core/errors.js';

/** Gives a function that sees every request, and logs the answer to one in `sample` of them. */
export function createSampler(sample: number): (reply: FastifyReply) => void {
  let untilNext = 1;
  return (reply) => {
    if (--untilNext > 0) return;
    untilNext = sample;
    logWhenAnswered(reply, sample);
  };
}

function logWhenAnswered({ raw: response, request, server }: FastifyReply, sample: number): void {
  const start = performance.now();
  response.once('finish', () => {
    const { statusCode: status } = response;
    const milliseconds = Number((performance.now() - start).toFixed(3));
    if (status < 400)
      server.log.info(
        { reqId: request.id, route: request.routeOptions.url, status, milliseconds, sample },
        'answered',
      );
  });
}

/** Only the code and the route are logged: a message or a path can quote the payload. */
export function logRefusal({ server, request }: FastifyReply, status: number, code: ErrorCode): void {
  server.log[status >= 500 ? 'error' : 'warn'](
    { reqId: request.id, route: request.routeOptions.url, status, code },
    'refused',
  );
}
