import type { Server } from 'node:net';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { type Aggregator, Counter, Gauge, Registry } from 'prom-client';
import { pool } from '../../core/buffers/pool.js';
import type { ErrorCode } from '../../core/errors.js';
import { kernelCalls } from '../../kernel/kernel.js';
import { VERSION } from '../../operations/version.js';
import type { Scheduler } from '../jobs/scheduler.js';
import type { Lifecycle } from '../server/lifecycle.js';
import { durationMetric, Durations } from './durations.js';
import { standardLog } from './log-stream.js';
import { watchProblems } from './logging.js';

const SAMPLE_MILLISECONDS = 20;

export interface Traffic {
  readonly received: number;
  readonly sent: number;
}

/** Plain sums, which are read when they are scraped: a labelled increment costs too much for each request. */
export class RouteTotals {
  readonly byStatus = new Map<number, number>();
  readonly durations: Durations;
  received = 0;
  sent = 0;

  constructor(readonly route: string) {
    this.durations = new Durations(route);
  }

  record(status: number, seconds: number, { received, sent }: Traffic): void {
    this.byStatus.set(status, (this.byStatus.get(status) ?? 0) + 1);
    this.received += received;
    this.sent += sent;
    this.durations.observe(seconds);
  }
}

type Series = readonly [labels: Record<string, string | number>, value: number];

/** Labels are routes, statuses and error codes, so no client can make a new one. */
export class Metrics {
  readonly registry = new Registry();
  readonly #routes: RouteTotals[] = [];
  readonly #errors = new Counter({
    name: 'tagwire_errors_total',
    help: 'Error responses.',
    labelNames: ['code'],
    registers: [this.registry],
  });
  readonly #delay = monitorEventLoopDelay({ resolution: SAMPLE_MILLISECONDS });

  constructor(server: Server, scheduler: Scheduler, lifecycle: Lifecycle) {
    const { budget } = scheduler;
    watchProblems(server, (code: ErrorCode) => {
      this.#errors.inc({ code });
    });
    // A series that first appears as 1 would not show as an increase.
    this.#errors.inc({ code: 'internal' }, 0);
    server.on('listening', () => this.#delay.enable()).on('close', () => this.#delay.disable());
    const routes = (): RouteTotals[] => this.#routes.filter(({ byStatus }) => byStatus.size > 0);
    this.registry.registerMetric(durationMetric(() => routes().map(({ durations }) => durations)));
    this.#counter('requests_total', 'Operations that ended. 499: the client left.', ['route', 'status'], () =>
      routes().flatMap(({ route, byStatus }) =>
        [...byStatus].map(([status, count]) => [{ route, status }, count]),
      ),
    );
    this.#counter('request_bytes_total', 'Bytes of bodies, after decompression.', ['route'], () =>
      routes().map(({ route, received }) => [{ route }, received]),
    );
    this.#counter('answer_bytes_total', 'Bytes of successful responses.', ['route'], () =>
      routes().map(({ route, sent }) => [{ route }, sent]),
    );
    this.#gauge('requests_in_flight', 'Operations under way.', () => lifecycle.active);
    this.#gauge('bytes_in_flight', 'Bytes that count against max-in-flight-bytes.', () => budget.held);
    this.#gauge('pool_buffers_out', 'Pooled buffers in use.', () => pool.stats.outstanding);
    this.#gauge('pool_kept_bytes', 'Bytes that the pool keeps for reuse.', () => pool.stats.keptBytes);
    this.#counter('pool_hits_total', 'Buffers that were reused.', [], () => [[{}, pool.stats.hits]]);
    this.#counter('pool_misses_total', 'Buffers that were allocated.', [], () => [[{}, pool.stats.misses]]);
    this.#counter(
      'kernel_calls_total',
      'Passes of the kernel on the event loop. Declined ones are done again without it.',
      ['result'],
      () => Object.entries(kernelCalls).map(([result, count]) => [{ result }, count]),
    );
    this.#counter('log_lines_dropped_total', 'Lines that standard output did not take.', [], () => [
      [{}, standardLog.droppedLines],
    ]);
    this.#addJobs(scheduler);
    this.#gauge(
      'ready',
      '1 if every worker is ready.',
      () => Number(lifecycle.phase === 'ready' && lifecycle.fault === undefined),
      'min',
    );
    this.#labelledGauge(
      'build_info',
      'Always 1.',
      ['version', 'node'],
      () => [[{ version: VERSION, node: process.versions.node }, 1]],
      'max',
    );
    this.#gauge(
      'event_loop_delay_seconds',
      'The longest delay since the last scrape.',
      () => this.#takeDelay(),
      'max',
    );
  }

  addRoute(route: string): RouteTotals {
    const totals = new RouteTotals(route);
    this.#routes.push(totals);
    return totals;
  }

  #addJobs({ small, large, running, stops, processes }: Scheduler): void {
    this.#labelledGauge('jobs_waiting', 'Jobs in a queue.', ['queue'], () => [
      [{ queue: 'small' }, small.length],
      [{ queue: 'large' }, large.length],
    ]);
    this.#gauge('jobs_running', 'Jobs that have a process.', () => running.size);
    this.#counter('jobs_stopped_total', 'Jobs whose process ended. Some are run again.', ['reason'], () =>
      Object.entries(stops).map(([reason, count]) => [{ reason }, count]),
    );
    this.#gauge('job_processes', 'Job processes, busy or idle.', () => processes.count);
    this.#counter('cpu_seconds_total', 'CPU time, by the kind of process.', ['process'], () => {
      const { user, system } = process.cpuUsage();
      return [
        [{ process: 'worker' }, (user + system) / 1e6],
        [{ process: 'job' }, processes.cpuSeconds],
      ];
    });
    this.#gauge(
      'resident_bytes',
      'Resident memory, with that of job processes after their last job.',
      () => process.memoryUsage.rss() + processes.residentBytes,
    );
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

  #gauge(name: string, help: string, read: () => number, aggregator?: Aggregator): void {
    this.#labelledGauge(name, help, [], () => [[{}, read()]], aggregator);
  }

  #labelledGauge(
    name: string,
    help: string,
    labelNames: string[],
    read: () => Series[],
    aggregator: Aggregator = 'sum',
  ): void {
    new Gauge({
      name: `tagwire_${name}`,
      help,
      labelNames,
      aggregator,
      registers: [this.registry],
      collect(): void {
        for (const [labels, value] of read()) this.set(labels, value);
      },
    });
  }
}
