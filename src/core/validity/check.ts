import type { Source } from '../buffers/source.js';
import { amend, asTagwireError, type TagwireError } from '../errors.js';
import type { Limits } from '../limits.js';
import { pathsIn, withPath } from '../notation/path.js';
import { Tag } from '../tags/registry.js';
import { Kind } from '../wire/constants.js';
import { Scanner } from '../wire/scanner.js';
import { DuplicateFinder } from './duplicate-finder.js';
import { duplicateKey, invalidText, repeatedMember, trailingBytes } from './errors.js';
import { OpenEnvelopes, unmetTagRule, wrongContent } from './tag-content.js';

/** How CBOR is to be read. */
export interface CheckMode {
  readonly limits: Limits;
  readonly isSequence: boolean;
  readonly keepsDuplicates: boolean;
}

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
  const { limits, isSequence } = mode;
  const errors: TagwireError[] = [];
  const fatal: TagwireError[] = [];
  const duplicates = mode.keepsDuplicates ? undefined : new DuplicateFinder(limits);
  const envelopes = new OpenEnvelopes();
  const scanner = new Scanner(source, limits);
  /** The offset of the last error, once its item has been read to its end. */
  let closedOffset = Infinity;
  try {
    let setStart = -1;
    for (
      let more = !isSequence || !scanner.isDone;
      more;
      more = isSequence ? !scanner.isDone : scanner.depth > 0
    ) {
      const kind = scanner.next();
      if (kind === Kind.Tag) onTag?.(scanner.argument);
      if (errors.length >= maxErrors) continue;
      if (kind === Kind.Text && !scanner.holdsUtf8()) errors.push(invalidText(scanner.offset));
      const opensSet = kind === Kind.Array && scanner.offset === setStart;
      if (kind === Kind.Tag && scanner.depth <= tagDepth) {
        const expected = envelopes.isLeaf(scanner) ? undefined : unmetTagRule(scanner);
        if (expected !== undefined) errors.push(wrongContent(scanner, expected));
        else if (scanner.argument === Tag.Set) setStart = scanner.position;
      } else if (kind === Kind.End) {
        envelopes.close(scanner);
        if (scanner.offset === errors.at(-1)?.offset) closedOffset = scanner.offset;
      }
      if (duplicates?.visit(scanner, opensSet) === true)
        errors.push((scanner.isKey ? duplicateKey : repeatedMember)(scanner.offset));
    }
    if (!scanner.isDone) throw trailingBytes(source, scanner.position);
  } catch (caught) {
    const error = asTagwireError(caught);
    fatal.push(withPath(error, source, limits, isSequence));
    // Content that is cut or damaged says nothing about its tag.
    const last = errors.at(-1);
    if (last?.code === 'invalid-tag' && last.offset !== closedOffset && error.code !== 'trailing-bytes')
      errors.pop();
  } finally {
    duplicates?.release();
  }
  return fatal.length + errors.length === 0
    ? errors
    : [...fatal, ...locate(errors, source, mode)].slice(0, maxErrors);
}

/** Throws unless the source is well-formed, with valid text and no repeated keys. */
export function check(source: Source, mode: CheckMode, tagDepth = 0, onTag?: (tag: number) => void): void {
  const [error] = findErrors(source, mode, tagDepth, 1, onTag);
  if (error !== undefined) throw error;
}

/** The usual way to read: exactly one item, with no key twice. */
export function oneItem(limits: Limits): CheckMode {
  return { limits, isSequence: false, keepsDuplicates: false };
}

/** Gives each error its path, in one pass, and sorts them by offset. */
export function locate(errors: readonly TagwireError[], source: Source, mode: CheckMode): TagwireError[] {
  const paths = pathsIn(source, mode.limits, mode.isSequence);
  return errors
    .toSorted((a, b) => a.offset! - b.offset!)
    .map((error) => amend(error, { path: paths.pathAt(error.offset!) }));
}
