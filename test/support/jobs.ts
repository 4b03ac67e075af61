import { onTestFinished } from 'vitest';
import { Output } from '../../src/core/buffers/output.js';
import { ProcessPool } from '../../src/http/jobs/process-pool.js';
import { Scheduler } from '../../src/http/jobs/scheduler.js';
import { ByteBudget, Reservation } from '../../src/http/memory/budget.js';
import { unboundedPlan } from '../../src/http/memory/plan.js';
import { DEFAULT_LIMITS } from '../../src/index.js';
import { handlerFor } from '../../src/operations/table.js';
import { bytes } from './codec.js';

export const MIB = 2 ** 20;
export const BOUNDED = {
  bodyBytes: MIB,
  workBytes: 64 * MIB,
  smallWorkBytes: MIB,
  keptBytes: MIB,
  slackBytes: 24 * MIB,
};

export const handlerOf = (options, operation = 'transcode', rest = {}) =>
  handlerFor({ operation, options: { from: 'cbor', ...options }, limits: DEFAULT_LIMITS, ...rest });

export const arrayOf = (count, item) =>
  Buffer.concat([
    bytes(`9a${count.toString(16).padStart(8, '0')}`),
    Buffer.alloc((count * item.length) / 2, item, 'hex'),
  ]);

/** A schema and a text that take little memory, and minutes for RE2 to match. */
export const ENDLESS = {
  schema: `a = [* t]\nt = tstr .regexp "${'(a|b)*a[ab]{900}'.repeat(2)}c" / tstr`,
  data: JSON.stringify(
    Array.from({ length: 10 }, (_, seed) =>
      (7n ** BigInt(20_000 + seed)).toString(2).replace(/./g, (bit) => 'ab'[bit]),
    ),
  ),
};

/** A scheduler for one test. `run` gives the length of the output, or the code of the error. */
export function startScheduler(threads, plan = {}, workSeconds = 0) {
  const logs = [];
  const processes = new ProcessPool(
    { ...unboundedPlan(threads), ...plan },
    { error: (_, line) => logs.push(line) },
  );
  const budget = new ByteBudget(Infinity, processes.plan.bodyBytes);
  const scheduler = new Scheduler({ maxQueue: 20, workSeconds }, processes, budget);
  onTestFinished(() => scheduler.close());
  async function run(data, handler = handlerOf({ to: 'hex' }), more = {}) {
    const [input, output, reservation] = [new Output(), new Output(), new Reservation(budget)];
    input.append(data);
    try {
      const work = { handler, input, output, reservation, signal: new AbortController().signal, ...more };
      return (await scheduler.run(work)).problem?.code ?? output.position;
    } catch ({ code }) {
      return code;
    } finally {
      for (const held of [input, output, reservation]) held.release();
    }
  }
  return { run, scheduler, processes, budget, logs };
}
