import { writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { atLeast, atMost, figure, machine, printTable, reportTargets, type Target } from '../report.js';
import { httpCases } from './cases.js';
import { drawChart } from './chart.js';
import { Child } from './protocol.js';
import { smallBesideLarge } from './mixed.js';
import { streamTwoGigabytes } from './streams.js';
import { compare, type Comparison, type Measurement, SERVERS } from './throughput.js';

/** Past this share of a core, autocannon and not the server sets the pace. */
const BUSY_CLIENT = 0.9;
const HEADER = [
  'Case',
  'Server',
  'Req/s',
  'MB/s',
  'p50 ms',
  'p99 ms',
  'CPU µs',
  'Heap B',
  'Off-heap B',
  'GCs/s',
  'Pause ms/s',
  'Pool hits',
  'Peak MB',
  'Client CPU',
];

const { values: flags } = parseArgs({
  options: {
    seconds: { type: 'string', default: '1' },
    only: { type: 'string', default: '' },
    json: { type: 'string' },
    chart: { type: 'string' },
  },
});
const seconds = Number(flags.seconds);
if (!(seconds > 0 && seconds <= 60)) throw new Error('--seconds takes a number up to 60.');
const isChosen = (name: string): boolean => new RegExp(flags.only).test(name);

const percent = (share: number | undefined): string => (share === undefined ? '' : `${figure(100 * share)}%`);

function row(of: Measurement): (string | number)[] {
  return [
    of.requestsPerSecond,
    of.megabytesPerSecond,
    of.p50,
    of.p99,
    of.cpuMicroseconds,
    of.heapBytes,
    of.offHeapBytes,
    of.collectionsPerSecond,
    of.pauseMillisecondsPerSecond,
    percent(of.poolHitRate),
    of.peakMegabytes,
    percent(of.clientCpu),
  ];
}

function speedTarget(
  { name, tagwire, ...others }: Comparison,
  baseline: 'cbor-x' | 'echo',
  goal: number,
): Target {
  const other = others[baseline];
  const ratio = tagwire.requestsPerSecond / other.requestsPerSecond;
  // A busy client holds back the server that it loads. So a baseline's proves no pass, and Tagwire's no miss.
  const isClientTheLimit = (ratio >= goal ? other : tagwire).clientCpu >= BUSY_CLIENT;
  return atLeast(`${name}: requests per second, times ${baseline}`, isClientTheLimit ? NaN : ratio, goal);
}

function targetsOf(comparison: Comparison): Target[] {
  const { name, tagwire, 'cbor-x': peer, echo, libraryMicroseconds } = comparison;
  if (name.startsWith('50 B')) return [speedTarget(comparison, 'echo', 0.85)];
  if (name.startsWith('2 KB')) return [speedTarget(comparison, 'cbor-x', 1.3)];
  if (!name.startsWith('500 KB')) return [];
  const ofEcho = atMost(
    `${name}: CPU time, times that of echo and the library together`,
    tagwire.cpuMicroseconds / (echo.cpuMicroseconds + libraryMicroseconds),
    1.25,
  );
  if (!name.includes('-to-')) return [ofEcho];
  return [
    ofEcho,
    speedTarget(comparison, 'cbor-x', 5),
    atMost(`${name}: heap, as a share of cbor-x's`, tagwire.heapBytes / peer.heapBytes, 0.1),
  ];
}

const client = new Child('client.js');
try {
  const comparisons: Comparison[] = [];
  for (const testCase of httpCases().filter(({ name }) => isChosen(name))) {
    console.error(testCase.name);
    // A baseline needs longer to answer enough large requests.
    comparisons.push(await compare(testCase, client, testCase.body.length > 1e6 ? 3 * seconds : seconds));
  }
  const streams = await streamTwoGigabytes(isChosen);
  const mixed = isChosen('mixed') ? await smallBesideLarge(client) : undefined;

  const targets = comparisons.flatMap(targetsOf);
  for (const { name, shape, peakMegabytes } of streams)
    targets.push(atMost(`${name}: peak memory in MB`, peakMegabytes, shape === 'sequence' ? 200 : 250));
  if (mixed) targets.push(atMost('Small requests beside 60 MB bodies: p99 in ms', mixed.p99, 50));
  printTable(
    machine(),
    HEADER,
    comparisons.flatMap((each) => SERVERS.map((kind) => [each.name, kind, ...row(each[kind])])),
  );
  reportTargets(targets);

  const json = JSON.stringify({ machine: machine(), seconds, comparisons, streams, mixed, targets });
  if (flags.json === undefined) console.log(`\n${json}`);
  else writeFileSync(flags.json, json);
  if (flags.chart !== undefined) writeFileSync(flags.chart, drawChart(comparisons, machine()));
} finally {
  client.stop();
}
