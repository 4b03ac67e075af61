import type { Metric, MetricValueWithName } from 'prom-client';

const NAME = 'tagwire_request_duration_seconds';
const BOUNDS = [0.0005, 0.002, 0.01, 0.05, 0.25, 1, 5, 30, Infinity];

/** One route's histogram. prom-client's own checks and hashes its labels at each observation. */
export class Durations {
  readonly #counts = new Float64Array(BOUNDS.length);
  #sum = 0;

  constructor(readonly route: string) {}

  observe(seconds: number): void {
    let bucket = 0;
    while (seconds > BOUNDS[bucket]!) bucket++;
    this.#counts[bucket]!++;
    this.#sum += seconds;
  }

  series(): MetricValueWithName<string>[] {
    const { route } = this;
    let count = 0;
    const buckets = BOUNDS.map((bound, bucket) => ({
      metricName: `${NAME}_bucket`,
      labels: { route, le: bound === Infinity ? '+Inf' : bound },
      value: (count += this.#counts[bucket]!),
    }));
    return [
      ...buckets,
      { metricName: `${NAME}_sum`, labels: { route }, value: this.#sum },
      { metricName: `${NAME}_count`, labels: { route }, value: count },
    ];
  }
}

/** The histograms as one metric. A registry asks no more of it than this. */
export function durationMetric(read: () => readonly Durations[]): Metric {
  const about = {
    name: NAME,
    help: 'From the headers to the end of the response.',
    type: 'histogram',
    aggregator: 'sum',
  };
  const get = (): object => ({ ...about, values: read().flatMap((durations) => durations.series()) });
  return { ...about, get } as unknown as Metric;
}
