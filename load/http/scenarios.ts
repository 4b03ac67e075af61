import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { type IncomingMessage, request } from 'node:http';
import { pipeline } from 'node:stream/promises';
import { message, record } from '../data/documents.js';
import { PEER, toCbor } from '../data/peer.js';
import { Random, times } from '../data/random.js';
import { transcodeCase } from './cases.js';
import { type Child, type LoadResult, type ServerUse, startServer } from './protocol.js';
import { loadFor } from './throughput.js';

const MAX_SCENARIO_MILLISECONDS = 240_000;

/** Records as a CBOR sequence and, from the peer, as NDJSON. None holds a whole-numbered float. */
function batch(): { cbor: Buffer; ndjson: Buffer } {
  const random = new Random(4);
  const items = times(200, () => toCbor(record(random)));
  const lines = items.flatMap((item) => [PEER['cbor-to-json'](item), Buffer.from('\n')]);
  return { cbor: Buffer.concat(items), ndjson: Buffer.concat(lines) };
}

/** Posts `copies` of the batch, and checks the digest of the response. */
async function postSequence(
  url: string,
  { cbor, ndjson }: ReturnType<typeof batch>,
  copies: number,
): Promise<void> {
  const headers = { 'content-type': 'application/cbor-seq', 'content-length': cbor.length * copies };
  const outgoing = request(url, {
    method: 'POST',
    headers,
    signal: AbortSignal.timeout(MAX_SCENARIO_MILLISECONDS),
  });
  const [actual, expected] = [createHash('sha256'), createHash('sha256')];
  const send = pipeline(function* () {
    for (let i = 0; i < copies; i++) {
      expected.update(ndjson);
      yield cbor;
    }
  }, outgoing);
  const receive = async (): Promise<void> => {
    const [response] = (await once(outgoing, 'response')) as [IncomingMessage];
    for await (const chunk of response) actual.update(chunk as Buffer);
  };
  await Promise.all([send, receive()]);
  if (!actual.digest().equals(expected.digest())) throw new Error(`The answer from ${url} is wrong.`);
}

/** The server's peak memory, and its speed, on a streamed sequence of 2 GB. */
export async function streamTwoGigabytes(): Promise<{ peakMegabytes: number; megabytesPerSecond: number }> {
  const { server, origin } = await startServer('tagwire');
  try {
    const items = batch();
    await server.ask('start');
    const start = performance.now();
    await postSequence(`${origin}/transcode?stream=true`, items, Math.ceil(2e9 / items.cbor.length));
    const megabytesPerSecond = 2e6 / (performance.now() - start);
    return { peakMegabytes: (await server.ask<ServerUse>('stop')).peakBytes / 1e6, megabytesPerSecond };
  } finally {
    server.stop();
  }
}

/** The latency of small requests while bodies of 60 MB convert, one after another. */
export async function smallBesideLarge(client: Child): Promise<LoadResult & { largeBodies: number }> {
  const { server, origin } = await startServer('tagwire');
  try {
    const small = transcodeCase('50 B', message(new Random(5)), 'cbor-to-json');
    const load = { ...(await loadFor(small, 'tagwire', origin, 1)), connections: 4 };
    await client.ask(load);
    const items = batch();
    const seconds = 6;
    const deadline = performance.now() + 1000 * seconds;
    const measured = client.ask<LoadResult>({ ...load, seconds });
    let largeBodies = 0;
    for (; performance.now() < deadline; largeBodies++) {
      await postSequence(`${origin}/transcode`, items, Math.ceil(60e6 / items.cbor.length));
    }
    return { ...(await measured), largeBodies };
  } finally {
    server.stop();
  }
}
