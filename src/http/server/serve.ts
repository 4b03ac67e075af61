import cluster from 'node:cluster';
import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { pino } from 'pino';
import { assembleApp } from '../app.js';
import { maxWorkers, planMemory } from '../memory/plan.js';
import { joinScrapes, serveScrapes } from '../monitoring/cluster-metrics.js';
import { standardLog } from '../monitoring/log-stream.js';
import type { ServerSettings } from '../settings.js';
import { supervise } from './supervisor.js';

/** Serves until SIGTERM or SIGINT, or until it can no longer do its work. */
export async function serve({ host, port, workers, ...settings }: ServerSettings): Promise<void> {
  const count = workers === 'auto' ? Math.min(availableParallelism(), maxWorkers(settings)) : Number(workers);
  const stopped = stopSignal();
  const { worker } = cluster;
  if (count > 1 && worker === undefined) {
    // Each worker would refuse a bound that is too low.
    planMemory(settings, count);
    serveScrapes();
    await supervise(count, pino({ level: settings.logLevel }, standardLog), stopped);
  } else {
    try {
      const broken = new AbortController();
      const starting = assembleApp(settings, undefined, {
        workers: count,
        scraperOf: worker && ((registry) => joinScrapes(worker, registry)),
        onBroken() {
          process.exitCode = 1;
          broken.abort();
        },
      });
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
      await Promise.race([stopped, once(broken.signal, 'abort')]);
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
