import { Server } from 'node:net';
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import type { FastifyInstance } from 'fastify';
import { TagwireError } from '../../core/errors.js';
import type { AppSettings } from '../settings.js';

const POLL_MILLISECONDS = 20;
const LAST_REQUESTS_MILLISECONDS = 500;

export function stopping(): TagwireError {
  return new TagwireError('overloaded', 'This process is stopping. Try again shortly.');
}

/** The way from serving to stopped. */
export class Lifecycle {
  /** While `leaving` it is not ready but still serves, so that load balancers have time to notice. */
  phase: 'ready' | 'leaving' | 'draining' = 'ready';
  /** Why it cannot do its work just now. */
  fault: string | undefined;
  /** Operations whose response has not gone out yet. */
  active = 0;

  async shutDown(
    app: FastifyInstance,
    { shutdownDelaySeconds, shutdownSeconds }: AppSettings,
  ): Promise<void> {
    app.log.info({ active: this.active }, 'stopping');
    this.phase = 'leaving';
    if (shutdownDelaySeconds > 0) await sleep(1000 * shutdownDelaySeconds);
    this.phase = 'draining';
    // Node's own close takes a connection for idle while its response is still going out.
    const deadline = performance.now() + 1000 * shutdownSeconds;
    while (this.active > 0 && performance.now() < deadline) await sleep(POLL_MILLISECONDS);
    if (this.active > 0) app.log.warn({ active: this.active }, 'requests are cut off at the deadline');
    else await letConnectionsEnd(app.server);
    await app.close();
  }
}

/** A connection that is closed while a request is on its way is reset. So those in use first get their 503. */
async function letConnectionsEnd(server: Server): Promise<void> {
  if (!server.listening) return;
  const deadline = performance.now() + LAST_REQUESTS_MILLISECONDS;
  const accepted = { isRecent: true };
  server.on('connection', () => (accepted.isRecent = true));
  // The same goes for connections that wait to be accepted.
  while (accepted.isRecent && performance.now() < deadline) {
    accepted.isRecent = false;
    await nextTurn();
    await nextTurn();
  }
  // The `close` of HTTP would end idle connections at once.
  const closed = new Promise((resolve) => Server.prototype.close.call(server, resolve));
  await Promise.race([closed, sleep(LAST_REQUESTS_MILLISECONDS, undefined, { ref: false })]);
}
