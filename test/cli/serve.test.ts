import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { createInterface } from 'node:readline';
import { expect, onTestFinished, test, vi } from 'vitest';

function serve(...args) {
  const child = spawn(process.execPath, ['dist/cli/main.js', 'serve', ...args], {
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  onTestFinished(() => void child.kill());
  const listeners = [];
  createInterface(child.stdout).on('line', (line) => {
    const { pid, msg } = JSON.parse(line);
    const origin = /http:\S+/.exec(msg)?.[0];
    if (origin) listeners.push({ pid, origin });
  });
  const listening = (count) =>
    vi.waitFor(() => (expect(listeners).toHaveLength(count), listeners), { timeout: 30_000 });
  return { child, listening };
}

const convert = async (origin) =>
  (await fetch(`${origin}/transcode?to=hex`, { method: 'POST', body: '[1]' })).text();

test('one process serves by default, and stops on SIGTERM', async () => {
  const { child, listening } = serve('--port', '0');
  const [{ pid, origin }] = await listening(1);
  expect([pid, await convert(origin)]).toEqual([child.pid, '8101']);
  child.kill();
  expect(await once(child, 'exit')).toEqual([0, null]);
});

test('metrics are summed over workers, and those of a dead one stay', async () => {
  const { listening } = serve('--port', '0', '--workers', '2');
  const [{ pid, origin }] = await listening(2);
  const scrape = async () => (await fetch(`${origin}/metrics`)).text();
  const total = 'tagwire_requests_total{route="/transcode",status="200"} 20';
  await Promise.all(Array.from({ length: 20 }, () => convert(origin)));
  expect(await scrape()).toContain(total);
  process.kill(pid, 'SIGKILL');
  await listening(3);
  expect(await scrape()).toContain(total);
  expect(await scrape()).toContain('tagwire_request_duration_seconds_count{route="/transcode"} 20');
});

test('a bad setting ends the workers for good', async () => {
  expect(await once(serve('--port', '0', '--workers', '2', '--keys', 'absent').child, 'exit')).toEqual([
    2,
    null,
  ]);
});

test('a dead worker is replaced', async () => {
  const { child, listening } = serve('--port', '0', '--workers', '2');
  const [{ pid, origin }] = await listening(2);
  process.kill(pid, 'SIGKILL');
  expect((await listening(3))[2].origin).toBe(origin);
  expect(await convert(origin)).toBe('8101');
  child.kill();
  expect(await once(child, 'exit')).toEqual([0, null]);
});

test.each(['1', '2'])('a port that is taken ends %s workers for good', async (workers) => {
  const holder = createServer().listen(0, '127.0.0.1');
  await once(holder, 'listening');
  onTestFinished(() => void holder.close());
  expect(
    await once(serve('--port', String(holder.address().port), '--workers', workers).child, 'exit'),
  ).toEqual([2, null]);
});
