import type { FastifyInstance } from 'fastify';
import type { Operation } from '../../operations/operation.js';
import { OPERATIONS } from '../../operations/table.js';
import { createSampler } from '../monitoring/logging.js';
import type { Metrics, RouteTotals } from '../monitoring/metrics.js';
import { HandlerCache } from '../request/handler-cache.js';
import { onGone } from '../response/send.js';
import type { Access } from '../security/access.js';
import { type Lifecycle, stopping } from '../server/lifecycle.js';
import { serveBuffered } from './buffered.js';
import { RequestContext, type Service } from './context.js';
import { serveMultipart } from './multipart.js';
import { serveStreamed } from './streamed.js';

export const routeOf = ({ name }: Operation): string => `/${name.replaceAll(' ', '/')}`;

export const OPERATION_ROUTES: readonly string[] = OPERATIONS.map(routeOf);

interface Dependencies {
  readonly service: Service;
  readonly access: Access;
  readonly metrics: Metrics;
  readonly lifecycle: Lifecycle;
}

/** As nginx has it. */
const CLIENT_LEFT = 499;

/** Fastify refuses any other before a route sees it. Here the route decides, since `from` may overrule it. */
const MEDIA_TYPE = /^[\w.+-]+\/[\w.+-]+(;|$)/;

/** Changes how `app` treats bodies, so it must be a scope of its own. */
export function addOperationRoutes(
  app: FastifyInstance,
  { service, access, metrics, lifecycle }: Dependencies,
): void {
  // Every body stays in its request, for the route to read as bytes.
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', (_request, _body, done) => {
    done(null);
  });
  app.addHook('preParsing', (request, _reply, _body, done) => {
    const type = request.raw.headers['content-type'];
    if (type !== undefined && !MEDIA_TYPE.test(type))
      request.headers = { 'content-type': 'application/octet-stream' };
    done();
  });
  const sample = createSampler(service.settings.logSample);

  for (const operation of OPERATIONS) {
    const handlers = new HandlerCache(operation, service, access.keyring);
    const route = routeOf(operation);
    const totals = metrics.addRoute(route);
    // The handler cache checks the options, once per URL, and openapi/ documents the route.
    app.post(route, { schema: { hide: true } }, ({ raw: message }, reply) => {
      const context = new RequestContext(reply, service);
      // The client may have left while a hook was waiting. Then no event is to come.
      if (reply.raw.closed) {
        totals.record(CLIENT_LEFT, 0, context);
        reply.hijack();
        return;
      }
      observe(context, totals);
      if (lifecycle.phase !== 'ready') reply.raw.shouldKeepAlive = false;
      if (lifecycle.phase === 'draining') throw stopping();
      access.check(message);
      const handler = handlers.get(message);
      if (handler === undefined) context.watch(serveMultipart(context, operation, handlers.parse(message)));
      else if (handler.request.options.stream === true) context.watch(serveStreamed(context, handler));
      else serveBuffered(context, handler);
    });
  }

  /** Counts the request as under way until its response closes, and then in the metrics. */
  function observe(context: RequestContext, totals: RouteTotals): void {
    const response = context.reply.raw;
    const start = performance.now();
    const onEnd = (): void => {
      const milliseconds = performance.now() - start;
      const status = response.writableFinished ? response.statusCode : CLIENT_LEFT;
      lifecycle.active--;
      totals.record(status, milliseconds / 1000, context);
      if (status < 400) sample(context.reply, milliseconds);
    };
    lifecycle.active++;
    // A pipelined request has no socket yet, and may never close.
    if (response.socket === null) onGone(response, onEnd);
    else response.on('close', onEnd);
  }
}
