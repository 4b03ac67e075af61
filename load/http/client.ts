// autocannon, in a process of its own.
import autocannon from 'autocannon';
import { answerParent, type Load, type LoadResult } from './protocol.js';

interface ClientInternals {
  readonly pipelinedRequests: { addBody(chunk: Buffer): void };
}

async function run({
  url,
  contentType,
  body,
  expected,
  connections,
  seconds,
  checksBytes,
}: Load): Promise<LoadResult> {
  if (new URL(url).hostname !== '127.0.0.1') throw new Error('Load goes to loopback only.');
  const latencies: number[] = [];
  let wrong = 0;
  const cpu = process.cpuUsage();
  const start = performance.now();
  const { errors } = await autocannon({
    url,
    method: 'POST',
    headers: { 'content-type': contentType },
    body: Buffer.from(body),
    connections,
    duration: seconds,
    timeout: 30,
    sampleInt: 100,
    setupClient(client) {
      let received = 0;
      let isSame = true;
      // autocannon would decode each answer as UTF-8, which is slow and destroys CBOR. This compares its bytes.
      (client as unknown as ClientInternals).pipelinedRequests.addBody = (chunk) => {
        const end = received + chunk.length;
        if (checksBytes) isSame &&= end <= expected.length && chunk.compare(expected, received, end) === 0;
        received = end;
      };
      client.on('response', (status, _bytes, milliseconds) => {
        if (status !== 200 || !isSame || received !== expected.length) wrong++;
        latencies.push(milliseconds);
        received = 0;
        isSame = true;
      });
    },
  });
  const elapsed = (performance.now() - start) / 1000;
  const { user, system } = process.cpuUsage(cpu);
  if (wrong + errors > 0 || latencies.length === 0) {
    throw new Error(`${url}: ${latencies.length} answers, ${wrong} wrong, and ${errors} errors.`);
  }
  const sorted = Float64Array.from(latencies).sort();
  const percentile = (share: number): number => sorted[Math.floor(share * sorted.length)]!;
  return {
    requests: sorted.length,
    seconds: elapsed,
    p50: percentile(0.5),
    p99: percentile(0.99),
    clientCpu: (user + system) / 1e6 / elapsed,
  };
}

answerParent(run);
