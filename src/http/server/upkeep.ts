import type { FastifyInstance } from 'fastify';
import { pool } from '../../core/buffers/pool.js';
import type { ProcessPool } from '../jobs/process-pool.js';
import type { Lifecycle } from './lifecycle.js';

const ROUND_MILLISECONDS = 1000;
/** A fault that lasts for this many rounds is not going to pass. */
const MAX_FAULTY_ROUNDS = 10;

/**
 * Gives back the memory that is no longer used, and fails readiness while the service cannot do its work.
 * `onBroken` is given if the process is the service's own, so that its size counts and it can be replaced.
 */
export function keepUp(
  app: FastifyInstance,
  processes: ProcessPool,
  lifecycle: Lifecycle,
  onBroken: (() => void) | undefined,
): void {
  function findFault(): string | undefined {
    if (processes.isBroken) return 'No job process starts.';
    const isOversized = onBroken !== undefined && process.memoryUsage.rss() > processes.plan.shareBytes;
    return isOversized ? 'This process has outgrown its memory.' : undefined;
  }

  let faultyRounds = 0;
  const timer = setInterval(() => {
    pool.trim();
    processes.tidy();
    lifecycle.fault = findFault();
    faultyRounds = lifecycle.fault === undefined ? 0 : faultyRounds + 1;
    if (faultyRounds === 1) app.log.error({ reason: lifecycle.fault }, 'not ready');
    if (faultyRounds === MAX_FAULTY_ROUNDS) onBroken?.();
  }, ROUND_MILLISECONDS).unref();
  app.addHook('onClose', () => {
    clearInterval(timer);
  });
}
