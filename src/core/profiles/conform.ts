import type { Output } from '../buffers/output.js';
import type { Source } from '../buffers/source.js';
import { amend, asTagwireError } from '../errors.js';
import { withPath } from '../notation/path.js';
import { type CheckMode, findStructureErrors } from '../validity/structure.js';
import type { Profile } from './table.js';
import { writeInProfile } from './write.js';

/** Writes checked CBOR in a profile into an empty output, or refuses what the profile cannot express. */
export function conform(source: Source, output: Output, mode: CheckMode, profile: Profile): void {
  const { limits, isSequence } = mode;
  try {
    writeInProfile(source, output, limits, profile);
  } catch (caught) {
    throw withPath(asTagwireError(caught), source, limits, isSequence);
  }
  // Keys that differed may have become equal, as 10 and 10.0 do in dCBOR. Equal keys have no order.
  const keepsDuplicates = mode.keepsDuplicates && profile.keyOrder === 'any';
  const [duplicate] = findStructureErrors(output.source(), { ...mode, keepsDuplicates }, 1);
  if (duplicate !== undefined) {
    throw amend(duplicate, {
      offset: undefined,
      hint: `The ${profile.name} profile writes the two keys alike.`,
    });
  }
}
