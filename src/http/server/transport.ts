import { createServer, type RequestListener, type Server, STATUS_CODES } from 'node:http';
import type { Socket } from 'node:net';
import cors from 'cors';
import type { FastifyInstance } from 'fastify';
import { TagwireError } from '../../core/errors.js';
import { excerpt } from '../../core/text/escape.js';
import type { SerializedError } from '../../operations/problem.js';
import { givenRequestId, logProblem } from '../monitoring/logging.js';
import { PROBLEM_JSON } from '../request/negotiation.js';
import { STATUSES } from '../response/problem.js';
import { flushWrites } from '../response/write-batch.js';
import { createTlsServer } from '../security/tls.js';
import type { AppSettings } from '../settings.js';
import { allowHalfClose, responseOn } from './half-close.js';
import { closeLingering, drainBody } from './lingering.js';

const CHECK_MILLISECONDS = 250;
const EXPOSED_HEADERS = [
  'Tagwire-From',
  'Tagwire-Loss',
  'Tagwire-Warning',
  'Tagwire-Tags',
  'Retry-After',
  'X-Request-Id',
];

/** Connections that carry a stream, which may last as long as it moves. */
export const streaming = new WeakSet<Socket>();

/** The server beneath the routes: TLS, CORS, and the limits on time and headers. */
export function createTransport(settings: AppSettings, route: RequestListener): Server {
  const listener = settings.corsOrigins === undefined ? route : withCors(settings.corsOrigins, route);
  const options = {
    keepAliveTimeout: 1000 * settings.keepAliveSeconds,
    headersTimeout: 1000 * Math.min(settings.headersSeconds, settings.transferSeconds),
    requestTimeout: 1000 * settings.transferSeconds,
    connectionsCheckingInterval: CHECK_MILLISECONDS,
    maxHeaderSize: settings.maxHeaderBytes,
  };
  const server = createTlsServer(settings, options, listener) ?? createServer(options, listener);
  server.setTimeout(1000 * settings.idleSeconds);
  allowHalfClose(server);
  server.on('checkExpectation', (request, response) => {
    const id = givenRequestId(request);
    drainBody(request);
    response.writeHead(417, { connection: 'close', ...(id !== undefined && { 'x-request-id': id }) }).end();
  });
  // The body is asked for when a route starts to read it, so whatever is refused before that is never sent.
  return server.on('checkContinue', (request, response) => {
    request.on('newListener', function onListener(event: string | symbol) {
      if (event !== 'data' && event !== 'readable') return;
      request.off('newListener', onListener);
      if (!response.headersSent && response.statusCode < 400) response.writeContinue();
    });
    listener(request, response);
  });
}

function withCors(list: string, route: RequestListener): RequestListener {
  const origins = list.split(',').map((origin) => origin.trim());
  const wrong =
    list === '*'
      ? undefined
      : origins.find((origin) => !URL.canParse(origin) || new URL(origin).origin !== origin);
  if (wrong !== undefined)
    throw new TagwireError(
      'bad-request',
      `cors-origins: ${excerpt(wrong)} is not an origin, such as https://example.com.`,
    );
  const allow = cors({
    origin: list === '*' ? list : origins,
    methods: ['GET', 'POST'],
    exposedHeaders: EXPOSED_HEADERS,
  });
  return (request, response) => {
    // A preflight gets its response here.
    const id = givenRequestId(request);
    if (id !== undefined) response.setHeader('x-request-id', id);
    allow(request, response, () => {
      route(request, response);
    });
  };
}

/** Responds to what Node rejects before a route sees it, or while a body is on its way. */
export function refuseConnection(server: FastifyInstance, { code }: { code?: string }, socket: Socket): void {
  // The response to an earlier request on this connection may be waiting.
  flushWrites();
  const isLate = code === 'ERR_HTTP_REQUEST_TIMEOUT';
  if (isLate && streaming.has(socket)) return;
  // The parser fails again on each chunk that is drained.
  if (socket.writableEnded && code?.startsWith('HPE_') === true && !socket.readableEnded) return;
  const response = responseOn(socket);
  const hasLeft = code === 'ECONNRESET' || code === 'HPE_INVALID_EOF_STATE';
  if (socket.writable && !hasLeft && response?.headersSent !== true) {
    let error: SerializedError = { code: 'bad-request', detail: 'The request is not valid HTTP.' };
    if (isLate) error = { code: 'timed-out', detail: 'The request did not arrive in time.' };
    if (code === 'HPE_HEADER_OVERFLOW') error = { code: 'too-large', detail: 'The headers are too large.' };
    const status = error.code === 'too-large' ? 431 : STATUSES[error.code];
    const title = STATUS_CODES[status]!;
    const body = JSON.stringify({ title, status, ...error });
    const id = response && givenRequestId(response.req);
    const idHeader = id === undefined ? '' : `x-request-id: ${id}\r\n`;
    logProblem({ server, request: response && { id, raw: response.req } }, status, error.code);
    socket.write(
      `HTTP/1.1 ${status} ${title}\r\nconnection: close\r\n${idHeader}content-type: ${PROBLEM_JSON}\r\ncontent-length: ${body.length}\r\n\r\n${body}`,
    );
    if (!isLate && !response) {
      closeLingering(socket);
      return;
    }
  }
  socket.destroy();
}
