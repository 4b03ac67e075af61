import { asTagwireError } from '../errors.js';
import { isReferenceTag } from '../references/tags.js';
import { Tag, tagDefinition } from '../tags/registry.js';
import { Kind } from '../wire/constants.js';
import { type Scanner, scannerAt } from '../wire/scanner.js';

export function hasContentRule(tag: number): boolean {
  return tagDefinition(tag)?.content !== undefined;
}

/** For a scanner that has just read a tag: what its content should be, if it is not that. */
export function unmetTagRule({ argument, source, position, limits }: Scanner): string | undefined {
  const rule = tagDefinition(argument)?.content;
  if (rule === undefined) return undefined;
  try {
    const content = scannerAt(source, position, limits);
    // What a reference stands for is checked after the expansion.
    if (content.kind === Kind.Tag && isReferenceTag(content.argument)) return undefined;
    return rule.accepts(content) ? undefined : rule.expects;
  } catch (caught) {
    const tooDeep = asTagwireError(caught).code === 'too-deep';
    return tooDeep ? `${rule.expects}, within ${limits.maxDepth} levels` : rule.expects;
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
