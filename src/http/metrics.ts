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

interface RouteTotals {
  readonly labels: { route: string };
  readonly byStatus: Map<number, number>;
  received: number;
  sent: number;
}

type Series = readonly [labels: Record<string, string | number>, value: number];

/** Labels are routes, statuses and error codes, so no client can make a new one. */
export class Metrics {
  readonly registry = new Registry();
  /** Operations whose answer has not gone out yet. */
  active = 0;
  /** Plain sums, which the counters read when they are scraped: a labelled increment costs too much for each request. */
  readonly #routes = new Map<string, RouteTotals>();
  readonly #errors = new Counter({
    name: 'tagwire_errors_total',
    help: 'Refusals.',
    labelNames: ['code'],
    registers: [this.registry],
  });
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
    const routes = (): RouteTotals[] => [...this.#routes.values()];
    this.#counter('requests_total', 'Operations that ended. 499: the client left.', ['route', 'status'], () =>
      routes().flatMap(({ labels, byStatus }) =>
        [...byStatus].map(([status, count]) => [{ ...labels, status }, count]),
      ),
    );
    this.#counter('request_bytes_total', 'Bytes of bodies, after decompression.', ['route'], () =>
      routes().map(({ labels, received }) => [labels, received]),
    );
    this.#counter('answer_bytes_total', 'Bytes of successful answers.', ['route'], () =>
      routes().map(({ labels, sent }) => [labels, sent]),
    );
    this.#gauge('requests_in_flight', 'Operations under way.', () => this.active);
    this.#gauge('bytes_in_flight', 'Bytes that count against max-in-flight-bytes.', () => budget.held);
    this.#gauge('pool_buffers_out', 'Pooled buffers in use.', () => pool.stats.outstanding);
    this.#gauge('pool_kept_bytes', 'Bytes that the pool keeps for reuse.', () => pool.stats.keptBytes);
    this.#counter('pool_hits_total', 'Buffers that were reused.', [], () => [[{}, pool.stats.hits]]);
    this.#counter('pool_misses_total', 'Buffers that were allocated.', [], () => [[{}, pool.stats.misses]]);
    this.#gauge('resident_bytes', 'Resident memory.', () => process.memoryUsage.rss());
    this.#gauge(
      'event_loop_delay_seconds',
      'The longest delay since the last scrape.',
      () => this.#takeDelay(),
      'max',
    );
  }

  record(route: string, status: number, seconds: number, { received, sent }: Traffic): void {
    let totals = this.#routes.get(route);
    if (totals === undefined)
      this.#routes.set(route, (totals = { labels: { route }, byStatus: new Map(), received: 0, sent: 0 }));
    totals.byStatus.set(status, (totals.byStatus.get(status) ?? 0) + 1);
    totals.received += received;
    totals.sent += sent;
    this.#duration.observe(totals.labels, seconds);
  }

  #takeDelay(): number {
    const seconds = Math.max(0, this.#delay.max / 1e9 - SAMPLE_MILLISECONDS / 1e3);
    this.#delay.reset();
    return seconds;
  }

  #counter(name: string, help: string, labelNames: string[], read: () => Series[]): void {
    new Counter({
      name: `tagwire_${name}`,
      help,
      labelNames,
      registers: [this.registry],
      collect(): void {
        this.reset();
        for (const [labels, value] of read()) this.inc(labels, value);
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
