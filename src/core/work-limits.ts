// Lets a service bound the time of one synchronous piece of work, and do it elsewhere if it needs more.

/** It is no `TagwireError`, so it passes those who catch these. */
export class WorkInterrupted extends Error {}

interface Work {
  readonly deadline: number;
  interruption: WorkInterrupted | undefined;
}

const STEPS_PER_CHECK = 32;
const NEVER = 2 ** 30 - 1;

/** `runWithin` brings the real check, so that a browser's bundle holds none. */
const clock = {
  stepsLeft: NEVER,
  check(): void {
    clock.stepsLeft = NEVER;
  },
};
let current: Work | undefined;

/** The result, or what has interrupted the work. */
export function runWithin<Result>(maxMilliseconds: number, run: () => Result): Result | WorkInterrupted {
  const work: Work = { deadline: performance.now() + maxMilliseconds, interruption: undefined };
  current = work;
  clock.stepsLeft = STEPS_PER_CHECK;
  clock.check = checkTime;
  try {
    const result = run();
    // Something on the way may have caught it, and taken it for an error of the input.
    return work.interruption ?? result;
  } catch (caught) {
    if (work.interruption !== undefined) return work.interruption;
    if (caught instanceof WorkInterrupted) return caught;
    throw caught;
  } finally {
    current = undefined;
    clock.stepsLeft = NEVER;
  }
}

/** A loop over items calls this for each. */
export function countStep(): void {
  if (--clock.stepsLeft === 0) clock.check();
}

export function checkTime(): void {
  clock.stepsLeft = current === undefined ? NEVER : STEPS_PER_CHECK;
  if (current !== undefined && performance.now() > current.deadline) requireUnlimitedTime();
}

/** Comes before a step that is long and cannot be interrupted, so that it is not taken under a time limit. */
export function requireUnlimitedTime(): void {
  if (current !== undefined) throw (current.interruption ??= new WorkInterrupted());
}
