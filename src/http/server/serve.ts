import cluster from 'node:cluster';
import { availableParallelism } from 'node:os';
import { pino } from 'pino';
import { assembleApp, createApp } from '../app.js';
import { joinScrapes, serveScrapes } from '../monitoring/cluster-metrics.js';
import type { ServerSettings } from '../settings.js';
import { supervise } from './supervisor.js';

/** Serves until SIGTERM or SIGINT. */
export async function serve({ host, port, workers, ...settings }: ServerSettings): Promise<void> {
  const count = workers === 'auto' ? availableParallelism() : Number(workers);
  if (count > 1 && cluster.isPrimary) {
    serveScrapes();
    await supervise(count, pino({ level: settings.logLevel }), stopSignal());
    return;
  }
  const stopped = stopSignal();
  const { worker } = cluster;
  try {
    const app = await (worker === undefined
      ? createApp(settings)
      : assembleApp(settings, undefined, (registry) => joinScrapes(worker, registry)));
    process.on('SIGHUP', () => app.reload());
    await app.listen({ host, port });
    await stopped;
    await app.shutDown();
  } finally {
    worker?.disconnect();
  }
}

/** The listeners stay, because a worker hears Ctrl-C from the terminal and then again from its supervisor. */
function stopSignal(): Promise<void> {
  return new Promise((resolve) => {
    process.on('SIGTERM', resolve).on('SIGINT', resolve);
  });
}
