import { message } from '../data/documents.js';
import { Random } from '../data/random.js';
import { transcodeCase } from './cases.js';
import { type Child, type LoadResult, startServer } from './protocol.js';
import { largeInput, post } from './streams.js';
import { loadFor } from './throughput.js';

/** The latency of small requests while bodies of 60 MB convert, one after another. */
export async function smallBesideLarge(client: Child): Promise<LoadResult & { largeBodies: number }> {
  const { server, origin } = await startServer('tagwire');
  try {
    const small = transcodeCase('50 B', message(new Random(5)), 'cbor-to-json');
    const load = { ...(await loadFor(small, 'tagwire', origin, 1)), connections: 4 };
    await client.ask(load);
    const items = largeInput('sequence', 60e6);
    const seconds = 6;
    const deadline = performance.now() + 1000 * seconds;
    const measured = client.ask<LoadResult>({ ...load, seconds });
    let largeBodies = 0;
    for (; performance.now() < deadline; largeBodies++) {
      await post(`${origin}/transcode`, items);
    }
    return { ...(await measured), largeBodies };
  } finally {
    server.stop();
  }
}
