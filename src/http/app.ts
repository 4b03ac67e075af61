import compress from '@fastify/compress';
import swagger from '@fastify/swagger';
import Fastify, {
  type FastifyError,
  type FastifyInstance,
  type FastifyReply,
  type FastifyRequest,
} from 'fastify';
import { type DestinationStream, pino } from 'pino';
import type { Registry } from 'prom-client';
import { pool } from '../core/buffers/pool.js';
import { TagwireError } from '../core/errors.js';
import { limitsOf } from '../operations/options/settings.js';
import { EventLoop } from './jobs/event-loop.js';
import { ProcessPool } from './jobs/process-pool.js';
import { Scheduler } from './jobs/scheduler.js';
import { createAllocator } from './memory/allocator.js';
import { ByteBudget } from './memory/budget.js';
import { type MemoryPlan, planMemory, settingsWithin } from './memory/plan.js';
import { StreamRoom } from './memory/stream-room.js';
import { logLimits } from './monitoring/limits.js';
import { standardLog } from './monitoring/log-stream.js';
import { createRequestIds, givenRequestId } from './monitoring/logging.js';
import { Metrics } from './monitoring/metrics.js';
import { OPENAPI_OPTIONS } from './openapi/document.js';
import { cborPlugin } from './plugin/index.js';
import { COMPRESSION } from './response/compression.js';
import { PROBLEM, problemFor, sendProblem } from './response/problem.js';
import type { Service } from './routes/context.js';
import { onNotFound } from './routes/not-found.js';
import { addOperationRoutes } from './routes/operations.js';
import { addPages } from './routes/pages.js';
import { addStatusRoutes } from './routes/status.js';
import { Access, readCredentials } from './security/access.js';
import { Lifecycle } from './server/lifecycle.js';
import { readSchemas, reload } from './server/reload.js';
import { createTransport, refuseConnection } from './server/transport.js';
import { keepUp } from './server/upkeep.js';
import { type AppSettings, resolveSettings } from './settings.js';

/** The service, as a Fastify instance. */
export interface App extends FastifyInstance {
  /** Reads the keyring, anchors, CRLs, tokens, schemas and TLS files again. If one fails it logs why, keeps all the old ones, and gives false. */
  reload(): boolean;
  /** Fails `/readyz`, lets requests under way finish until the deadline, and closes. */
  shutDown(): Promise<void>;
}

/**
 * The service, ready to `listen`. Logs go to `logStream`, or to standard output.
 *
 * @example
 * const app = await createApp({ logLevel: 'warn' });
 * await app.listen({ port: 8080 });
 */
export function createApp(given: Partial<AppSettings> = {}, logStream?: DestinationStream): Promise<App> {
  return assembleApp(given, logStream, { workers: 1 });
}

/** What `tagwire serve` knows and a program that embeds the service does not. */
interface Host {
  readonly workers: number;
  /** Gives the function that reads the metrics of all workers. */
  readonly scraperOf?: ((registry: Registry) => () => Promise<string>) | undefined;
  /** Called when this process should be replaced. */
  readonly onBroken?: () => void;
}

export async function assembleApp(
  given: Partial<AppSettings>,
  logStream: DestinationStream | undefined,
  { workers, scraperOf, onBroken }: Host,
): Promise<App> {
  const resolved = resolveSettings(given);
  const plan = planMemory(resolved, workers);
  const settings = settingsWithin(resolved, plan);
  const access = new Access(readCredentials(settings));
  const app: FastifyInstance = Fastify({
    // Fastify reads this only to spell its address.
    ...(settings.tlsCert !== undefined && ({ https: {} } as object)),
    serverFactory: (route) => createTransport(settings, route),
    clientErrorHandler: (error, socket) => {
      refuseConnection(app, error, socket);
    },
    genReqId: createRequestIds(),
    forceCloseConnections: true,
    frameworkErrors: sendError,
  });
  // Given a logger up front, Fastify would make a child of it and two listeners for every request.
  app.log = pino({ level: settings.logLevel }, logStream ?? standardLog);
  app.setErrorHandler(onError);
  app.setNotFoundHandler(onNotFound);
  app.addHook('onRequest', ({ raw }, reply, done) => {
    const id = givenRequestId(raw);
    if (id !== undefined) reply.header('x-request-id', id);
    done();
  });
  // Fastify would read the body first, and could refuse that instead.
  app.addHook('preParsing', (request, reply, _body, done) => {
    if (request.is404 && request.server === app) onNotFound(request, reply);
    else done();
  });
  app.addSchema(PROBLEM);
  await app.register(swagger, OPENAPI_OPTIONS);

  await app.register(addPages);
  await app.register(cborPlugin);

  pool.limitKeptBytes(plan.keptBytes);
  pool.allocator = createAllocator(onBroken !== undefined);
  const service = createService(app, settings, plan);
  const { processes } = service.scheduler;
  const lifecycle = new Lifecycle();
  const metrics = new Metrics(app.server, service.scheduler, lifecycle);
  await app.register(async (scope) => {
    if (settings.compress) await scope.register(compress, COMPRESSION);
    addOperationRoutes(scope, { service, access, metrics, lifecycle });
  });
  addStatusRoutes(app, lifecycle, scraperOf?.(metrics.registry) ?? (() => metrics.registry.metrics()));
  keepUp(app, processes, lifecycle, onBroken);
  app.addHook('onListen', () => {
    logLimits(app.log, settings, plan);
    processes.startSpare();
  });
  app.server.on('connection', () => {
    service.eventLoop.noteConnection();
  });
  app.addHook('onClose', () => service.scheduler.close());
  noteSendHooks(app, service);
  return Object.assign(app, {
    shutDown: () => lifecycle.shutDown(app, settings),
    reload: () => reload(app, service, access),
  });
}

function createService({ log }: FastifyInstance, settings: AppSettings, plan: MemoryPlan): Service {
  const budget = new ByteBudget(settings.maxInFlightBytes, plan.bodyBytes, plan.streamBytes);
  return {
    settings,
    limits: limitsOf(settings),
    schemas: readSchemas(settings),
    budget,
    streams: new StreamRoom(budget),
    eventLoop: new EventLoop(),
    scheduler: new Scheduler(settings, new ProcessPool(plan, log), budget),
    hasSendHooks: settings.compress,
  };
}

/** Fastify has no way to ask which hooks a route has. */
function noteSendHooks(app: FastifyInstance, service: Service): void {
  const addHook = Reflect.get(app, 'addHook') as (...args: unknown[]) => FastifyInstance;
  app.addHook = function (this: FastifyInstance, ...args: unknown[]) {
    service.hasSendHooks ||= args[0] === 'onSend';
    return addHook.apply(this, args);
  };
}

function sendError(error: unknown, _request: FastifyRequest, reply: FastifyReply): void {
  sendProblem(reply, problemFor(error, reply));
}

/** The refusals of routes and hooks that were added to the app keep their status and their message. */
function onError(error: FastifyError, request: FastifyRequest, reply: FastifyReply): void {
  const isForeign = !(error instanceof TagwireError) && (error.statusCode ?? 500) < 500;
  if (isForeign) reply.send(error);
  else sendError(error, request, reply);
}
