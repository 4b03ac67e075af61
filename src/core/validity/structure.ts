// The checks that need to know no tag. Elements and typed serializers use only these, so their bundles hold no registry.
import type { Source } from '../buffers/source.js';
import { amend, asTagwireError, type TagwireError } from '../errors.js';
import type { Limits } from '../limits.js';
import { pathsIn, withPath } from '../notation/path.js';
import { Kind } from '../wire/constants.js';
import { Scanner } from '../wire/scanner.js';
import { DuplicateFinder } from './duplicate-finder.js';
import { duplicateKey, invalidText, repeatedMember, trailingBytes } from './errors.js';

/** How CBOR is to be read. */
export interface CheckMode {
  readonly limits: Limits;
  readonly isSequence: boolean;
  readonly keepsDuplicates: boolean;
}

/** What else is checked of tags. */
export interface TagChecker {
  /** Gets each tag, and gives its error if it has one. */
  open(tag: Scanner): TagwireError | undefined;
  /** Gets each end of an array, map or tag. */
  close(end: Scanner): void;
  /** Whether the members of the array at this offset must differ. */
  isSet(offset: number): boolean;
}

/** Up to `maxErrors` errors, with paths. One that stops the reading comes first. `onTag` hears of every tag. */
export function findStructureErrors(
  source: Source,
  mode: CheckMode,
  maxErrors: number,
  tags?: TagChecker,
  onTag?: (tag: number) => void,
): TagwireError[] {
  const { limits, isSequence } = mode;
  const errors: TagwireError[] = [];
  const fatal: TagwireError[] = [];
  const duplicates = mode.keepsDuplicates ? undefined : new DuplicateFinder(limits);
  const scanner = new Scanner(source, limits);
  /** The offset of the last error, once its item has been read to its end. */
  let closedOffset = Infinity;
  try {
    for (
      let more = !isSequence || !scanner.isDone;
      more;
      more = isSequence ? !scanner.isDone : scanner.depth > 0
    ) {
      const kind = scanner.next();
      if (kind === Kind.Tag) onTag?.(scanner.argument);
      if (errors.length >= maxErrors) continue;
      if (kind === Kind.Text && !scanner.holdsUtf8()) errors.push(invalidText(scanner.offset));
      const opensSet = kind === Kind.Array && tags?.isSet(scanner.offset) === true;
      if (kind === Kind.Tag) {
        const error = tags?.open(scanner);
        if (error !== undefined) errors.push(error);
      } else if (kind === Kind.End) {
        tags?.close(scanner);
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
export function checkStructure(source: Source, mode: CheckMode): void {
  const [error] = findStructureErrors(source, mode, 1);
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
