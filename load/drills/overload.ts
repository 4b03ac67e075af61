import { times } from '../data/random.js';
import { atLeast, atMost, printTable, type Target } from '../report.js';
import { startProbe } from './probe.js';
import { sample, Tally } from './samples.js';
import { CBOR, freePort, send, Service } from './service.js';

/** Linux counts all writable private memory against it, touched or not. */
const CAP_BYTES = 2 * 2 ** 30;
const ROUNDS = 3;

export async function overloadDrill(): Promise<Target[]> {
  const service = await Service.tagwire(await freePort(), [], ['prlimit', `--data=${CAP_BYTES}`]);
  const { cbor, json } = sample(60_000_000);
  const probe = await startProbe(service);
  const tally = new Tally();
  for (let round = 0; round < ROUNDS; round++) {
    await Promise.all(
      times(20, async () => {
        tally.add(await send(service.port, '/transcode', cbor, CBOR), json);
      }),
    );
  }
  await probe.stop();
  printTable(
    `Twenty bodies of ${Math.round(cbor.length / 1e6)} MB at once, ${ROUNDS} times`,
    ['Right', '503', 'Peak, MiB'],
    [[tally.right, tally.overloaded, probe.peakMebibytes()]],
  );
  const targets = [
    atLeast('large bodies answered', tally.right, ROUNDS),
    atMost('large bodies with neither their answer nor a 503', tally.wrong + tally.failed, 0),
    atMost('bytes still in flight', await service.metric('bytes_in_flight'), 0),
  ];
  await service.stop();
  return targets;
}
