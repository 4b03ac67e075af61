// Inputs that are far larger than the memory that converts them.
import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { type IncomingMessage, request } from 'node:http';
import type { Readable, Writable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { record } from '../data/documents.js';
import { PEER, toCbor } from '../data/peer.js';
import { Random, times } from '../data/random.js';
import { type ServerUse, startServer } from './protocol.js';

const MAX_MILLISECONDS = 240_000;
const STREAMED_BYTES = 2e9;
const RECORDS = 200;

export type Shape = 'sequence' | 'CBOR array' | 'JSON array';

/** One batch of records, repeated. */
export interface LargeInput {
  readonly format: 'cbor-seq' | 'cbor' | 'json';
  readonly chunks: () => Iterable<Buffer>;
  readonly copies: number;
  /** The batch as NDJSON, from the peer. No record holds a whole-numbered float. */
  readonly lines: Buffer;
}

export interface Streamed {
  readonly name: string;
  readonly shape: Shape;
  readonly peakMegabytes: number;
  readonly megabytesPerSecond: number;
}

export function largeInput(shape: Shape, bytes: number): LargeInput {
  const random = new Random(4);
  const items = times(RECORDS, () => toCbor(record(random)));
  const texts = items.map((item) => Buffer.from(PEER['cbor-to-json'](item)).toString());
  const batch = shape === 'JSON array' ? Buffer.from(texts.join()) : Buffer.concat(items);
  const copies = Math.ceil(bytes / batch.length);
  const arrayHead = Buffer.from('9a00000000', 'hex');
  arrayHead.writeUInt32BE(RECORDS * copies, 1);
  return {
    format: shape === 'sequence' ? 'cbor-seq' : shape === 'CBOR array' ? 'cbor' : 'json',
    copies,
    lines: Buffer.from(`${texts.join('\n')}\n`),
    *chunks() {
      if (shape === 'CBOR array') yield arrayHead;
      for (let copy = 0; copy < copies; copy++) {
        if (shape === 'JSON array') yield Buffer.from(copy === 0 ? '[' : ',');
        yield batch;
      }
      if (shape === 'JSON array') yield Buffer.from(']');
    },
  };
}

/** Writes the input, and checks the digest of what comes back. */
async function exchange(
  { chunks, copies, lines }: LargeInput,
  to: Writable,
  from: Promise<Readable>,
): Promise<void> {
  const [actual, expected] = [createHash('sha256'), createHash('sha256')];
  const receive = async (): Promise<void> => {
    for await (const chunk of await from) actual.update(chunk as Buffer);
  };
  await Promise.all([pipeline(chunks, to), receive()]);
  for (let copy = 0; copy < copies; copy++) expected.update(lines);
  if (!actual.digest().equals(expected.digest())) throw new Error('The output of a large input is wrong.');
}

export function post(url: string, input: LargeInput): Promise<void> {
  const headers = { 'content-type': `application/${input.format}` };
  const outgoing = request(url, { method: 'POST', headers, signal: AbortSignal.timeout(MAX_MILLISECONDS) });
  return exchange(
    input,
    outgoing,
    once(outgoing, 'response').then(([response]) => response as IncomingMessage),
  );
}

/** Each gives the peak memory in bytes. */
async function throughService(input: LargeInput): Promise<number> {
  const { server, origin } = await startServer('tagwire');
  try {
    await server.ask('start');
    await post(
      `${origin}/transcode?stream=true&to=ndjson&each=${String(input.format !== 'cbor-seq')}`,
      input,
    );
    return (await server.ask<ServerUse>('stop')).peakBytes;
  } finally {
    server.stop();
  }
}

async function throughCommand(input: LargeInput): Promise<number> {
  const command = [
    'dist/cli/main.js',
    'transcode',
    '--stream',
    '--each',
    '--from',
    input.format,
    '--to',
    'ndjson',
  ];
  const child = spawn(process.execPath, ['--import', './load/dist/http/report-peak.js', ...command], {
    timeout: MAX_MILLISECONDS,
  });
  const [, report] = await Promise.all([
    exchange(input, child.stdin, Promise.resolve(child.stdout)),
    text(child.stderr),
  ]);
  return Number(report);
}

/** The peak memory and the speed with 2 GB of each shape. */
export async function streamTwoGigabytes(isChosen: (name: string) => boolean): Promise<Streamed[]> {
  const runs = [
    ['sequence', 'service'],
    ['CBOR array', 'service'],
    ['JSON array', 'service'],
    ['CBOR array', 'command'],
    ['JSON array', 'command'],
  ] as const;
  const results: Streamed[] = [];
  for (const [shape, way] of runs) {
    const name = `2 GB ${shape} streamed by the ${way}`;
    if (!isChosen(name)) continue;
    const start = performance.now();
    const peakBytes = await (way === 'service' ? throughService : throughCommand)(
      largeInput(shape, STREAMED_BYTES),
    );
    results.push({
      name,
      shape,
      peakMegabytes: peakBytes / 1e6,
      megabytesPerSecond: STREAMED_BYTES / 1000 / (performance.now() - start),
    });
  }
  return results;
}
