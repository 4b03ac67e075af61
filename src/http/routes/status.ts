import type { TypeBoxTypeProvider } from '@fastify/type-provider-typebox';
import type { FastifyInstance } from 'fastify';
import { Registry } from 'prom-client';
import { Type } from 'typebox';
import { TagwireError } from '../../core/errors.js';
import { type Lifecycle, stopping } from '../server/lifecycle.js';

const OK = { status: 'ok' } as const;

export const STATUS = Type.Object({ status: Type.Literal('ok') });

export const STATUS_ROUTES = ['/healthz', '/readyz', '/metrics'];

/** The routes for orchestrators and monitoring. They need no token. */
export function addStatusRoutes(
  app: FastifyInstance,
  lifecycle: Lifecycle,
  readMetrics: () => Promise<string>,
): void {
  const typed = app.withTypeProvider<TypeBoxTypeProvider>();
  const probe = { schema: { hide: true, response: { 200: STATUS } } };
  typed.get('/healthz', probe, () => OK);
  typed.get('/readyz', probe, () => {
    if (lifecycle.phase !== 'ready') throw stopping();
    if (lifecycle.fault !== undefined) throw new TagwireError('overloaded', lifecycle.fault);
    return OK;
  });
  app.get('/metrics', { schema: { hide: true } }, async (_request, reply) => {
    const text = await readMetrics();
    return reply.type(Registry.PROMETHEUS_CONTENT_TYPE).send(Buffer.from(text));
  });
}
