import { type Limits, tooDeep } from '../../core/limits.js';
import type { Descriptor } from '../descriptor.js';

/** The walks recurse, so this bounds them whatever the limits say. */
const MAX_CALLS = 1024;

/** What trying an alternative adds to the call stack. */
export const CALLS_PER_TRIAL = 3;

/** How deep a walk is: in containers and their tags, and in calls. */
export class Nesting {
  depth = 0;
  calls = 0;

  constructor(readonly limits: Limits) {}

  enter(descriptor: Descriptor): void {
    this.depth += levelsOf(descriptor);
    if (this.depth > this.limits.maxDepth) throw tooDeep(this.limits);
    if (++this.calls > MAX_CALLS) throw tooDeep({ ...this.limits, maxDepth: this.depth - 1 });
  }

  leave(descriptor: Descriptor): void {
    this.depth -= levelsOf(descriptor);
    this.calls--;
  }
}

function levelsOf({ height, tags }: Descriptor): number {
  return height === 0 ? tags.length + 1 : tags.length;
}
