import cluster from 'node:cluster';
import { availableParallelism } from 'node:os';
import { pino } from 'pino';
import { createApp } from './app.js';
import type { ServerSettings } from './settings.js';
import { supervise } from './supervisor.js';

/** How long requests under way may take once the process is told to stop. */
const SHUTDOWN_MILLISECONDS = 10_000;

/** Serves until SIGTERM or SIGINT. */
export async function serve({ host, port, workers, ...settings }: ServerSettings): Promise<void> {
  const count = workers === 'auto' ? availableParallelism() : Number(workers);
  if (count > 1 && cluster.isPrimary) {
    await supervise(count, pino({ level: settings.logLevel }), stopSignal());
    return;
  }
  const stopped = stopSignal();
  const app = await createApp(settings);
  process.on('SIGHUP', () => app.reloadKeys());
  try {
    await app.listen({ host, port });
    await stopped;
    setTimeout(() => {
      app.server.closeAllConnections();
    }, SHUTDOWN_MILLISECONDS).unref();
    await app.close();
  } finally {
    cluster.worker?.disconnect();
  }
}

/** The listeners stay, because a worker hears Ctrl-C from the terminal and then again from its supervisor. */
function stopSignal(): Promise<void> {
  return new Promise((resolve) => {
    process.on('SIGTERM', resolve).on('SIGINT', resolve);
  });
}
