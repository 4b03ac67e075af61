import { setMaxListeners } from 'node:events';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Output } from '../../src/core/buffers/output.js';
import { Source } from '../../src/core/buffers/source.js';
import { ByteBudget } from '../../src/http/memory/budget.js';
import { planMemory, settingsWithin } from '../../src/http/memory/plan.js';
import { resolveSettings } from '../../src/http/settings.js';
import { EventLoop } from '../../src/http/threads/event-loop.js';
import { Scheduler } from '../../src/http/threads/scheduler.js';
import { Thread, ThreadPool } from '../../src/http/threads/thread-pool.js';
import { DEFAULT_LIMITS } from '../../src/index.js';
import { handlerFor } from '../../src/operations/table.js';
import { eventually } from '../support/eventually.js';
import { bytes } from '../support/codec.js';

const MIB = 2 ** 20;
const ROOMY = {
  ceilingBytes: Infinity,
  marginBytes: 0,
  inFlightBytes: MIB,
  workBytes: 64 * MIB,
  smallWorkBytes: MIB,
  keptBytes: MIB,
};

const handlerOf = (options, operation = 'transcode') =>
  handlerFor({ operation, options: { from: 'cbor', ...options }, limits: DEFAULT_LIMITS });
const arrayOf = (count, item) =>
  Buffer.concat([
    bytes(`9a${count.toString(16).padStart(8, '0')}`),
    Buffer.alloc((count * item.length) / 2, item, 'hex'),
  ]);
const SLOW = [arrayOf(2e7, 'a10000'), handlerOf({ to: 'annotated' })];

function start(threads, plan?, budget = new ByteBudget(MIB)) {
  const scheduler = new Scheduler({ threads, maxQueue: 20 }, plan, budget);
  onTestFinished(() => scheduler.close());
  /** Gives the length of the output, or the code of the error. */
  return async (data, handler = handlerOf({ to: 'hex' }), signal = new AbortController().signal) => {
    const [input, output] = [new Output(), new Output()];
    input.append(data);
    try {
      const { problem } = await scheduler.run({ handler, input, output, signal, wasInterrupted: false });
      return problem?.code ?? output.position;
    } catch ({ code }) {
      return code;
    } finally {
      input.release();
      output.release();
    }
  };
}

test('large inputs are worked on in the order of their arrival', async () => {
  const run = start(1);
  const order = [];
  await Promise.all([0, 1, 2, 3, 4, 5].map((index) => run(arrayOf(1e5, '00')).then(() => order.push(index))));
  expect(order).toEqual([0, 1, 2, 3, 4, 5]);
});

test('a small input passes large ones, and work that nobody waits for is dropped or stopped', async () => {
  const run = start(1);
  const client = new AbortController();
  const abandoned = [1, 2].map(() => run(...SLOW, client.signal));
  expect(await Promise.race([run(bytes('00')), ...abandoned])).toBe(2);
  client.abort();
  expect(await Promise.all([...abandoned, run(arrayOf(1e5, '00'))])).toEqual([
    'truncated',
    'truncated',
    200_010,
  ]);
});

test('threads whose heap is full are replaced, and the queue goes on', async () => {
  const run = start(2, ROOMY);
  const greedy = [Buffer.concat([bytes('a1646c656166'), arrayOf(2e6, 'a0')]), handlerOf({}, 'gordian build')];
  const results = await Promise.all([
    run(...greedy),
    run(...greedy),
    run(...greedy),
    run(arrayOf(1e5, '00')),
  ]);
  expect(results).toEqual(['too-complex', 'too-complex', 'too-complex', 200_010]);
});

test('work that needs more than its share runs again with all, and what can never fit is refused', async () => {
  const run = start(2, ROOMY);
  const expanding = (count) =>
    Buffer.concat([
      bytes('d901008279ffff'),
      Buffer.alloc(0xffff - 2000, 'a'),
      Buffer.alloc(2000, 'a'),
      arrayOf(count, 'd81900'),
    ]);
  const toCbor = handlerOf({ to: 'cbor', expand: true });
  expect(await run(expanding(300), toCbor)).toBe(1 + 301 * (3 + 0xffff) + 5);
  expect(await run(expanding(2000), toCbor)).toBe('too-large');
});

test('work that asks for more memory just as the service closes is not started again', async () => {
  const scheduler = new Scheduler({ threads: 2, maxQueue: 1 }, ROOMY, new ByteBudget(MIB));
  const run = vi.spyOn(Thread.prototype, 'run').mockImplementation(async ({ input, output }) => {
    await scheduler.close();
    return { result: undefined, input, output };
  });
  onTestFinished(() => run.mockRestore());
  const [input, output] = [new Output(), new Output()];
  input.append(bytes('00'));
  const { signal } = new AbortController();
  await expect(
    scheduler.run({ handler: handlerOf({}), input, output, signal, wasInterrupted: false }),
  ).rejects.toMatchObject({ code: 'overloaded' });
  expect(run).toHaveBeenCalledOnce();
  input.release();
  output.release();
});

/** Replaces the threads by a list of their tasks. Each is over when the test calls `finish` or `needMore`. */
function holdTasks() {
  const tasks = [];
  const run = ({ input, output, maxBytes }) =>
    new Promise((resolve) => {
      const end = (result) => () => resolve({ result, input, output });
      tasks.push({ size: input.length, maxBytes, finish: end({}), needMore: end(undefined) });
    });
  const spies = [
    vi.spyOn(ThreadPool.prototype, 'take').mockReturnValue({ run }),
    vi.spyOn(ThreadPool.prototype, 'give').mockReturnValue(),
  ];
  onTestFinished(() => spies.forEach((spy) => spy.mockRestore()));
  return (index) => eventually(() => (expect(tasks.length).toBeGreaterThan(index), tasks[index]));
}

test('work that needs more memory keeps its place before what came later', async () => {
  const [task, run] = [holdTasks(), start(2, ROOMY)];
  const results = [100_001, 100_002, 100_003].map((size) => run(Buffer.alloc(size)));
  (await task(0)).needMore();
  (await task(1)).finish();
  expect(await task(2)).toMatchObject({ size: 100_001, maxBytes: ROOMY.workBytes });
  (await task(2)).finish();
  (await task(3)).finish();
  await Promise.all(results);
});

test('responses that are past their budget hold some of the memory for work', async () => {
  const budget = Object.assign(new ByteBudget(MIB), { held: 11 * MIB });
  const [task, run] = [holdTasks(), start(1, ROOMY, budget)];
  const result = run(Buffer.alloc(100_000));
  expect((await task(0)).maxBytes).toBe(54 * MIB);
  (await task(0)).finish();
  await result;
});

test('the queue of small inputs has an end too', async () => {
  const [task, run, client] = [holdTasks(), start(1), new AbortController()];
  setMaxListeners(300, client.signal);
  const results = Array.from({ length: 300 }, () => run(bytes('00'), undefined, client.signal));
  client.abort();
  for (const index of [0, 1]) (await task(index)).finish();
  // Two run, and threads + maxQueue + 256 wait.
  expect((await Promise.all(results)).filter((code) => code === 'overloaded')).toHaveLength(300 - 2 - 277);
});

test('work that finds the event loop used up waits for a later turn, in order', async () => {
  let now = 0;
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => now);
  onTestFinished(() => clock.mockRestore());
  const [loop, order] = [new EventLoop(undefined), []];
  const slow = (index) => ({ cost: 'low', run: () => ((now += 11), order.push(index)) });
  const results = [0, 1, 2, 3].map((index) =>
    loop.runInTurn(slow(index), Source.of(bytes('00')), new Output()),
  );
  expect(order).toEqual([0]);
  await Promise.all(results);
  expect(order).toEqual([0, 1, 2, 3]);
});

test('past the ceiling, work is stopped', async () =>
  expect(await start(1, { ...ROOMY, workBytes: 4096 * MIB, ceilingBytes: 1 })(...SLOW)).toBe('too-complex'));

test('the event loop gives up work that takes long, whatever its size', () => {
  const output = new Output();
  const loop = new EventLoop(undefined);
  const bignums = arrayOf(2500, `c2591000${'ff'.repeat(4096)}`);
  expect(loop.run(handlerOf({ to: 'json' }), Source.of(bignums), output)).toBeUndefined();
  expect([output.position, loop.hasTime]).toEqual([0, false]);
  output.release();
});

test('workers share the bound, and limits shrink to it', () => {
  const settings = resolveSettings({ maxMemory: '1GiB' });
  const [alone, shared] = [1, 2].map((processes) => planMemory(settings, processes));
  expect(alone.ceilingBytes).toBeLessThan(1024 * MIB);
  expect(shared.ceilingBytes).toBeLessThan(512 * MIB);
  expect(settingsWithin(settings, alone).maxBodyBytes).toBe(64 * MIB);
  expect(settingsWithin(settings, shared).maxBodyBytes).toBeLessThan(64 * MIB);
  expect(planMemory(resolveSettings({ maxMemory: 0 }), 1)).toBeUndefined();
  expect(() => planMemory(settings, 4)).toThrow('at least 1120MiB for 4 workers');
});
