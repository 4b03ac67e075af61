import { isDeepStrictEqual } from 'node:util';
import type { TaskName } from '../bench/tasks.js';
import { type DataKind, KINDS, message, record } from '../data/documents.js';
import { agree, type Direction, DIRECTIONS, PEER, toCbor } from '../data/peer.js';
import { Random } from '../data/random.js';

export interface HttpCase {
  readonly name: string;
  readonly route: string;
  readonly contentType: string;
  readonly body: Buffer;
  readonly connections: number;
  /** What the library does for the request. */
  readonly task: TaskName;
  /** Checks a first response. Under load, every answer must then have the same bytes. */
  readonly isRight: (answer: Buffer) => boolean;
}

const CBOR = 'application/cbor';
const TAG_1000 = Buffer.from('d903e8', 'hex');

const connectionsFor = (body: Buffer): number => (body.length < 100_000 ? 32 : body.length < 1e6 ? 8 : 2);

export function transcodeCase(label: string, value: unknown, direction: Direction): HttpCase {
  const isFromCbor = direction === 'cbor-to-json';
  const body = isFromCbor ? toCbor(value) : Buffer.from(JSON.stringify(value));
  return {
    name: `${label} ${direction}`,
    route: '/transcode',
    contentType: isFromCbor ? CBOR : 'application/json',
    body,
    connections: connectionsFor(body),
    task: isFromCbor ? 'CBOR to JSON' : 'JSON to CBOR',
    isRight: (answer) => agree(direction, answer, PEER[direction](body)),
  };
}

export function httpCases(): HttpCase[] {
  const random = new Random(3);
  const kinds: DataKind[] = ['text', 'non-ASCII', '17-digit floats', 'byte strings'];
  const documents: [string, unknown][] = [
    ['50 B', message(random)],
    ['2 KB', record(random)],
    ['500 KB', KINDS.records(random, 550_000)],
    ['10 MB', KINDS.records(random, 11e6)],
    ...kinds.map((kind): [string, unknown] => [kind, KINDS[kind](random, 500_000)]),
  ];
  const body = toCbor(documents[2]![1]);
  const common = { contentType: CBOR, body, connections: connectionsFor(body) };
  return [
    ...documents.flatMap(([label, value]) =>
      DIRECTIONS.map((direction) => transcodeCase(label, value, direction)),
    ),
    {
      ...common,
      name: '500 KB validate',
      route: '/validate',
      task: 'validate',
      isRight: (answer) =>
        isDeepStrictEqual(JSON.parse(answer.toString()), { valid: true, wellFormed: true, errors: [] }),
    },
    {
      ...common,
      name: '500 KB wrap',
      route: '/envelope/wrap?tags=1000',
      task: 'wrap',
      isRight: (answer) =>
        answer.subarray(0, 3).equals(TAG_1000) && agree('json-to-cbor', answer.subarray(3), body),
    },
  ];
}
