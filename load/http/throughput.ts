import { loadBuild } from '../bench/builds.js';
import { type Contender, timeSlice } from '../bench/measure.js';
import { TASKS } from '../bench/tasks.js';
import { isSteady, MAX_ATTEMPTS, median } from '../report.js';
import type { HttpCase } from './cases.js';
import {
  type Child,
  type Load,
  type LoadResult,
  type ServerKind,
  type ServerUse,
  startServer,
} from './protocol.js';

export const SERVERS: readonly ServerKind[] = ['tagwire', 'cbor-x', 'echo'];
const ROUNDS = 5;
const LIBRARY_MILLISECONDS = 200;

/** Each figure is the median of the rounds. Memory and time are per request, unless the name says otherwise. */
export interface Measurement {
  /** NaN if the rounds never agreed. */
  readonly requestsPerSecond: number;
  readonly megabytesPerSecond: number;
  readonly p50: number;
  readonly p99: number;
  readonly cpuMicroseconds: number;
  readonly heapBytes: number;
  readonly offHeapBytes: number;
  readonly collectionsPerSecond: number;
  readonly pauseMillisecondsPerSecond: number;
  readonly poolHitRate: number | undefined;
  readonly peakMegabytes: number;
  readonly clientCpu: number;
}

export type Comparison = {
  readonly name: string;
  /** The time of the same work in the library. */
  readonly libraryMicroseconds: number;
} & Record<ServerKind, Measurement>;

type Round = LoadResult & ServerUse;

const rateOf = ({ requests, seconds }: Round): number => requests / seconds;
const hasSteadyRate = (rounds: readonly Round[]): boolean => isSteady(rounds.map(rateOf));

/** Fetches and checks one response, and gives the load that must repeat it. */
export async function loadFor(
  testCase: HttpCase,
  kind: ServerKind,
  origin: string,
  seconds: number,
): Promise<Load> {
  const { name, route, contentType, body, connections, isRight } = testCase;
  const url = origin + route;
  const response = await fetch(url, { method: 'POST', headers: { 'content-type': contentType }, body });
  const expected = Buffer.from(await response.arrayBuffer());
  if (!(kind === 'echo' ? expected.equals(body) : isRight(expected)))
    throw new Error(`${kind} is wrong on ${name}.`);
  return { url, contentType, body, expected, connections, seconds, checksBytes: true };
}

/** Loads a fresh process of each server in turn, round after round. */
export async function compare(testCase: HttpCase, client: Child, seconds: number): Promise<Comparison> {
  const started = await Promise.all(SERVERS.map(startServer));
  try {
    const loads = await Promise.all(
      started.map(({ origin }, index) => loadFor(testCase, SERVERS[index]!, origin, seconds)),
    );
    // This round compares every byte, and warms up.
    for (const load of loads) await client.ask(load);
    const library = await inLibrary(testCase);
    let libraryTimes: number[] = [];
    let rounds: Round[][] = [];
    for (
      let attempt = 0;
      attempt === 0 || (attempt < MAX_ATTEMPTS && !rounds.every(hasSteadyRate));
      attempt++
    ) {
      rounds = SERVERS.map(() => []);
      libraryTimes = [];
      for (let round = 0; round < ROUNDS; round++) {
        libraryTimes.push(timeSlice(library, LIBRARY_MILLISECONDS));
        for (const [index, { server }] of started.entries()) {
          await server.ask('start');
          const result = await client.ask<LoadResult>({ ...loads[index]!, checksBytes: false });
          rounds[index]!.push({ ...result, ...(await server.ask<ServerUse>('stop')) });
        }
      }
    }
    const [tagwire, peer, echo] = rounds.map((each) => summarize(each, testCase.body.length));
    return {
      name: testCase.name,
      libraryMicroseconds: median(libraryTimes),
      tagwire: tagwire!,
      'cbor-x': peer!,
      echo: echo!,
    };
  } finally {
    for (const { server } of started) server.stop();
  }
}

async function inLibrary({ name, body, task }: HttpCase): Promise<Contender> {
  const each = { name, kind: 'stress', isSequence: false, cbor: [body], json: [body] } as const;
  return TASKS[task](await loadBuild('.'), each)!;
}

function summarize(rounds: readonly Round[], bodyBytes: number): Measurement {
  const of = (read: (round: Round) => number): number => median(rounds.map(read));
  const requestsPerSecond = hasSteadyRate(rounds) ? of(rateOf) : NaN;
  return {
    requestsPerSecond,
    megabytesPerSecond: (requestsPerSecond * bodyBytes) / 1e6,
    p50: of((round) => round.p50),
    p99: of((round) => round.p99),
    cpuMicroseconds: of((round) => round.cpuMicroseconds / round.requests),
    heapBytes: of((round) => round.heapBytes / round.requests),
    offHeapBytes: of((round) => round.offHeapBytes / round.requests),
    collectionsPerSecond: of((round) => round.collections / round.seconds),
    pauseMillisecondsPerSecond: of((round) => round.pauseMilliseconds / round.seconds),
    poolHitRate: rounds.at(-1)!.poolHitRate,
    peakMegabytes: rounds.at(-1)!.peakBytes / 1e6,
    clientCpu: of((round) => round.clientCpu),
  };
}
