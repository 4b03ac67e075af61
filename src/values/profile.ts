// Deterministic profiles for plain values, elements and typed serializers alike.
import { type Output, withOutput } from '../core/buffers/output.js';
import type { Source } from '../core/buffers/source.js';
import { asTagwireError, withoutOffset } from '../core/errors.js';
import type { Limits } from '../core/limits.js';
import type { Profile } from '../core/profiles/table.js';
import { findViolations } from '../core/profiles/violations.js';
import { writeInProfile } from '../core/profiles/write.js';
import { checkItems } from './check.js';
import { withValuePath } from './path.js';

/** Gives `use` the item that was written, in the profile if there is one. That is valid until it returns. */
export function inProfile<Result>(
  written: Output,
  limits: Limits,
  profile: Profile | undefined,
  use: (output: Output) => Result,
): Result {
  if (profile === undefined) return use(written);
  return withOutput(limits, (conformed) => {
    refuseWithPath(written, limits, (source) => {
      writeInProfile(source, conformed, limits, profile);
    });
    // A profile can make two keys one, as 1 and 1n.
    checkKeys(conformed, limits, false);
    return use(conformed);
  });
}

/** Throws unless the input is valid and meets the profile, if there is one. */
export function checkProfile(
  source: Source,
  limits: Limits,
  profile: Profile | undefined,
  isSequence: boolean,
): void {
  if (profile === undefined || source.length === 0) return;
  try {
    checkItems(source, limits, isSequence);
    const [violation] = findViolations(source, limits, profile, 1);
    if (violation !== undefined) throw violation;
  } catch (caught) {
    throw withValuePath(asTagwireError(caught), source, limits, isSequence);
  }
}

export function checkKeys(written: Output, limits: Limits, checksSets: boolean): void {
  refuseWithPath(written, limits, (source) => {
    checkItems(source, limits, false, checksSets);
  });
}

/** Runs a step on what was written. Its error gets a path, and loses its offset into bytes that nobody has seen. */
function refuseWithPath(written: Output, limits: Limits, step: (source: Source) => void): void {
  try {
    step(written.source());
  } catch (caught) {
    throw withoutOffset(withValuePath(asTagwireError(caught), written.source(), limits, false));
  }
}
