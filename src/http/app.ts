import swagger from '@fastify/swagger';
import { closest } from 'fastest-levenshtein';
import Fastify, { type FastifyInstance, type FastifyReply, type FastifyRequest } from 'fastify';
import { type DestinationStream, pino } from 'pino';
import type { Registry } from 'prom-client';
import { excerpt } from '../core/text/escape.js';
import { OPERATION_GROUPS } from '../operations/table.js';
import { VERSION } from '../operations/version.js';
import { createRequestIds } from './monitoring/logging.js';
import { Metrics } from './monitoring/metrics.js';
import { cborPlugin } from './plugin/index.js';
import { ByteBudget } from './request/budget.js';
import { PROBLEM, problemFor, sendProblem } from './response/problem.js';
import { addOperationRoutes, OPERATION_ROUTES } from './routes/operations.js';
import { addPages } from './routes/pages.js';
import { addStatusRoutes, STATUS_ROUTES } from './routes/status.js';
import { Access } from './security/access.js';
import { Lifecycle } from './server/lifecycle.js';
import { createTransport, refuseConnection } from './server/transport.js';
import { type AppSettings, resolveSettings } from './settings.js';

const NO_QUERY = Object.freeze({});

export interface App extends FastifyInstance {
  /** Reads the keyring and the token file again. If that fails it logs why, keeps the old ones, and gives false. */
  reload(): boolean;
  /** Fails `/readyz`, lets requests under way finish until the deadline, and closes. */
  shutDown(): Promise<void>;
}

/** The service, ready to `listen`. Logs go to `logStream`, or to standard output. */
export function createApp(given: Partial<AppSettings> = {}, logStream?: DestinationStream): Promise<App> {
  return assembleApp(given, logStream, (registry) => () => registry.metrics());
}

/** `scraperOf` gives the function that reads the metrics, which in a cluster are those of all workers. */
export async function assembleApp(
  given: Partial<AppSettings>,
  logStream: DestinationStream | undefined,
  scraperOf: (registry: Registry) => () => Promise<string>,
): Promise<App> {
  const settings = resolveSettings(given);
  const access = new Access(settings);
  const app: FastifyInstance = Fastify({
    // Fastify reads this only to spell its address.
    ...(settings.tlsCert !== undefined && ({ https: {} } as object)),
    serverFactory: (route) => createTransport(settings, route),
    clientErrorHandler: (error, socket) => {
      refuseConnection(app, error, socket);
    },
    genReqId: createRequestIds(),
    forceCloseConnections: true,
    // Routes read their options from the URL, through the handler cache.
    routerOptions: { querystringParser: () => NO_QUERY },
    frameworkErrors: onError,
  });
  // Given a logger up front, Fastify would make a child of it and two listeners for every request.
  app.log = pino({ level: settings.logLevel }, logStream);
  app.setErrorHandler(onError);
  app.setNotFoundHandler(onNotFound);
  app.addSchema(PROBLEM);
  await app.register(swagger, {
    openapi: {
      openapi: '3.1.0',
      info: {
        title: 'Tagwire',
        version: VERSION,
        description: 'Transcodes, validates and wraps CBOR.',
        license: { name: 'MIT', identifier: 'MIT' },
      },
      tags: Object.entries({
        cbor: 'Convert, validate and inspect',
        ...OPERATION_GROUPS,
        status: 'Probes',
      }).map(([name, description]) => ({ name, description })),
      components: { securitySchemes: { token: { type: 'http', scheme: 'bearer' } } },
      security: [{}, { token: [] }],
    },
    refResolver: { buildLocalReference: ({ $id }) => $id as string },
  });

  await addPages(app);
  await app.register(cborPlugin);

  const budget = new ByteBudget(settings.maxInFlightBytes);
  const lifecycle = new Lifecycle();
  const metrics = new Metrics(app.server, budget, lifecycle);
  addOperationRoutes(app, { settings, access, budget, metrics, lifecycle });
  addStatusRoutes(app, lifecycle, scraperOf(metrics.registry));
  app.get('/openapi.json', { schema: { hide: true } }, () => app.swagger());
  return Object.assign(app, {
    shutDown: () => lifecycle.shutDown(app, settings),
    reload(): boolean {
      try {
        access.load();
      } catch (caught) {
        app.log.error(
          { reason: (caught as Error).message },
          'the keyring or the token cannot be read, and the old ones stay',
        );
        return false;
      }
      app.log.info({ keys: access.keyring.keys.length }, 'keyring read');
      return true;
    },
  });
}

function onError(error: unknown, _request: FastifyRequest, reply: FastifyReply): void {
  sendProblem(reply, problemFor(error, reply));
}

function onNotFound({ method, url }: FastifyRequest, reply: FastifyReply): void {
  const path = url.split('?', 1)[0]!;
  const nearest = closest(path.slice(0, 64), [
    ...OPERATION_ROUTES,
    ...STATUS_ROUTES,
    '/docs',
    '/openapi.json',
  ]);
  const hint = `Did you mean ${OPERATION_ROUTES.includes(nearest) ? 'POST' : 'GET'} ${nearest}?`;
  sendProblem(reply, { detail: `There is no route ${method} ${excerpt(path)}.`, code: 'not-found', hint });
}
