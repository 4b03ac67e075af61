import { setTimeout as sleep } from 'node:timers/promises';
import type { FastifyInstance } from 'fastify';
import type { Metrics } from './metrics.js';
import type { AppSettings } from './settings.js';

const POLL_MILLISECONDS = 20;

/** The way from serving to stopped. */
export class Lifecycle {
  /** While `leaving` it is not ready but still serves, so that load balancers have time to notice. */
  phase: 'ready' | 'leaving' | 'draining' = 'ready';

  async shutDown(
    app: FastifyInstance,
    metrics: Metrics,
    { shutdownDelaySeconds, shutdownSeconds }: AppSettings,
  ): Promise<void> {
    app.log.info({ active: metrics.active }, 'stopping');
    this.phase = 'leaving';
    await sleep(1000 * shutdownDelaySeconds);
    this.phase = 'draining';
    // Node's own close takes a connection for idle while its answer is still going out.
    const deadline = performance.now() + 1000 * shutdownSeconds;
    while (metrics.active > 0 && performance.now() < deadline) await sleep(POLL_MILLISECONDS);
    if (metrics.active > 0) app.log.warn({ active: metrics.active }, 'requests are cut off at the deadline');
    await app.close();
  }
}
