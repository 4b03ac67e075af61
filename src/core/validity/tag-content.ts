import { amend, asTagwireError, TagwireError } from '../errors.js';
import { isReferenceTag } from '../references/tags.js';
import type { Readable } from '../tags/readable.js';
import { describeTag, Tag, tagDefinition } from '../tags/registry.js';
import { Kind } from '../wire/constants.js';
import { type Scanner, scannerAt } from '../wire/scanner.js';

export function hasContentRule(tag: number): boolean {
  return tagDefinition(tag)?.content !== undefined;
}

/** A tag that a scanner has just read. */
type ScannedTag = Pick<Scanner, 'argument' | 'offset' | 'position' | 'source' | 'limits'>;

/** What a reference stands for is checked and read after the expansion. */
function isReference({ kind, argument }: Scanner): boolean {
  return kind === Kind.Tag && isReferenceTag(argument);
}

/** What the tag's content should be, if it is not that. */
export function unmetTagRule({ argument, source, position, limits }: ScannedTag): string | undefined {
  const rule = tagDefinition(argument)?.content;
  if (rule === undefined) return undefined;
  const maxDepth = Math.min(rule.maxDepth ?? Infinity, limits.maxDepth);
  try {
    const content = scannerAt(
      source,
      position,
      maxDepth < limits.maxDepth ? { ...limits, maxDepth } : limits,
    );
    return isReference(content) || rule.accepts(content) ? undefined : rule.expects;
  } catch (caught) {
    const tooDeep = asTagwireError(caught).code === 'too-deep';
    return tooDeep ? `${rule.expects}, within ${maxDepth} levels` : rule.expects;
  }
}

export function wrongContent({ argument, offset }: ScannedTag, expected: string): TagwireError {
  return new TagwireError('invalid-tag', `Tag ${describeTag(argument)} must enclose ${expected}.`, {
    offset,
  });
}

/** The readable form of a tag whose content meets its rule, if it has one. */
export function readableOf({ argument, offset, source, position, limits }: ScannedTag): Readable | undefined {
  const content = scannerAt(source, position, limits);
  try {
    return isReference(content) ? undefined : tagDefinition(argument)?.readable?.(content);
  } catch (caught) {
    throw amend(asTagwireError(caught), { offset });
  }
}

/** Within the structure of a Gordian Envelope, tag 24 is the older tag of a leaf, and takes any content. */
export class OpenEnvelopes {
  /** The depths of the open envelopes and leaves, in turn. */
  readonly #depths: number[] = [];

  /** Takes a tag that has just been read. */
  isLeaf({ argument, depth }: Scanner): boolean {
    const isWithin = this.#depths.length % 2 === 1;
    const isLeaf = isWithin && (argument === Tag.Leaf || argument === Tag.EmbeddedItem);
    if (isLeaf || (!isWithin && argument === Tag.Envelope)) this.#depths.push(depth);
    return isLeaf;
  }

  close({ depth }: Scanner): void {
    const depths = this.#depths;
    if (depths.length > 0 && depth < depths[depths.length - 1]!) depths.pop();
  }
}
