import { deserialize, serialize } from 'node:v8';
import { expect, test } from 'vitest';
import { packKeyring, unpackKeyring } from '../../src/http/jobs/packed-keyring.js';
import { exportKey, generateKey, importKey } from '../../src/envelope/cose/index.js';
import { bytes } from '../support/codec.js';
import { eventually } from '../support/eventually.js';
import { arrayOf, BOUNDED, ENDLESS, handlerOf, MIB, startScheduler } from '../support/jobs.js';
import { childrenOf } from '../support/processes.js';

const ORDINARY = arrayOf(1e5, '00');
const endless = () => [
  Buffer.from(ENDLESS.data),
  handlerOf({ from: 'json' }, 'validate', { schema: { bytes: Buffer.from(ENDLESS.schema) } }),
];

test('large inputs are worked on in the order of their arrival', async () => {
  const { run } = startScheduler(1);
  const order = [];
  await Promise.all([0, 1, 2, 3, 4, 5].map((index) => run(ORDINARY).then(() => order.push(index))));
  expect(order).toEqual([0, 1, 2, 3, 4, 5]);
});

test('a small input passes large ones, and work that nobody waits for is dropped or stopped', async () => {
  const { run, scheduler } = startScheduler(1);
  const client = new AbortController();
  const abandoned = [1, 2].map(() => run(...endless(), { signal: client.signal }));
  expect(await Promise.race([run(bytes('00')), ...abandoned])).toBe(2);
  client.abort();
  expect(await Promise.all([...abandoned, run(ORDINARY)])).toEqual(['truncated', 'truncated', 200_010]);
  expect(scheduler.stops.abandoned).toBe(1);
});

test('only the job that passes its memory is refused, and the queue goes on', async () => {
  const { run, logs } = startScheduler(2, { ...BOUNDED, workBytes: 16 * MIB });
  const greedy = [Buffer.concat([bytes('a1646c656166'), arrayOf(2e6, 'a0')]), handlerOf({}, 'gordian build')];
  const results = await Promise.all([run(ORDINARY), run(...greedy), run(...greedy), run(ORDINARY)]);
  expect([results, logs]).toEqual([[200_010, 'too-complex', 'too-complex', 200_010], []]);
});

test('work that needs more than its share runs again with all, and what can never fit is refused', async () => {
  const { run, scheduler } = startScheduler(2, { ...BOUNDED, workBytes: 96 * MIB, slackBytes: 8 * MIB });
  const expanding = (count) =>
    Buffer.concat([bytes('d901008279ffff'), Buffer.alloc(0xffff, 'a'), arrayOf(count, 'd81900')]);
  const toCbor = handlerOf({ to: 'cbor', expand: true });
  expect(await run(expanding(560), toCbor)).toBe(1 + 561 * (3 + 0xffff) + 5);
  expect(scheduler.stops.memory).toBe(1);
  expect(await run(expanding(2000), toCbor)).toBe('too-large');
});

test('work ends when its CPU time is used up, and that time is counted', async () => {
  const { run, scheduler, processes } = startScheduler(1, {}, 1);
  expect(await Promise.all([run(...endless()), run(ORDINARY)])).toEqual(['too-complex', 200_010]);
  expect(scheduler.stops).toMatchObject({ time: 1, memory: 0 });
  expect(processes.cpuSeconds).toBeGreaterThan(1);
});

test('a job whose process is killed runs again, and signals to stop leave it running', async () => {
  const { run, scheduler, processes, logs } = startScheduler(1, { smallWorkBytes: 0 });
  const others = childrenOf(process.pid);
  const own = () => childrenOf(process.pid).find((pid) => !others.includes(pid));
  const result = run(ORDINARY);
  process.kill(own(), 'SIGKILL');
  expect([await result, logs]).toEqual([200_010, ['a job process died']]);
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.kill(own(), signal);
  expect([await run(ORDINARY), scheduler.stops.died, processes.isBroken]).toEqual([200_010, 1, false]);
});

test('after a quiet time one process is left, and it holds little', async () => {
  const { run, processes } = startScheduler(2);
  await Promise.all([1, 2].map(() => run(arrayOf(1e7, '00'))));
  expect(processes.count).toBe(3);
  await eventually(() => {
    processes.tidy();
    expect([processes.count, processes.residentBytes < 100 * MIB]).toEqual([1, true]);
  });
});

test.each(['ES256', 'EdDSA', 'ML-DSA-44', 'A128GCM'])('a key for %s goes to a job process whole', (alg) => {
  const key = generateKey(alg, { kid: 'a' });
  for (const each of alg === 'A128GCM'
    ? [key]
    : [key, importKey(exportKey(key, 'jwk', { publicOnly: true }))]) {
    const [copy] = unpackKeyring(deserialize(serialize(packKeyring({ keys: [each] })))).keys;
    expect(exportKey(copy, 'jwk')).toEqual(exportKey(each, 'jwk'));
  }
});
