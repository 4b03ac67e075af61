import { readFileSync } from 'node:fs';
import { totalmem } from 'node:os';

/** The least memory in which a worker can serve. */
export const MIN_SHARE_BYTES = 256 * 2 ** 20;

const CGROUPS = '/sys/fs/cgroup';

/** Gives the text of a file, which is empty if there is none. */
type Read = (path: string) => string;

/**
 * The resident memory that the system lets this process have, or 0 if it sets no limit.
 * Node's `constrainedMemory` takes a soft limit for a hard one, and misses that of a parent group.
 */
export function systemLimit(read: Read = readIfThere): number {
  // `ulimit -d` also counts memory that is reserved and never written, which is about as much again.
  const dataLimit = numberIn(read('/proc/self/limits'), /^Max data size\s+(\d+)/m);
  const limit = Math.min(...groupLimits(read), Math.floor(dataLimit / 2));
  return limit < totalmem() ? limit : 0;
}

/** Those of its control group and of all above it. In a container only the last folders of the path exist. */
function groupLimits(read: Read): number[] {
  const groups = read('/proc/self/cgroup');
  const version1 = /^\d+:(?:\w+,)*memory(?:,\w+)*:(.*)/m.exec(groups)?.[1];
  const path = version1 ?? /^0::(.*)/m.exec(groups)?.[1] ?? '';
  const folders = path.split('/').map((_, index, names) => names.slice(0, index + 1).join('/'));
  return folders.flatMap((folder) =>
    version1 === undefined
      ? [
          numberIn(read(`${CGROUPS}${folder}/memory.max`)),
          // Past this a process is only slowed down, which is no reason not to start.
          Math.max(MIN_SHARE_BYTES, numberIn(read(`${CGROUPS}${folder}/memory.high`))),
        ]
      : [
          numberIn(read(`${CGROUPS}/memory${folder}/memory.limit_in_bytes`)),
          numberIn(read(`${CGROUPS}/memory${folder}/memory.stat`), /^hierarchical_memory_limit (\d+)/m),
        ],
  );
}

function numberIn(text: string, pattern = /^(\d+)/): number {
  return Number(pattern.exec(text)?.[1] ?? Infinity);
}

function readIfThere(path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return '';
  }
}
