import cluster, { type Worker } from 'node:cluster';
import type { Logger } from 'pino';

/** The wait before a restart. It doubles until a worker listens, so that a bad file causes no tight loop. */
const FIRST_WAIT_MILLISECONDS = 200;
const LONGEST_WAIT_MILLISECONDS = 10_000;

/** Keeps `count` worker processes alive until `stopped`. It fails if one ends before any has listened. */
export function supervise(count: number, log: Logger, stopped: Promise<void>): Promise<void> {
  return new Promise((resolve, reject) => {
    const workers = new Set<Worker>();
    const listening = new WeakSet<Worker>();
    let isStopping = false;
    let hasListened = false;
    let wait = FIRST_WAIT_MILLISECONDS;
    const restarts = new Set<NodeJS.Timeout>();

    const start = (): void => {
      workers.add(cluster.fork());
    };
    const stop = (): void => {
      isStopping = true;
      restarts.forEach(clearTimeout);
      for (const worker of workers) worker.process.kill('SIGTERM');
      if (workers.size === 0) resolve();
    };

    cluster.on('listening', (worker) => {
      listening.add(worker);
      hasListened = true;
      wait = FIRST_WAIT_MILLISECONDS;
    });
    cluster.on('exit', (worker, code, signal) => {
      workers.delete(worker);
      if (isStopping) {
        if (workers.size === 0) resolve();
      } else if (hasListened) {
        log.error({ worker: worker.process.pid, code, signal }, 'a worker died, and will be replaced');
        const restart = setTimeout(() => {
          restarts.delete(restart);
          start();
        }, wait);
        restarts.add(restart);
        wait = Math.min(2 * wait, LONGEST_WAIT_MILLISECONDS);
      } else {
        reject(new Error('A worker could not start.'));
        stop();
      }
    });
    process.on('SIGHUP', () => {
      for (const worker of workers) {
        // The signal would end a worker that has only just started.
        if (listening.has(worker)) worker.process.kill('SIGHUP');
        else worker.once('listening', () => worker.process.kill('SIGHUP'));
      }
    });
    void stopped.then(stop);
    for (let i = 0; i < count; i++) start();
  });
}
