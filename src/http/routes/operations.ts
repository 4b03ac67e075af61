import type { FastifyInstance } from 'fastify';
import { resolveLimits } from '../../core/limits.js';
import type { Operation } from '../../operations/operation.js';
import { SchemaCatalog } from '../../operations/schemas/catalog.js';
import { OPERATIONS } from '../../operations/table.js';
import { createSampler } from '../monitoring/logging.js';
import type { Metrics, RouteTotals } from '../monitoring/metrics.js';
import type { ByteBudget } from '../request/budget.js';
import { HandlerCache } from '../request/handler-cache.js';
import type { Access } from '../security/access.js';
import { type Lifecycle, stopping } from '../server/lifecycle.js';
import { type AppSettings, fromSetting } from '../settings.js';
import { Executor } from '../threads/executor.js';
import { serveBuffered } from './buffered.js';
import { RequestContext } from './context.js';
import { serveMultipart } from './multipart.js';
import { routeSchema } from './openapi.js';
import { serveStreamed } from './streamed.js';

const routeOf = ({ name }: Operation): string => `/${name.replaceAll(' ', '/')}`;

export const OPERATION_ROUTES: readonly string[] = OPERATIONS.map(routeOf);

interface Dependencies {
  readonly settings: AppSettings;
  readonly access: Access;
  readonly budget: ByteBudget;
  readonly metrics: Metrics;
  readonly lifecycle: Lifecycle;
}

/** As nginx has it. */
const CLIENT_LEFT = 499;

export function addOperationRoutes(
  app: FastifyInstance,
  { settings, access, budget, metrics, lifecycle }: Dependencies,
): void {
  const limits = resolveLimits(settings);
  const schemas = fromSetting('schemas', () => new SchemaCatalog(settings.schemas));
  const executor = new Executor(settings.threads, settings.maxQueue);
  const service = { settings, limits, executor, budget };
  app.addHook('onClose', () => executor.close());

  // Fastify then leaves every body in its request, for the route to read as bytes.
  app.addHttpMethod('POST', { hasBody: false, overrideExisting: true });
  const sample = createSampler(settings.logSample);

  for (const operation of OPERATIONS) {
    const handlers = new HandlerCache(operation, limits, schemas, access.keyring);
    const schema = routeSchema(operation);
    const route = routeOf(operation);
    const totals = metrics.addRoute(route);
    // The handler cache checks options against the same schema, once per URL, so Fastify gets it only to document.
    app.post(
      route,
      { config: { swaggerTransform: ({ url }) => ({ url, schema }) } },
      ({ raw: message }, reply) => {
        const context = new RequestContext(reply, service);
        observe(context, totals);
        if (lifecycle.phase !== 'ready') reply.raw.shouldKeepAlive = false;
        if (lifecycle.phase === 'draining') throw stopping();
        access.check(message);
        const handler = handlers.get(message);
        if (handler === undefined) context.watch(serveMultipart(context, operation, handlers.parse(message)));
        else if (handler.request.options.stream === true) context.watch(serveStreamed(context, handler));
        else serveBuffered(context, handler);
      },
    );
  }

  /** Counts the request as under way until its response closes, and then in the metrics. */
  function observe(context: RequestContext, totals: RouteTotals): void {
    const response = context.reply.raw;
    const start = performance.now();
    // A pipelined request has no socket yet, and may never close.
    const weight = response.socket === null ? 0 : 1;
    lifecycle.active += weight;
    response.on('close', () => {
      const milliseconds = performance.now() - start;
      const status = response.writableFinished ? response.statusCode : CLIENT_LEFT;
      lifecycle.active -= weight;
      totals.record(status, milliseconds / 1000, context);
      if (status < 400) sample(context.reply, milliseconds);
    });
  }
}
