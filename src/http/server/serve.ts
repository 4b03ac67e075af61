import cluster from 'node:cluster';
import { availableParallelism } from 'node:os';
import { pino } from 'pino';
import { assembleApp, createApp } from '../app.js';
import { maxProcesses, planMemory } from '../memory/plan.js';
import { joinScrapes, serveScrapes } from '../monitoring/cluster-metrics.js';
import { standardLog } from '../monitoring/log-stream.js';
import type { ServerSettings } from '../settings.js';
import { supervise } from './supervisor.js';

/** Serves until SIGTERM or SIGINT. */
export async function serve({ host, port, workers, ...settings }: ServerSettings): Promise<void> {
  const count =
    workers === 'auto' ? Math.min(availableParallelism(), maxProcesses(settings)) : Number(workers);
  const stopped = stopSignal();
  const { worker } = cluster;
  if (count > 1 && worker === undefined) {
    // Each worker would refuse a bound that is too low.
    planMemory(settings, count);
    serveScrapes();
    await supervise(count, pino({ level: settings.logLevel }, standardLog), stopped);
  } else {
    try {
      const starting =
        worker === undefined
          ? createApp(settings)
          : assembleApp(settings, undefined, (registry) => joinScrapes(worker, registry), count);
      process.on(
        'SIGHUP',
        () =>
          void starting.then(
            (app) => app.reload(),
            () => undefined,
          ),
      );
      const app = await starting;
      await app.listen({ host, port });
      await stopped;
      await app.shutDown();
    } finally {
      worker?.disconnect();
    }
  }
  // Lines that nobody reads would keep the process alive.
  if (!(await standardLog.flush())) process.exit();
}

/** The listeners stay, because a worker hears Ctrl-C from the terminal and then again from its supervisor. */
function stopSignal(): Promise<void> {
  return new Promise((resolve) => {
    process.on('SIGTERM', resolve).on('SIGINT', resolve);
  });
}
