import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { expect, onTestFinished } from 'vitest';
import { eventually } from './eventually.js';

/** Starts `tagwire serve` for one test. */
export function serve(args, env = {}) {
  const child = spawn(process.execPath, ['dist/cli/main.js', 'serve', ...args], {
    stdio: ['ignore', 'pipe', 'ignore'],
    env: { ...process.env, ...env },
  });
  onTestFinished(() => void child.kill());
  const [listeners, logs] = [[], []];
  createInterface(child.stdout).on('line', (line) => {
    logs.push(JSON.parse(line));
    const { pid, msg } = logs.at(-1);
    const origin = /http:\S+/.exec(msg)?.[0];
    if (origin) listeners.push({ pid, origin });
  });
  const listening = (count) => eventually(() => (expect(listeners).toHaveLength(count), listeners));
  return { child, listening, logs };
}

export const childrenOf = (pid) =>
  readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').split(' ').filter(Boolean).map(Number);
