import { DEFAULT_LIMITS } from '../../src/index.js';
import { handlerFor } from '../../src/operations/table.js';
import { SequenceStream } from '../../src/operations/stream/sequence-stream.js';

/** Runs an operation on input that arrives in chunks of `size` bytes. */
export async function streamed(input, size, options, { operation = 'transcode', maxItemBytes = 1e6 } = {}) {
  const sent = [];
  const handler = handlerFor({ operation, options: { ...options, stream: true }, limits: DEFAULT_LIMITS });
  const stream = new SequenceStream(
    handler,
    maxItemBytes,
    (batch, from, to) => batch.run(from.source(), to),
    async (data) => void sent.push(Buffer.from(data)),
  );
  await stream.run(
    (async function* () {
      for (let at = 0; at < input.length; at += size) yield input.subarray(at, at + size);
    })(),
  );
  return Buffer.concat(sent);
}
