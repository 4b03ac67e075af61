import type { TypeBoxTypeProvider } from '@fastify/type-provider-typebox';
import type { FastifyInstance } from 'fastify';
import { Registry } from 'prom-client';
import { Type } from 'typebox';
import { type Lifecycle, stopping } from '../server/lifecycle.js';

const OK = { status: 'ok' } as const;

export const STATUS_ROUTES = ['/healthz', '/readyz', '/metrics'];

/** The routes for orchestrators and monitoring. They need no token. */
export function addStatusRoutes(
  app: FastifyInstance,
  lifecycle: Lifecycle,
  readMetrics: () => Promise<string>,
): void {
  const typed = app.withTypeProvider<TypeBoxTypeProvider>();
  const ok = (description: string): Type.TObject<{ status: Type.TLiteral<'ok'> }> =>
    Type.Object({ status: Type.Literal('ok') }, { description, examples: [OK] });
  typed.get(
    '/healthz',
    {
      schema: {
        operationId: 'health',
        tags: ['status'],
        summary: 'Check that the process is alive',
        response: { 200: ok('The process is alive.') },
      },
    },
    () => OK,
  );
  typed.get(
    '/readyz',
    {
      schema: {
        operationId: 'readiness',
        tags: ['status'],
        summary: 'Check that the process wants requests',
        response: { 200: ok('It does. While it stops, the status is 503.') },
      },
    },
    () => {
      if (lifecycle.phase !== 'ready') throw stopping();
      return OK;
    },
  );
  app.get('/metrics', { schema: { hide: true } }, async (_request, reply) => {
    const text = await readMetrics();
    return reply.type(Registry.PROMETHEUS_CONTENT_TYPE).send(Buffer.from(text));
  });
}
