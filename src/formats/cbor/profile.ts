// Profiles, which the kernel applies to ordinary input. The plain path takes over to name a rule that is broken.
import type { Output } from '../../core/buffers/output.js';
import type { Source } from '../../core/buffers/source.js';
import type { TagwireError } from '../../core/errors.js';
import { checkRecordCount } from '../../core/limits.js';
import { conform } from '../../core/profiles/conform.js';
import type { Profile } from '../../core/profiles/table.js';
import { findViolations } from '../../core/profiles/violations.js';
import { Option, Seen } from '../../kernel/abi.js';
import { type Kernel, runKernel } from '../../kernel/kernel.js';
import { profileOptions } from '../../kernel/profile-options.js';
import type { Mode } from '../mode.js';

function conformInKernel(
  cbor: Source,
  { kernelOptions, limits }: Mode,
  profile: Profile,
): Kernel | undefined {
  return runKernel('cborToProfile', cbor, kernelOptions | profileOptions(profile), limits);
}

/** Writes checked CBOR in a profile into an empty output, or refuses what the profile cannot express. */
export function writeInProfile(cbor: Source, output: Output, mode: Mode, profile: Profile): void {
  const kernel = conformInKernel(cbor, mode, profile);
  if (kernel !== undefined) {
    checkRecordCount(kernel.records, mode.limits);
    kernel.appendTo(output);
    // Keys that differed may have become equal. Sorting finds those that have the same bytes.
    if (profile.keyOrder !== 'any' && (kernel.seen & Seen.ChangingKeys) === 0) return;
    if (runKernel('checkCbor', output.source(), mode.kernelOptions & ~Option.KeepDuplicates, mode.limits))
      return;
    output.position = 0;
  }
  conform(cbor, output, mode, profile);
}

/** Up to `maxErrors` places where well-formed CBOR breaks a profile, without paths. */
export function findProfileErrors(
  cbor: Source,
  mode: Mode,
  profile: Profile,
  maxErrors: number,
): TagwireError[] {
  // CBOR meets a profile just if writing it in that profile changes nothing.
  const isMet = conformInKernel(cbor, mode, profile)?.outputEquals(cbor) === true;
  return isMet ? [] : findViolations(cbor, mode.limits, profile, maxErrors);
}
