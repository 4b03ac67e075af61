import cluster, { type Worker } from 'node:cluster';
import { AggregatorRegistry, type Registry } from 'prom-client';
import { TagwireError } from '../../core/errors.js';

/** A worker that is held up for longer counts with its last report. */
const REPORT_MILLISECONDS = 2000;

type Report = Awaited<ReturnType<Registry['getMetricsAsJSON']>>;

interface Message {
  readonly id: number;
  readonly isRequest: boolean;
  readonly response?: unknown;
}

/** One end of the line to a worker. The worker asks for the sum, and the supervisor for the worker's report. */
class Channel {
  readonly #waiting = new Map<number, (response: unknown) => void>();
  #nextId = 0;

  constructor(
    readonly worker: Worker,
    handleRequest: () => Promise<unknown>,
  ) {
    worker.on('message', ({ id, isRequest, response }: Message) => {
      if (isRequest)
        void handleRequest().then((found) => {
          this.#send({ id, isRequest: false, response: found });
        });
      else this.#waiting.get(id)?.(response);
    });
  }

  /** Undefined if no response comes in time. */
  async ask(milliseconds: number): Promise<unknown> {
    const id = this.#nextId++;
    let timer: NodeJS.Timeout | undefined;
    const response = await new Promise((resolve) => {
      this.#waiting.set(id, resolve);
      timer = setTimeout(resolve, milliseconds);
      this.#send({ id, isRequest: true });
    });
    clearTimeout(timer);
    this.#waiting.delete(id);
    return response;
  }

  #send(message: Message): void {
    // The callback takes the error if the other side has gone.
    this.worker.send(message, () => undefined);
  }
}

/** In the supervisor: sums the workers' metrics for whichever of them is scraped. */
export function serveScrapes(): void {
  const reports = new Map<Channel, Report>();
  /** The counts of workers that have ended. Without them a total would fall, which reads as a restart. */
  let retired: Report = [];

  async function sum(): Promise<string> {
    await Promise.all(
      Array.from(reports.keys(), async (channel) => {
        const report = await channel.ask(REPORT_MILLISECONDS);
        if (report !== undefined && reports.has(channel)) reports.set(channel, report as Report);
      }),
    );
    return AggregatorRegistry.aggregate([retired, ...reports.values()]).metrics();
  }

  cluster.on('listening', (worker) => {
    const channel = new Channel(worker, sum);
    reports.set(channel, []);
    worker.on('exit', () => {
      const counts = reports.get(channel)!.filter(({ type }) => String(type) !== 'gauge');
      // What `aggregate` registers are the reports themselves.
      retired = AggregatorRegistry.aggregate([retired, counts]).getMetricsAsArray() as unknown as Report;
      reports.delete(channel);
    });
  });
}

/** In a worker: gives the function that reads the sum. */
export function joinScrapes(worker: Worker, registry: Registry): () => Promise<string> {
  const channel = new Channel(worker, () => registry.getMetricsAsJSON());
  return async () => {
    const text = await channel.ask(2 * REPORT_MILLISECONDS);
    if (text === undefined) throw new TagwireError('overloaded', 'The supervisor did not respond in time.');
    return text as string;
  };
}
