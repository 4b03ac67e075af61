import { Transcoder } from 'tagwire';
import { agree, type Direction, DIRECTIONS, PEER, PEER_FOR_SEQUENCES } from '../data/peer.js';
import { atLeast, atMost, geometricMean, printTable, type Target } from '../report.js';
import { type Case, corpusCases, hasFloats, scalingCases, seededCases } from './cases.js';
import { type Contender, heapBytesPerCall, race } from './measure.js';

interface Flags {
  readonly corpus?: string;
  readonly only?: string;
}

interface Result {
  readonly name: string;
  readonly direction: Direction;
  readonly isDocument: boolean;
  readonly hasFloats: boolean;
  readonly inputBytes: number;
  readonly microseconds: number;
  readonly peerMicroseconds: number;
  readonly ratio: number;
  readonly heapBytes: number;
}

/** Checks the responses against the peer's, and gives both as contenders. */
function contenders(
  { name, isSequence, inputs: byDirection }: Case,
  direction: Direction,
): [Contender, Contender] {
  const [cbor, json] = isSequence ? (['cbor-seq', 'ndjson'] as const) : (['cbor', 'json'] as const);
  const transcoder = new Transcoder(
    direction === 'cbor-to-json' ? { from: cbor, to: json } : { from: json, to: cbor },
  );
  const peer = (isSequence ? PEER_FOR_SEQUENCES : PEER)[direction];
  const inputs = byDirection[direction];
  let longest = 0;
  for (const input of inputs) {
    const answer = transcoder.convert(input);
    if (!agree(direction, answer, peer(input)))
      throw new Error(`The answers differ for ${name}, ${direction}.`);
    longest = Math.max(longest, answer.length);
  }
  const target = Buffer.alloc(longest);
  return [
    { run: (input) => transcoder.convertInto(target, 0, input), inputs },
    { run: peer, inputs },
  ];
}

function measureAll(flags: Flags): Result[] {
  const cases = [...seededCases(), ...(flags.corpus === undefined ? [] : corpusCases(flags.corpus))];
  // Every case is checked before any is timed, so the compiler has seen all kinds of data, as in a service.
  const races = DIRECTIONS.flatMap((direction) =>
    cases.map((each) => ({ each, direction, pair: contenders(each, direction) })),
  );
  return races
    .filter(({ each, direction }) => new RegExp(flags.only ?? '').test(`${each.name} ${direction}`))
    .map(({ each, direction, pair }): Result => {
      const { name, isDocument } = each;
      const [microseconds, peerMicroseconds] = race(pair) as [number, number];
      const { inputs } = pair[0];
      const inputBytes = inputs.reduce((sum, input) => sum + input.length, 0) / inputs.length;
      const heapBytes = heapBytesPerCall(pair[0], microseconds);
      return {
        name,
        direction,
        isDocument,
        hasFloats: hasFloats(each),
        inputBytes,
        microseconds,
        peerMicroseconds,
        ratio: peerMicroseconds / microseconds,
        heapBytes,
      };
    });
}

export function transcodeTargets(flags: Flags): Target[] {
  const results = measureAll(flags);
  const targets: Target[] = [];
  for (const direction of DIRECTIONS) {
    const rows = results.filter((result) => result.direction === direction);
    printTable(
      direction,
      ['Case', 'Input bytes', 'Tagwire µs', 'cbor-x µs', 'Ratio', 'MB/s', 'Heap bytes'],
      rows.map((row) => [
        row.name,
        row.inputBytes,
        row.microseconds,
        row.peerMicroseconds,
        row.ratio,
        row.inputBytes / row.microseconds,
        row.heapBytes,
      ]),
    );
    if (flags.only !== undefined) continue;
    const mean = geometricMean(rows.filter((row) => row.isDocument).map((row) => row.ratio));
    targets.push(
      atLeast(`${direction}: times cbor-x, geometric mean of the documents`, mean, 6),
      atLeast(`${direction}: times cbor-x, worst case`, Math.min(...rows.map((row) => row.ratio)), 1),
      atMost(
        `${direction}: heap bytes per call, worst case without floats`,
        Math.max(...rows.filter((row) => !row.hasFloats).map((row) => row.heapBytes)),
        255,
      ),
    );
    for (const [small, large] of scalingCases()) {
      const [once, tenfold] = race([contenders(small, direction)[0], contenders(large, direction)[0]]) as [
        number,
        number,
      ];
      // Ten times the items is not exactly ten times the bytes.
      const growth = large.inputs[direction][0]!.length / small.inputs[direction][0]!.length;
      targets.push(
        atMost(`${direction}: time for ten times the ${small.name}`, (tenfold / once) * (10 / growth), 12),
      );
    }
  }
  return targets;
}
