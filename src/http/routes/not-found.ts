import type { FastifyReply, FastifyRequest } from 'fastify';
import { nearestChoice } from '../../core/options/choices.js';
import { excerpt } from '../../core/text/escape.js';
import { sendProblem } from '../response/problem.js';
import { OPERATION_ROUTES } from './operations.js';
import { STATUS_ROUTES } from './status.js';

export function onNotFound({ method, url, server }: FastifyRequest, reply: FastifyReply): void {
  const path = url.split('?', 1)[0]!;
  const allowed = server.supportedMethods.filter(
    (other) => (server.findRoute({ method: other, url: path }) as object | null) !== null,
  );
  if (allowed.length > 0 && !allowed.includes(method)) {
    const hint = `Did you mean ${allowed[0]!} ${path}?`;
    reply.header('allow', allowed.join(', '));
    sendProblem(reply, {
      detail: `${excerpt(path)} does not take ${method}.`,
      code: 'method-not-allowed',
      hint,
    });
    return;
  }
  const nearest = nearestChoice(path, [...OPERATION_ROUTES, ...STATUS_ROUTES, '/docs', '/openapi.json']);
  const hint =
    nearest === undefined
      ? 'GET /docs lists the routes.'
      : `Did you mean ${OPERATION_ROUTES.includes(nearest) ? 'POST' : 'GET'} ${nearest}?`;
  sendProblem(reply, { detail: `There is no route ${method} ${excerpt(path)}.`, code: 'not-found', hint });
}
