import type { Source } from '../buffers/source.js';
import { undefinedOnError } from '../errors.js';
import { type Limits, tooManyItems } from '../limits.js';
import { Kind } from './constants.js';
import { Scanner } from './scanner.js';

export function countItems(source: Source, limits: Limits): number {
  let count = 0;
  for (const scanner = new Scanner(source, limits); !scanner.isDone; count++) scanner.skip();
  return count;
}

/** For input that is about to become objects. Damage is left to the check that follows, which gives its path. */
export function checkItemCount(source: Source, limits: Limits): void {
  if (source.length <= limits.maxItems) return;
  const scanner = new Scanner(source, limits);
  let count = 0;
  undefinedOnError(() => {
    while (!scanner.isDone && count <= limits.maxItems) if (scanner.next() !== Kind.End) count++;
  });
  if (count > limits.maxItems) throw tooManyItems(limits, scanner.offset);
}
