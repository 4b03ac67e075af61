import { startHeapMeter } from '../heap-meter.js';
import { isSteady, MAX_ATTEMPTS, median } from '../report.js';

export interface Contender<Input = Buffer> {
  readonly run: (input: Input) => unknown;
  readonly inputs: readonly Input[];
}

/** Another program, which times itself for about this long, and gives the microseconds per call. */
export type ExternalContender = (milliseconds: number) => number;

const WARM_UP_MILLISECONDS = 100;
const SLICE_MILLISECONDS = 25;
const ROUNDS = 9;

/** Runs over the inputs for about this long, and returns the microseconds per call. */
export function timeSlice<Input>({ run, inputs }: Contender<Input>, milliseconds: number): number {
  const start = performance.now();
  let calls = 0;
  let elapsed: number;
  do {
    for (const input of inputs) run(input);
    calls += inputs.length;
    elapsed = performance.now() - start;
  } while (elapsed < milliseconds);
  return (1000 * elapsed) / calls;
}

/**
 * The median microseconds per call of each contender. They take turns, so that noise hits all alike.
 * If the rounds of one do not agree, all are timed again; and if they never do, its time is NaN.
 */
export function race<Input>(contenders: readonly (Contender<Input> | ExternalContender)[]): number[] {
  const timers = contenders.map((each) =>
    typeof each === 'function' ? each : (milliseconds: number) => timeSlice(each, milliseconds),
  );
  for (const time of timers) time(WARM_UP_MILLISECONDS);
  const times = timers.map(() => NaN);
  for (let attempt = 0; attempt < MAX_ATTEMPTS && times.some(Number.isNaN); attempt++) {
    const rounds = Array.from({ length: ROUNDS }, () => timers.map((time) => time(SLICE_MILLISECONDS)));
    const medians = timers.map((_, index) => {
      const own = rounds.map((round) => round[index]!);
      return isSteady(own) ? median(own) : NaN;
    });
    const first = medians[0]!;
    if (Number.isNaN(times[0])) times[0] = first;
    // The machine's speed may have changed between attempts, so a later one gives only its ratio to the first contender.
    for (const [index, time] of times.entries())
      if (Number.isNaN(time)) times[index] = (medians[index]! / first) * times[0]!;
  }
  return times;
}

export function heapBytesPerCall<Input>(
  { run, inputs }: Contender<Input>,
  microsecondsPerCall: number,
): number {
  const passes = Math.max(200, Math.ceil(50_000 / (microsecondsPerCall || Infinity) / inputs.length));
  const measure = (): number => {
    const stop = startHeapMeter();
    for (let pass = 0; pass < passes; pass++) for (let i = 0; i < inputs.length; i++) run(inputs[i]!);
    return stop().heapBytes / (passes * inputs.length);
  };
  // The compiler allocates too, now and then.
  return median([measure(), measure(), measure()]);
}
