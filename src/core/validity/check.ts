import type { Source } from '../buffers/source.js';
import type { TagwireError } from '../errors.js';
import { Tag } from '../tags/registry.js';
import { type CheckMode, findStructureErrors, type TagChecker } from './structure.js';
import { OpenEnvelopes, unmetTagRule, wrongContent } from './tag-content.js';

/**
 * Everything that is wrong with CBOR, up to `maxErrors`, in the order of the input, each with its path.
 * An error that stops the reading comes first. Tags are checked if they are among the outer `tagDepth` levels.
 * `onTag` hears of every tag.
 */
export function findErrors(
  source: Source,
  mode: CheckMode,
  tagDepth: number,
  maxErrors: number,
  onTag?: (tag: number) => void,
): TagwireError[] {
  return findStructureErrors(
    source,
    mode,
    maxErrors,
    tagDepth > 0 ? contentChecker(tagDepth) : undefined,
    onTag,
  );
}

/** Throws unless the source is well-formed, with valid text and no repeated keys. */
export function check(source: Source, mode: CheckMode, tagDepth = 0, onTag?: (tag: number) => void): void {
  const [error] = findErrors(source, mode, tagDepth, 1, onTag);
  if (error !== undefined) throw error;
}

function contentChecker(tagDepth: number): TagChecker {
  const envelopes = new OpenEnvelopes();
  let setStart = -1;
  return {
    open(tag) {
      if (tag.depth > tagDepth) return undefined;
      const expected = envelopes.isLeaf(tag) ? undefined : unmetTagRule(tag);
      if (expected !== undefined) return wrongContent(tag, expected);
      if (tag.argument === Tag.Set) setStart = tag.position;
      return undefined;
    },
    close(end) {
      envelopes.close(end);
    },
    isSet: (offset) => offset === setStart,
  };
}
