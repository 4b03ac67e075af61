import type { Output } from '../core/buffers/output.js';
import type { Source } from '../core/buffers/source.js';
import { checkRecordCount } from '../core/limits.js';
import { Seen } from '../kernel/abi.js';
import { type Helper, type Kernel, type Pass, runKernel } from '../kernel/kernel.js';
import type { Mode } from './mode.js';

/** A format's way to CBOR or from it. */
export interface Step<Result> {
  (input: Source, output: Output, mode: Mode): Result;
  /** Set if the kernel does the step for ordinary input. It gives undefined for the rest. */
  readonly inKernel?: (input: Source, mode: Mode) => Kernel | undefined;
}

/** A step that the kernel does if it can, and then it returns the losses. Else `plain` does it, which also words the errors. */
export function accelerated<Result>(
  pass: Pass,
  plain: Step<Result>,
  options = 0,
  helperFor?: (input: Source, mode: Mode) => Helper | undefined,
): Step<Result | number> {
  const inKernel = (input: Source, mode: Mode): Kernel | undefined => {
    const kernel = runKernel(
      pass,
      input,
      mode.kernelOptions | options,
      mode.limits,
      helperFor?.(input, mode),
    );
    if (kernel === undefined || (mode.rejectsLoss && lossesOf(kernel) !== 0)) return undefined;
    checkRecordCount(kernel.records, mode.limits);
    return kernel;
  };
  const step = (input: Source, output: Output, mode: Mode): Result | number => {
    const kernel = inKernel(input, mode);
    if (kernel === undefined) return plain(input, output, mode);
    kernel.appendTo(output);
    return lossesOf(kernel);
  };
  return Object.assign(step, { inKernel });
}

export function lossesOf({ seen }: Kernel): number {
  return seen & Seen.Losses;
}
