import { describe, expect, test } from 'vitest';
import { BufferPool } from '../../src/core/buffers/pool.js';
import { createAllocator } from '../../src/http/memory/allocator.js';
import { ByteBudget, Reservation } from '../../src/http/memory/budget.js';
import { planMemory, settingsWithin } from '../../src/http/memory/plan.js';
import { StreamRoom } from '../../src/http/memory/stream-room.js';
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
    ['throttling under v2', '0::/a\n', { [`${V2}/a/memory.high`]: `${400 * MIB}\n` }, 400 * MIB],
    ['throttling below the least that is needed', '0::/\n', { [`${V2}/memory.high`]: '400\n' }, 256 * MIB],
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

describe('streams', () => {
  const roomOf = () => new StreamRoom(new ByteBudget(Infinity, 4 * MIB, 2 * MIB));
  /** Takes chunks of which it keeps `kept` bytes each, until it has to wait or has 2 MiB. Gives what it holds. */
  function readItem(share, kept = 65_536) {
    let pending = 0;
    while (pending < 2 * MIB && share.tryToTake(65_536)) share.keep((pending += kept));
    return pending;
  }

  test.each([65_536, 32_768])(
    'with half an item each go on one at a time, keeping %d bytes of a chunk',
    (kept) => {
      const room = roomOf();
      const [first, second, third] = [1, 2, 3].map(() => room.admit());
      expect(readItem(first, kept)).toBe(2 * MIB);
      expect(readItem(second, kept)).toBeLessThan(MIB / 4);
      expect(third.tryToTake(65_536)).toBe(true);
      third.release();
      first.keep(10);
      expect(second.tryToTake(65_536)).toBe(true);
    },
  );

  test('whose readers are slow hold a bounded amount, and leave room for bodies', () => {
    const room = roomOf();
    const shares = Array.from({ length: 16 }, () => room.admit());
    expect(() => room.admit()).toThrow('hold too many');
    for (const share of shares) if (share.tryToTake(65_536)) share.holdOutput(MIB);
    expect(room.budget.held).toBe(3 * MIB);
    new Reservation(room.budget).grow(MIB);
    new Reservation(room.budget).grow(MIB);
    for (const share of shares) share.release();
    expect([room.count, room.budget.held]).toEqual([0, 2 * MIB]);
  });

  test('are refused if their decoders do not fit', () => {
    const room = roomOf();
    for (const share of [room.admit(), room.admit()]) share.reserveDecoder(16 * MIB);
    expect(() => room.admit().reserveDecoder(MIB)).toThrow('hold too many');
  });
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
