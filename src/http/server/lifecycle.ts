import { setTimeout as sleep } from 'node:timers/promises';
import type { FastifyInstance } from 'fastify';
import { TagwireError } from '../../core/errors.js';
import type { AppSettings } from '../settings.js';

const POLL_MILLISECONDS = 20;

export function stopping(): TagwireError {
  return new TagwireError('overloaded', 'This process is stopping. Try again shortly.');
}

/** The way from serving to stopped. */
export class Lifecycle {
  /** While `leaving` it is not ready but still serves, so that load balancers have time to notice. */
  phase: 'ready' | 'leaving' | 'draining' = 'ready';
  /** Operations whose response has not gone out yet. */
  active = 0;

  async shutDown(
    app: FastifyInstance,
    { shutdownDelaySeconds, shutdownSeconds }: AppSettings,
  ): Promise<void> {
    app.log.info({ active: this.active }, 'stopping');
    this.phase = 'leaving';
    await sleep(1000 * shutdownDelaySeconds);
    this.phase = 'draining';
    // Node's own close takes a connection for idle while its response is still going out.
    const deadline = performance.now() + 1000 * shutdownSeconds;
    while (this.active > 0 && performance.now() < deadline) await sleep(POLL_MILLISECONDS);
    if (this.active > 0) app.log.warn({ active: this.active }, 'requests are cut off at the deadline');
    await app.close();
  }
}
