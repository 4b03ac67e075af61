import type { Server } from 'node:net';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { Counter, Gauge, Histogram, Registry } from 'prom-client';
import type { ErrorCode } from '../core/errors.js';
import { pool } from '../core/pool.js';
import type { ByteBudget } from './budget.js';
import { watchRefusals } from './logging.js';

const SECONDS = [0.0005, 0.002, 0.01, 0.05, 0.25, 1, 5, 30];
const SAMPLE_MILLISECONDS = 20;

export interface Traffic {
  readonly received: number;
  readonly sent: number;
}

/** Labels are routes, statuses and error codes, so no client can make a new one. */
export class Metrics {
  readonly registry = new Registry();
  /** Operations whose answer has not gone out yet. */
  active = 0;
  readonly #requests = this.#counter(
    'requests_total',
    'Operations that ended. 499: the client left.',
    'route',
    'status',
  );
  readonly #received = this.#counter('request_bytes_total', 'Bytes of bodies, after decompression.', 'route');
  readonly #sent = this.#counter('answer_bytes_total', 'Bytes of successful answers.', 'route');
  readonly #errors = this.#counter('errors_total', 'Refusals.', 'code');
  readonly #duration = new Histogram({
    name: 'tagwire_request_duration_seconds',
    help: 'From the headers to the end of the answer.',
    labelNames: ['route'],
    buckets: SECONDS,
    registers: [this.registry],
  });
  readonly #delay = monitorEventLoopDelay({ resolution: SAMPLE_MILLISECONDS });

  constructor(server: Server, budget: ByteBudget) {
    watchRefusals(server, (code: ErrorCode) => {
      this.#errors.inc({ code });
    });
    server.on('listening', () => this.#delay.enable()).on('close', () => this.#delay.disable());
    this.#gauge('requests_in_flight', 'Operations under way.', () => this.active);
    this.#gauge('bytes_in_flight', 'Bytes that count against max-in-flight-bytes.', () => budget.held);
    this.#gauge('pool_buffers_out', 'Pooled buffers in use.', () => pool.stats.outstanding);
    this.#gauge('pool_kept_bytes', 'Bytes that the pool keeps for reuse.', () => pool.stats.keptBytes);
    this.#total('pool_hits_total', 'Buffers that were reused.', () => pool.stats.hits);
    this.#total('pool_misses_total', 'Buffers that were allocated.', () => pool.stats.misses);
    this.#gauge('resident_bytes', 'Resident memory.', () => process.memoryUsage.rss());
    this.#gauge(
      'event_loop_delay_seconds',
      'The longest delay since the last scrape.',
      () => this.#takeDelay(),
      'max',
    );
  }

  record(route: string, status: number, seconds: number, { received, sent }: Traffic): void {
    const labels = { route };
    this.#requests.inc({ route, status });
    this.#duration.observe(labels, seconds);
    this.#received.inc(labels, received);
    this.#sent.inc(labels, sent);
  }

  #takeDelay(): number {
    const seconds = Math.max(0, this.#delay.max / 1e9 - SAMPLE_MILLISECONDS / 1e3);
    this.#delay.reset();
    return seconds;
  }

  #counter(name: string, help: string, ...labelNames: string[]): Counter {
    return new Counter({ name: `tagwire_${name}`, help, labelNames, registers: [this.registry] });
  }

  #total(name: string, help: string, read: () => number): void {
    new Counter({
      name: `tagwire_${name}`,
      help,
      registers: [this.registry],
      collect(): void {
        this.reset();
        this.inc(read());
      },
    });
  }

  #gauge(name: string, help: string, read: () => number, aggregator: 'sum' | 'max' = 'sum'): void {
    new Gauge({
      name: `tagwire_${name}`,
      help,
      aggregator,
      registers: [this.registry],
      collect(): void {
        this.set(read());
      },
    });
  }
}
