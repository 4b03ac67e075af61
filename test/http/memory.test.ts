import { describe, expect, test, vi } from 'vitest';
import { BufferPool } from '../../src/core/buffers/pool.js';
import { createAllocator } from '../../src/http/memory/allocator.js';
import { ByteBudget, Reservation } from '../../src/http/memory/budget.js';
import { planMemory, settingsWithin } from '../../src/http/memory/plan.js';
import { systemLimit } from '../../src/http/memory/system-limit.js';
import { resolveSettings } from '../../src/http/settings.js';
import { MIB } from '../support/jobs.js';

describe('the plan', () => {
  test('shares the bound among workers, and lowers the limits to it', () => {
    const settings = resolveSettings({ maxMemory: '1GiB' });
    const [alone, shared] = [1, 2].map((workers) => planMemory(settings, workers));
    expect([alone.shareBytes, shared.shareBytes]).toEqual([1024 * MIB, 464 * MIB]);
    expect(settingsWithin(settings, alone).maxBodyBytes).toBe(64 * MIB);
    expect(settingsWithin(settings, shared).maxBodyBytes).toBeLessThan(64 * MIB);
    expect(planMemory(resolveSettings({ maxMemory: 0 }), 1).workBytes).toBe(Infinity);
    expect(() => planMemory(settings, 4)).toThrow('at least 1120MiB for 4 workers');
  });

  test('never lowers a limit below that of version 0.2.0', () => {
    const released = (share) => {
      const threads = Math.max(1, Math.min(2, Math.floor(share / 384)));
      const fixed = 160 + (threads + 1) * 44 + ((threads + 2) * share) / 64 + 16;
      return Math.max(32, share - Math.min(share / 10, 512) - fixed) * MIB;
    };
    for (let share = 256; share <= 8192; share += 8) {
      const settings = resolveSettings({ maxMemory: share * MIB });
      const { maxBodyBytes, maxOutputBytes, maxItems } = settingsWithin(settings, planMemory(settings, 1));
      const data = released(share);
      expect(maxBodyBytes + 1, `${share}`).toBeGreaterThan(Math.min(settings.maxBodyBytes, data / 4));
      expect(maxOutputBytes + 1).toBeGreaterThan(Math.min(settings.maxOutputBytes, (data * 3) / 8));
      expect(maxItems + 1).toBeGreaterThan(Math.min(settings.maxItems, (data * 3) / 1024));
    }
  });
});

// The files are as Documentation/admin-guide/cgroup-v1/memory.rst and cgroup-v2.rst of Linux describe them.
describe("the system's limit", () => {
  const [V1, V2, NONE] = ['/sys/fs/cgroup/memory', '/sys/fs/cgroup', '9223372036854771712\n'];

  test.each([
    ['none', '0::/a\n', { [`${V2}/a/memory.max`]: 'max\n' }, 0],
    ['a container under v2', '0::/\n', { [`${V2}/memory.max`]: '500\n' }, 500],
    [
      'a parent under v2',
      '0::/a/b\n',
      { [`${V2}/a/b/memory.max`]: 'max\n', [`${V2}/a/memory.max`]: '500\n' },
      500,
    ],
    [
      'throttling under v2',
      '0::/a\n',
      { [`${V2}/a/memory.max`]: '500\n', [`${V2}/a/memory.high`]: '400\n' },
      400,
    ],
    [
      'a soft limit under v1',
      '4:memory:/a\n0::/\n',
      { [`${V1}/a/memory.limit_in_bytes`]: '500\n', [`${V1}/a/memory.soft_limit_in_bytes`]: '100\n' },
      500,
    ],
    ['a container under v1', '4:cpu,memory:/docker/1f\n', { [`${V1}/memory.limit_in_bytes`]: '500\n' }, 500],
    [
      'a parent that a container does not see under v1',
      '4:memory:/pod/1f\n',
      {
        [`${V1}/memory.limit_in_bytes`]: NONE,
        [`${V1}/memory.stat`]: 'rss 9\nhierarchical_memory_limit 500\n',
      },
      500,
    ],
    ['none under v1', '4:memory:/\n', { [`${V1}/memory.limit_in_bytes`]: NONE }, 0],
    ['ulimit -d', '', { '/proc/self/limits': 'Max data size             1000     unlimited   bytes\n' }, 500],
  ])('%s', (_name, groups, files, limit) => {
    expect(systemLimit((path) => ({ '/proc/self/cgroup': groups, ...files })[path] ?? '')).toBe(limit);
  });
});

test('streams that have filled the budget with half an item each go on one at a time', async () => {
  const budget = new ByteBudget(Infinity, 2 * MIB);
  const [first, second, small] = [1, 2, 3].map(() => new Reservation(budget));
  for (const stream of [first, second, first, small]) await stream.growInTurn(stream === small ? 1000 : MIB);
  const hasGrown = vi.fn();
  const growing = second.growInTurn(MIB).then(hasGrown);
  small.release();
  await new Promise(setImmediate);
  expect([hasGrown.mock.calls.length, budget.overdraft]).toEqual([0, MIB]);
  first.shrinkTo(0);
  await growing;
  expect(budget.held).toBe(2 * MIB);
});

test.each([true, false])(
  'what the pool drops or has not used for a while is freed at once',
  async (isOwnProcess) => {
    const pool = Object.assign(new BufferPool(5 * MIB), { allocator: createAllocator(isOwnProcess) });
    const blocks = [4 * MIB, 4 * MIB, MIB].map((size) => pool.take(size));
    const sizes = async () => (await Promise.resolve(), blocks.map(({ memory }) => memory.byteLength));
    for (const block of blocks) pool.give(block);
    expect(blocks[1].bytes).toHaveLength(4 * MIB);
    pool.trim();
    expect(await sizes()).toEqual([4 * MIB, 0, MIB]);
    pool.give(pool.take(MIB));
    pool.trim();
    expect([await sizes(), pool.stats.keptBytes]).toEqual([[0, 0, MIB], MIB]);
  },
);
