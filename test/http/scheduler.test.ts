import { setMaxListeners } from 'node:events';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Output } from '../../src/core/buffers/output.js';
import { Source } from '../../src/core/buffers/source.js';
import { EventLoop } from '../../src/http/jobs/event-loop.js';
import { Reservation } from '../../src/http/memory/budget.js';
import { bytes } from '../support/codec.js';
import { eventually } from '../support/eventually.js';
import { arrayOf, BOUNDED, handlerOf, MIB, startScheduler } from '../support/jobs.js';

/** A scheduler whose processes are a list of their tasks. Each is over when the test calls `finish` or `end`. */
function holdTasks(threads, plan, workSeconds) {
  const started = startScheduler(threads, plan, workSeconds);
  const tasks = [];
  started.processes.give = async () => undefined;
  started.processes.take = (isFresh) => ({
    jobs: isFresh ? 0 : 1,
    run({ input, maxBytes }) {
      return new Promise((resolve) => {
        this.stop = (ending) => ((this.ending = ending), resolve(undefined));
        const granted = maxBytes - started.processes.plan.slackBytes;
        tasks.push({ size: input.position, granted, isFresh, finish: () => resolve({}), end: this.stop });
      });
    },
  });
  const task = (index) => eventually(() => (expect(tasks.length).toBeGreaterThan(index), tasks[index]));
  const holdResult = (size) => {
    const reservation = new Reservation(started.budget);
    reservation.holdResult(size);
    return reservation;
  };
  return { ...started, tasks, task, holdResult };
}

const LARGE = Buffer.alloc(100_000);

test('work that asks for more memory just as the service closes is not started again', async () => {
  const { run, scheduler, task, tasks } = holdTasks(2, BOUNDED);
  const result = run(bytes('00'));
  await scheduler.close();
  (await task(0)).end('memory');
  expect([await result, tasks.length]).toEqual(['overloaded', 1]);
});

test('work that needs more memory keeps its place before what came later', async () => {
  const { run, task } = holdTasks(2, BOUNDED);
  const results = [100_001, 100_002, 100_003].map((size) => run(Buffer.alloc(size)));
  expect(await task(0)).toMatchObject({ granted: 32 * MIB });
  (await task(0)).end('memory');
  (await task(1)).finish();
  expect(await task(2)).toMatchObject({ size: 100_001, granted: 64 * MIB, isFresh: true });
  (await task(2)).finish();
  (await task(3)).finish();
  expect(await Promise.all(results)).toEqual([0, 0, 0]);
});

test('only a fresh process with all the memory says that a request needs too much', async () => {
  const { run, task } = holdTasks(1, BOUNDED);
  const result = run(LARGE);
  expect(await task(0)).toMatchObject({ granted: 64 * MIB, isFresh: false });
  (await task(0)).end('memory');
  expect(await task(1)).toMatchObject({ granted: 64 * MIB, isFresh: true });
  (await task(1)).end('memory');
  expect(await result).toBe('too-large');
});

test('results on their way hold some of the memory for work, and what fails for that gets 503', async () => {
  const { run, task, holdResult } = holdTasks(1, BOUNDED);
  holdResult(11 * MIB);
  const result = run(LARGE);
  for (const index of [0, 1]) {
    expect((await task(index)).granted).toBe(54 * MIB);
    (await task(index)).end('memory');
  }
  expect(await result).toBe('overloaded');
});

test('a batch of a stream waits for memory and passes a full queue, and keeps nobody waiting', async () => {
  const { run, scheduler, task, holdResult } = holdTasks(1, BOUNDED);
  const slowReader = holdResult(11 * MIB);
  const batch = run(Buffer.alloc(100_001), undefined, { isAdmitted: true });
  for (const index of [0, 1]) (await task(index)).end('memory');
  await eventually(() => expect(scheduler.running.size + scheduler.large.length).toBe(0));
  const others = Array.from({ length: 21 }, () => run(LARGE));
  expect(await run(LARGE)).toBe('overloaded');
  others.push(run(LARGE, undefined, { isAdmitted: true }));
  for (let index = 2; index < 24; index++) (await task(index)).finish();
  expect(new Set(await Promise.all(others))).toEqual(new Set([0]));
  slowReader.release();
  expect(await task(24)).toMatchObject({ size: 100_001, granted: 64 * MIB });
  (await task(24)).finish();
  expect(await batch).toBe(0);
});

test('with one process, small and large inputs take turns', async () => {
  const { run, task, tasks } = holdTasks(1, { ...BOUNDED, smallWorkBytes: 0 });
  const results = [100_001, 100_002, 100_003, 1, 2, 3].map((size) => run(Buffer.alloc(size)));
  for (let index = 0; index < 6; index++) (await task(index)).finish();
  await Promise.all(results);
  expect(tasks.map(({ size }) => size)).toEqual([100_001, 1, 100_002, 2, 100_003, 3]);
});

test('a small input runs beside one that has all the memory for large ones', async () => {
  const { run, task, tasks } = holdTasks(2, BOUNDED);
  const results = [5 * MIB, 1, 2].map((size) => run(Buffer.alloc(size)));
  expect(tasks.map(({ granted }) => granted)).toEqual([64 * MIB, MIB]);
  for (let index = 0; index < 3; index++) (await task(index)).finish();
  await Promise.all(results);
});

test('a job is run again once if its process stalls, and then gets 503', async () => {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const { run, scheduler } = holdTasks(1, BOUNDED, 2);
  const result = run(LARGE);
  await vi.advanceTimersByTimeAsync(59_000);
  expect(scheduler.stops.stalled).toBe(1);
  await vi.advanceTimersByTimeAsync(1000);
  expect(await result).toBe('overloaded');
});

test('the queue of small inputs has an end too', async () => {
  const [{ run, task }, client] = [holdTasks(1), new AbortController()];
  setMaxListeners(300, client.signal);
  const results = Array.from({ length: 300 }, () => run(bytes('00'), undefined, { signal: client.signal }));
  client.abort();
  for (const index of [0, 1]) (await task(index)).finish();
  // Two run, and threads + maxQueue + 256 wait.
  expect((await Promise.all(results)).filter((code) => code === 'overloaded')).toHaveLength(300 - 2 - 277);
});

test('work that finds the event loop used up waits for a later turn, in order', async () => {
  let now = 0;
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => now);
  onTestFinished(() => clock.mockRestore());
  const [loop, order] = [new EventLoop(), []];
  const slow = (index) => ({ cost: 'low', run: () => ((now += 11), order.push(index)) });
  const results = [0, 1, 2, 3].map((index) =>
    loop.runInTurn(slow(index), Source.of(bytes('00')), new Output()),
  );
  expect(order).toEqual([0]);
  await Promise.all(results);
  expect(order).toEqual([0, 1, 2, 3]);
});

test('the event loop gives up work that takes long, whatever its size', () => {
  const output = new Output();
  const loop = new EventLoop();
  const bignums = arrayOf(2500, `c2591000${'ff'.repeat(4096)}`);
  expect(loop.run(handlerOf({ to: 'json' }), Source.of(bignums), output)).toBeUndefined();
  expect([output.position, loop.hasTime]).toEqual([0, false]);
  output.release();
});
