import cluster, { type Worker } from 'node:cluster';
import { AggregatorRegistry, type Registry } from 'prom-client';
import { TagwireError } from '../core/errors.js';

const TYPE = 'tagwire:metrics';

interface Message {
  readonly type?: string;
  readonly id: number;
  readonly text?: string;
}

/** In the supervisor: sums the workers' metrics for whichever of them is scraped. */
export function answerScrapes(): void {
  const aggregator = new AggregatorRegistry();
  cluster.on('message', (worker: Worker, { type, id }: Message) => {
    if (type !== TYPE) return;
    // The callback takes the error if the worker has gone.
    const answer = (text?: string): boolean => worker.send({ type, id, text }, () => undefined);
    aggregator.clusterMetrics().then(answer, () => answer());
  });
}

/** In a worker: gives the function that reads the sum. */
export function joinScrapes(worker: Worker, registry: Registry): () => Promise<string> {
  AggregatorRegistry.setRegistries(registry);
  // Making one is what has this process answer the supervisor.
  new AggregatorRegistry();
  const waiting = new Map<number, (text: string | undefined) => void>();
  let nextId = 0;
  worker.on('message', ({ type, id, text }: Message) => {
    if (type !== TYPE) return;
    waiting.get(id)?.(text);
    waiting.delete(id);
  });
  return async () => {
    const text = await new Promise<string | undefined>((resolve) => {
      waiting.set(nextId, resolve);
      worker.send({ type: TYPE, id: nextId++ });
    });
    if (text === undefined)
      throw new TagwireError('overloaded', 'A worker did not report its metrics in time.');
    return text;
  };
}
