import { startHeapMeter } from '../heap-meter.js';
import { median } from '../report.js';

export interface Contender<Input = Buffer> {
  readonly run: (input: Input) => unknown;
  readonly inputs: readonly Input[];
}

const WARM_UP_MILLISECONDS = 150;
const SLICE_MILLISECONDS = 40;
const ROUNDS = 9;

/** Runs over the inputs for about this long, and returns the microseconds per call. */
function timeSlice<Input>({ run, inputs }: Contender<Input>, milliseconds: number): number {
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

/** The median microseconds per call of each contender. They take turns, so that noise hits all alike. */
export function race<Input>(contenders: readonly Contender<Input>[]): number[] {
  for (const contender of contenders) timeSlice(contender, WARM_UP_MILLISECONDS);
  const rounds = Array.from({ length: ROUNDS }, () =>
    contenders.map((each) => timeSlice(each, SLICE_MILLISECONDS)),
  );
  return contenders.map((_, index) => median(rounds.map((round) => round[index]!)));
}

export function heapBytesPerCall<Input>(
  { run, inputs }: Contender<Input>,
  microsecondsPerCall: number,
): number {
  const passes = Math.max(200, Math.ceil(100_000 / microsecondsPerCall / inputs.length));
  const measure = (): number => {
    const stop = startHeapMeter();
    for (let pass = 0; pass < passes; pass++) for (let i = 0; i < inputs.length; i++) run(inputs[i]!);
    return stop().heapBytes / (passes * inputs.length);
  };
  // The compiler allocates too, now and then.
  return median([measure(), measure(), measure()]);
}
