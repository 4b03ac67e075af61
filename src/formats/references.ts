import { withOutput } from '../core/buffers/output.js';
import type { Source } from '../core/buffers/source.js';
import { TagwireError, undefinedOnError } from '../core/errors.js';
import { Expansion } from '../core/references/expansion.js';
import { isRecordTag } from '../core/references/rules.js';
import { isReferenceTag, REFERENCE_FOUND, stopAtReference } from '../core/references/tags.js';
import { Tag } from '../core/tags/registry.js';
import { Kind } from '../core/wire/constants.js';
import { scannerAt } from '../core/wire/scanner.js';
import { checkCbor, type Outline } from './cbor/check.js';
import type { Conversion } from './convert.js';
import { createMode, type Mode } from './mode.js';

/** Each item numbers its shared values from 0, so in one array they would point into the first item. */
function stopAtSharedReference(tag: number): void {
  if (tag === Tag.SharedReference) throw REFERENCE_FOUND;
}

/** A stream cannot look ahead for those, and a part that is expanded takes its records' definitions with it. */
function stopAtSharedReferenceOrRecord(tag: number): void {
  if (tag === Tag.InlineRecord || isRecordTag(tag)) throw REFERENCE_FOUND;
  stopAtSharedReference(tag);
}

function guardFor({ to, mode, references }: Conversion): ((tag: number) => void) | undefined {
  if (mode.expand === 'never') return undefined;
  if (mode.expand === 'always' || to.isPlain || mode.profile !== undefined) return stopAtReference;
  if (references?.joinsItems) return stopAtSharedReferenceOrRecord;
  return mode.isSequence && to.joinsSequence ? stopAtSharedReference : undefined;
}

/** Checks the CBOR, and throws `REFERENCE_FOUND` at a reference that the conversion has to expand. See `checkCbor`. */
export function checkUpToReference(cbor: Source, conversion: Conversion): Outline | undefined {
  return checkCbor(cbor, conversion.mode, guardFor(conversion));
}

/** The same conversion for a step that reads values, and so needs them in their places. */
export function expandingByDefault(conversion: Conversion): Conversion {
  return withDefault(conversion, 'always');
}

/** The same conversion for a step that takes references as they were sent, unless their expansion was asked for. */
export function keepingReferences(conversion: Conversion): Conversion {
  return withDefault(conversion, 'never');
}

function withDefault(conversion: Conversion, expand: Mode['expand']): Conversion {
  const { mode } = conversion;
  return mode.expand === 'where-needed'
    ? { ...conversion, mode: createMode({ ...mode, expand }) }
    : conversion;
}

/** Runs `step` on the CBOR. If that throws `REFERENCE_FOUND`, runs it on the expansion. */
export function expandOnDemand<Result>(
  cbor: Source,
  conversion: Conversion,
  step: (cbor: Source, conversion: Conversion) => Result,
): Result {
  try {
    return step(cbor, conversion);
  } catch (caught) {
    if (caught !== REFERENCE_FOUND) throw caught;
  }
  const { mode, references } = conversion;
  const expansion = new Expansion(cbor, mode, references);
  return withOutput(mode.limits, (scratch) => {
    const expanded = expansion.writeTo(scratch);
    try {
      return step(expanded, { ...conversion, mode: createMode({ ...mode, expand: 'never' }) });
    } catch (caught) {
      throw caught instanceof TagwireError ? expansion.locate([caught])[0]! : caught;
    }
  });
}

/** Checks the CBOR, and gives it to `read` with the values of any references in their places. */
export function withExpanded<Result>(
  cbor: Source,
  conversion: Conversion,
  read: (cbor: Source) => Result,
): Result {
  return expandOnDemand(cbor, expandingByDefault(conversion), (data, current) => {
    if (!conversion.from.checksWhileReading) checkUpToReference(data, current);
    return read(data);
  });
}

/** The same for a look at the outermost item. CBOR that does not start with a reference tag is given as it is. */
export function withOutermostExpanded<Result>(
  cbor: Source,
  conversion: Conversion,
  read: (cbor: Source) => Result,
): Result {
  const isTagged = cbor.at(cbor.start) >> 5 === Kind.Tag;
  const head = isTagged
    ? undefinedOnError(() => scannerAt(cbor, cbor.start, conversion.mode.limits))
    : undefined;
  return head !== undefined && isReferenceTag(head.argument)
    ? withExpanded(cbor, conversion, read)
    : read(cbor);
}
