import { existsSync, readFileSync } from 'node:fs';
import { totalmem } from 'node:os';

const PROCESS_LIMITS = '/proc/self/limits';

/** The resident memory that the system lets this process have, or 0 if it sets no limit. */
export function systemLimit(): number {
  // `ulimit -d` also counts memory that is reserved and never written, which is about as much again.
  const limit = Math.min(containerLimit(), Math.floor(dataLimit() / 2));
  return limit < totalmem() ? limit : 0;
}

function containerLimit(): number {
  return process.constrainedMemory() || Infinity;
}

function dataLimit(): number {
  const limits = existsSync(PROCESS_LIMITS) ? readFileSync(PROCESS_LIMITS, 'utf8') : '';
  return Number(/^Max data size\s+(\d+)/m.exec(limits)?.[1] ?? Infinity);
}
