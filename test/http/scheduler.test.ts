import { expect, onTestFinished, test, vi } from 'vitest';
import { Output } from '../../src/core/buffers/output.js';
import { Source } from '../../src/core/buffers/source.js';
import { ByteBudget } from '../../src/http/memory/budget.js';
import { planMemory, settingsWithin } from '../../src/http/memory/plan.js';
import { resolveSettings } from '../../src/http/settings.js';
import { EventLoop } from '../../src/http/threads/event-loop.js';
import { Scheduler } from '../../src/http/threads/scheduler.js';
import { Thread } from '../../src/http/threads/thread-pool.js';
import { DEFAULT_LIMITS } from '../../src/index.js';
import { Handler } from '../../src/operations/handler.js';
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

const handlerFor = (options, operation = 'transcode') =>
  new Handler({ operation, options: { from: 'cbor', ...options }, limits: DEFAULT_LIMITS });
const arrayOf = (count, item) =>
  Buffer.concat([
    bytes(`9a${count.toString(16).padStart(8, '0')}`),
    Buffer.alloc((count * item.length) / 2, item, 'hex'),
  ]);
const SLOW = [arrayOf(2e7, 'a10000'), handlerFor({ to: 'annotated' })];

function start(threads, plan?) {
  const scheduler = new Scheduler({ threads, maxQueue: 20 }, plan, new ByteBudget(MIB));
  onTestFinished(() => scheduler.close());
  /** Gives the length of the output, or the code of the error. */
  return async (data, handler = handlerFor({ to: 'hex' }), signal = new AbortController().signal) => {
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
  const greedy = [
    Buffer.concat([bytes('a1646c656166'), arrayOf(2e6, 'a0')]),
    handlerFor({}, 'gordian build'),
  ];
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
  const toCbor = handlerFor({ to: 'cbor', expand: true });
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
    scheduler.run({ handler: handlerFor({}), input, output, signal, wasInterrupted: false }),
  ).rejects.toMatchObject({ code: 'overloaded' });
  expect(run).toHaveBeenCalledOnce();
  input.release();
  output.release();
});

test('past the ceiling, work is stopped', async () =>
  expect(await start(1, { ...ROOMY, workBytes: 4096 * MIB, ceilingBytes: 1 })(...SLOW)).toBe('too-complex'));

test('the event loop gives up work that takes long, whatever its size', () => {
  const output = new Output();
  const loop = new EventLoop(undefined);
  const bignums = arrayOf(2500, `c2591000${'ff'.repeat(4096)}`);
  expect(loop.run(handlerFor({ to: 'json' }), Source.of(bignums), output)).toBeUndefined();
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
