// What Linux says of a process and its children.
import { readFileSync } from 'node:fs';

/** The unit of CPU time in /proc. */
const TICK_MICROSECONDS = 10_000;

function read(pid: number, file: string): string {
  try {
    return readFileSync(`/proc/${pid}/${file}`, 'utf8');
  } catch {
    // It has ended, or this is not Linux.
    return '';
  }
}

function bytesOf(status: string, field: string): number {
  return 1024 * Number(new RegExp(`^${field}:\\s*(\\d+)`, 'm').exec(status)?.[1] ?? 0);
}

/** Between its fork and its own program, a child shows its parent's memory. */
function childrenOf(pid: number): number[] {
  const own = read(pid, 'cmdline');
  const children = read(pid, `task/${pid}/children`).split(' ').filter(Boolean).map(Number);
  return children.filter((child) => read(child, 'cmdline') !== own);
}

/** As a container counts it: the pages of Node's own files, which the processes share, count once. */
export function residentBytes(pid: number): number {
  const statuses = [pid, ...childrenOf(pid)].map((each) => read(each, 'status'));
  const shared = Math.max(...statuses.map((status) => bytesOf(status, 'RssFile')));
  return statuses.reduce(
    (sum, status) => sum + bytesOf(status, 'RssAnon') + bytesOf(status, 'RssShmem'),
    shared,
  );
}

/** Of this process and its living children, as if all had been at their peak together. */
export function peakBytes(): number {
  // On Linux `maxRSS` starts at the size of the parent process.
  const own = bytesOf(read(process.pid, 'status'), 'VmHWM') || 1024 * process.resourceUsage().maxRSS;
  return childrenOf(process.pid)
    .map((child) => read(child, 'status'))
    .reduce((sum, status) => sum + bytesOf(status, 'VmHWM') - bytesOf(status, 'RssFile'), own);
}

/** Of this process and its children, living or not. */
export function cpuMicroseconds(): number {
  const ticks = (pid: number, field: number): number => {
    const fields = read(pid, 'stat').replace(/.*\) /, '').split(' ');
    return Number(fields[field] ?? 0) + Number(fields[field + 1] ?? 0);
  };
  const [OWN_TIMES, TIMES_OF_ENDED_CHILDREN] = [11, 13];
  const ofChildren = childrenOf(process.pid).reduce(
    (sum, child) => sum + ticks(child, OWN_TIMES),
    ticks(process.pid, TIMES_OF_ENDED_CHILDREN),
  );
  const { user, system } = process.cpuUsage();
  return user + system + TICK_MICROSECONDS * ofChildren;
}
