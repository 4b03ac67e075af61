import { withOutput } from '../core/buffers/output.js';
import type { Source } from '../core/buffers/source.js';
import { TagwireError } from '../core/errors.js';
import { isStackFull, tooDeep } from '../core/limits.js';
import { withPath } from '../core/notation/path.js';
import { findViolations } from '../core/profiles/violations.js';
import { Expansion, type ReferenceContext } from '../core/references/expansion.js';
import { REFERENCE_FOUND } from '../core/references/tags.js';
import { check, type CheckMode } from '../core/validity/check.js';
import { ValueDecoder } from './decoder.js';
import type { CodecSettings } from './options.js';

/** The values of one item, or of a sequence. `references` carries the records that a stream has defined so far. */
export function readValues(
  source: Source,
  settings: CodecSettings,
  isSequence: boolean,
  references?: ReferenceContext,
): unknown[] {
  const { limits, profile } = settings;
  const mode = { limits, isSequence, keepsDuplicates: false };
  if (source.length === 0 && !isSequence) throw new TagwireError('empty-body', 'The input holds no item.');
  if (profile !== undefined) {
    check(source, mode);
    const [violation] = findViolations(source, limits, profile, 1);
    if (violation !== undefined) throw withPath(violation, source, limits, isSequence);
  }
  try {
    return readAll(source, settings, mode, true);
  } catch (caught) {
    if (caught !== REFERENCE_FOUND) throw caught;
  }
  const expansion = new Expansion(source, mode, references);
  return withOutput(limits, (scratch) => {
    const expanded = expansion.writeTo(scratch);
    try {
      return readAll(expanded, settings, mode, false);
    } catch (caught) {
      throw caught instanceof TagwireError ? expansion.locate([caught])[0]! : caught;
    }
  });
}

function readAll(
  source: Source,
  { readTags }: CodecSettings,
  mode: CheckMode,
  expandsReferences: boolean,
): unknown[] {
  const { limits, isSequence } = mode;
  const decoder = new ValueDecoder(source, limits, readTags, expandsReferences);
  const values: unknown[] = [];
  try {
    while (decoder.position < source.end && (isSequence || values.length === 0)) values.push(decoder.read(0));
  } catch (caught) {
    if (isStackFull(caught)) throw tooDeep(limits);
    if (!(caught instanceof TagwireError)) throw caught;
    check(source, mode);
    throw withPath(caught, source, limits, isSequence);
  }
  if (decoder.position < source.end || decoder.hasObjectKeys) check(source, mode);
  return values;
}
