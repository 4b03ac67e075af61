import swagger from '@fastify/swagger';
import type { TypeBoxTypeProvider } from '@fastify/type-provider-typebox';
import { closest } from 'fastest-levenshtein';
import Fastify, { type FastifyInstance, type FastifyReply, type FastifyRequest } from 'fastify';
import { type DestinationStream, pino } from 'pino';
import { Type } from 'typebox';
import { excerpt } from '../core/printable.js';
import { VERSION } from '../operations/version.js';
import { Access } from './access.js';
import { cborPlugin } from './plugin/index.js';
import { PROBLEM, refusalFor, sendProblem } from './problem.js';
import { addOperationRoutes, OPERATION_ROUTES } from './routes.js';
import { type AppSettings, resolveSettings } from './settings.js';

/** Longer than the idle time of common load balancers, so that they close a connection first. */
const KEEP_ALIVE_MILLISECONDS = 72_000;
const IDLE_SOCKET_MILLISECONDS = 120_000;
const NO_QUERY = Object.freeze({});

export interface App extends FastifyInstance {
  /** Reads the keyring again. If that fails it logs why, keeps the old one, and gives false. */
  reloadKeys(): boolean;
}

/** The service, ready to `listen`. Logs go to `logStream`, or to standard output. */
export async function createApp(
  given: Partial<AppSettings> = {},
  logStream?: DestinationStream,
): Promise<App> {
  const settings = resolveSettings(given);
  const access = new Access(settings);
  const app: FastifyInstance = Fastify({
    keepAliveTimeout: KEEP_ALIVE_MILLISECONDS,
    connectionTimeout: IDLE_SOCKET_MILLISECONDS,
    // Routes read their options from the URL, through the plan cache.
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
      components: { securitySchemes: { token: { type: 'http', scheme: 'bearer' } } },
      security: [{}, { token: [] }],
    },
    refResolver: { buildLocalReference: ({ $id }) => $id as string },
  });

  await app.register(cborPlugin);

  addOperationRoutes(app, settings, access);
  const typed = app.withTypeProvider<TypeBoxTypeProvider>();
  const health = Type.Object(
    { status: Type.Literal('ok') },
    { description: 'The process is alive.', examples: [{ status: 'ok' }] },
  );
  typed.get(
    '/healthz',
    {
      schema: {
        operationId: 'health',
        summary: 'Check that the process is alive',
        response: { 200: health },
      },
    },
    () => ({ status: 'ok' as const }),
  );
  typed.get('/openapi.json', { schema: { hide: true } }, () => app.swagger());
  return Object.assign(app, {
    reloadKeys(): boolean {
      try {
        access.loadKeys();
      } catch (caught) {
        app.log.error(
          { reason: (caught as Error).message },
          'the keyring cannot be read, and the old one stays',
        );
        return false;
      }
      app.log.info({ keys: access.keyring.keys.length }, 'keyring read');
      return true;
    },
  });
}

function onError(error: unknown, _request: FastifyRequest, reply: FastifyReply): void {
  sendProblem(reply, refusalFor(error, reply));
}

function onNotFound({ method, url }: FastifyRequest, reply: FastifyReply): void {
  const path = url.split('?', 1)[0]!;
  const nearest = closest(path.slice(0, 64), [...OPERATION_ROUTES, '/healthz', '/openapi.json']);
  const hint = `Did you mean ${OPERATION_ROUTES.includes(nearest) ? 'POST' : 'GET'} ${nearest}?`;
  sendProblem(reply, { detail: `There is no route ${method} ${excerpt(path)}.`, code: 'not-found', hint });
}
