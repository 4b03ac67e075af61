import type { FastifyInstance } from 'fastify';
import { resolveLimits } from '../../core/limits.js';
import { SchemaCatalog } from '../../operations/schemas/catalog.js';
import { OPERATIONS } from '../../operations/table.js';
import type { Access } from '../security/access.js';
import type { ByteBudget } from '../request/budget.js';
import { Exchange } from './context.js';
import { type Lifecycle, stopping } from '../server/lifecycle.js';
import { createSampler } from '../monitoring/logging.js';
import type { Metrics, Traffic } from '../monitoring/metrics.js';
import { PlanCache } from '../request/handler-cache.js';
import { routeSchema } from './openapi.js';
import { type AppSettings, fromSetting } from '../settings.js';
import { Executor } from '../threads/executor.js';

export const OPERATION_ROUTES: readonly string[] = OPERATIONS.map(
  ({ name }) => `/${name.replaceAll(' ', '/')}`,
);

interface Service {
  readonly settings: AppSettings;
  readonly access: Access;
  readonly budget: ByteBudget;
  readonly metrics: Metrics;
  readonly lifecycle: Lifecycle;
}

/** As nginx has it. */
const CLIENT_LEFT = 499;
const NO_TRAFFIC: Traffic = { received: 0, sent: 0 };

export function addOperationRoutes(
  app: FastifyInstance,
  { settings, access, budget, metrics, lifecycle }: Service,
): void {
  const limits = resolveLimits(settings);
  const schemas = fromSetting('schemas', () => new SchemaCatalog(settings.schemas));
  const executor = new Executor(settings.threads, settings.maxQueue);
  const resources = { settings, executor, budget };
  app.addHook('onClose', () => executor.close());

  // Fastify then leaves every body in its request, for an exchange to read as bytes.
  app.addHttpMethod('POST', { hasBody: false, overrideExisting: true });
  const sample = createSampler(settings.logSample);

  OPERATIONS.forEach((operation, index) => {
    const plans = new PlanCache(operation, limits, schemas, access.keyring);
    const schema = routeSchema(operation);
    const route = OPERATION_ROUTES[index]!;
    const totals = metrics.addRoute(route);
    // The plan cache checks options against the same schema, once per URL, so Fastify gets it only to document.
    app.post(route, { config: { swaggerTransform: ({ url }) => ({ url, schema }) } }, (request, reply) => {
      const { raw: response } = reply;
      const start = performance.now();
      let traffic = NO_TRAFFIC;
      // A pipelined request has no socket yet, and may never close.
      const weight = response.socket === null ? 0 : 1;
      lifecycle.active += weight;
      response.on('close', () => {
        const milliseconds = performance.now() - start;
        const status = response.writableFinished ? response.statusCode : CLIENT_LEFT;
        lifecycle.active -= weight;
        totals.record(status, milliseconds / 1000, traffic);
        if (status < 400) sample(reply, milliseconds);
      });
      if (lifecycle.phase !== 'ready') response.shouldKeepAlive = false;
      if (lifecycle.phase === 'draining') throw stopping();
      access.check(request.raw);
      const exchange = new Exchange(reply, plans.planFor(request.raw), resources);
      traffic = exchange;
      exchange.start();
    });
  });
}
