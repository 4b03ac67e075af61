import type { Source } from '../core/buffers/source.js';
import { asTagwireError, emptyInput, TagwireError } from '../core/errors.js';
import { isStackFull, tooDeep } from '../core/limits.js';
import { checkItems } from './check.js';
import { ValueDecoder } from './decoder.js';
import type { CodecSettings } from './options.js';
import { withValuePath } from './path.js';
import { checkProfile } from './profile.js';
import type { RecordShapes } from './references.js';

/** The values of one item, or of a sequence. `shapes` carries the records that a stream has defined so far. */
export function readValues(
  source: Source,
  settings: CodecSettings,
  isSequence: boolean,
  shapes?: RecordShapes,
): unknown[] {
  const { limits, profile } = settings;
  if (source.length === 0) {
    if (isSequence) return [];
    throw emptyInput();
  }
  checkProfile(source, limits, profile, isSequence);
  try {
    return readAll(
      new ValueDecoder(source, limits, settings.readTags, settings.makesMaps, shapes),
      isSequence,
    );
  } catch (caught) {
    throw isStackFull(caught)
      ? tooDeep(limits)
      : withValuePath(asTagwireError(caught), source, limits, isSequence);
  }
}

function readAll(decoder: ValueDecoder, isSequence: boolean): unknown[] {
  const { source, limits } = decoder;
  const values: unknown[] = [];
  try {
    do values.push(decoder.readItem());
    while (isSequence && decoder.position < source.end);
  } catch (caught) {
    if (caught instanceof TagwireError) checkItems(source, limits, isSequence);
    throw caught;
  }
  if (decoder.position < source.end || decoder.hasObjectKeys) checkItems(source, limits, isSequence);
  return values;
}
