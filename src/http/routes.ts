import type { FastifyInstance } from 'fastify';
import { resolveLimits } from '../core/limits.js';
import { SchemaCatalog } from '../operations/schemas/catalog.js';
import { OPERATIONS } from '../operations/table.js';
import type { Access } from './access.js';
import { Exchange } from './exchange.js';
import { createSampler } from './logging.js';
import { PlanCache } from './plan-cache.js';
import { routeSchema } from './route-schema.js';
import type { AppSettings } from './settings.js';
import { Executor } from './threads/executor.js';

export const OPERATION_ROUTES: readonly string[] = OPERATIONS.map(
  ({ name }) => `/${name.replaceAll(' ', '/')}`,
);

export function addOperationRoutes(app: FastifyInstance, settings: AppSettings, access: Access): void {
  const limits = resolveLimits(settings);
  const schemas = new SchemaCatalog(settings.schemas);
  const executor = new Executor(settings.threads, settings.maxQueue);
  app.addHook('onClose', () => executor.close());

  // Fastify then leaves every body in its request, for an exchange to read as bytes.
  app.addHttpMethod('POST', { hasBody: false, overrideExisting: true });
  const sample = createSampler(settings.logSample);

  OPERATIONS.forEach((operation, index) => {
    const plans = new PlanCache(operation, limits, schemas, access.keyring);
    const schema = routeSchema(operation);
    // The plan cache checks options against the same schema, once per URL, so Fastify gets it only to document.
    app.post(
      OPERATION_ROUTES[index]!,
      { config: { swaggerTransform: ({ url }) => ({ url, schema }) } },
      (request, reply) => {
        sample(reply);
        access.check(request.raw);
        new Exchange(reply, plans.planFor(request.raw), executor).start(settings.maxBodyBytes);
      },
    );
  });
}
