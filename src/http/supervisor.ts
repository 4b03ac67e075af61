import cluster, { type Worker } from 'node:cluster';
import type { Logger } from 'pino';

/** Keeps a worker that dies at once from being restarted in a tight loop. */
const RESTART_MILLISECONDS = 200;

/** Keeps `count` worker processes alive until `stopped`. It fails if one ends before any has listened. */
export function supervise(count: number, log: Logger, stopped: Promise<void>): Promise<void> {
  return new Promise((resolve, reject) => {
    const workers = new Set<Worker>();
    let isStopping = false;
    let hasListened = false;

    const start = (): void => {
      if (!isStopping) workers.add(cluster.fork());
    };
    const stop = (): void => {
      isStopping = true;
      for (const worker of workers) worker.process.kill('SIGTERM');
      if (workers.size === 0) resolve();
    };

    cluster.on('listening', () => (hasListened = true));
    cluster.on('exit', (worker, code, signal) => {
      workers.delete(worker);
      if (isStopping) {
        if (workers.size === 0) resolve();
      } else if (hasListened) {
        log.error({ worker: worker.process.pid, code, signal }, 'a worker died, and will be replaced');
        setTimeout(start, RESTART_MILLISECONDS);
      } else {
        reject(new Error('A worker could not start.'));
        stop();
      }
    });
    process.on('SIGHUP', () => {
      for (const worker of workers) worker.process.kill('SIGHUP');
    });
    void stopped.then(stop);
    for (let i = 0; i < count; i++) start();
  });
}
