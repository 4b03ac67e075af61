import type { Output } from '../../core/buffers/output.js';
import { Source } from '../../core/buffers/source.js';
import { isUnreadable, TagwireError } from '../../core/errors.js';
import { withPath } from '../../core/notation/path.js';
import { describeTag, Tag } from '../../core/tags/registry.js';
import { findErrors } from '../../core/validity/check.js';
import type { CheckMode } from '../../core/validity/structure.js';
import { Kind } from '../../core/wire/constants.js';
import { describeKind } from '../../core/wire/kinds.js';
import { Scanner } from '../../core/wire/scanner.js';
import type { Outline } from '../../formats/cbor/check.js';

export interface Unwrapping {
  /** The tags that must be outermost, or undefined for all that are there. */
  readonly tags: readonly bigint[] | undefined;
  /** Whether to open the tag 24 byte string beneath them. */
  readonly opens: boolean;
  /** Hears, for each item, what came off. */
  readonly onRemoved: (tags: readonly bigint[]) => void;
}

/** Takes tags off each item of checked CBOR, and keeps the bytes within. */
export function unwrap(
  cbor: Source,
  { ends }: Outline,
  output: Output,
  mode: CheckMode,
  unwrapping: Unwrapping,
): void {
  const scanner = new Scanner(cbor, mode.limits);
  for (const end of ends) {
    const removed = takeTags(scanner, unwrapping, mode);
    if (unwrapping.opens) output.append(openEmbedded(scanner, mode));
    else output.append(cbor.bytes, scanner.offset, cbor.start + end);
    scanner.restartAt(cbor.start + end);
    unwrapping.onRemoved(removed);
  }
}

/** Leaves the scanner on the head of what is beneath the tags. */
function takeTags(scanner: Scanner, { tags, opens }: Unwrapping, mode: CheckMode): bigint[] {
  const removed: bigint[] = [];
  const current = (): bigint | undefined =>
    scanner.kind === Kind.Tag ? BigInt(scanner.exactArgument()) : undefined;
  const take = (expected: bigint): void => {
    const found = current();
    if (found !== expected) {
      const what = found === undefined ? describeKind(scanner.kind) : `tag ${describeTag(found)}`;
      throw errorAt(
        'tag-mismatch',
        `Expected tag ${describeTag(expected)}, but found ${what}.`,
        scanner,
        mode,
      );
    }
    removed.push(expected);
    scanner.next();
  };
  scanner.next();
  if (tags !== undefined) tags.forEach(take);
  else for (let tag = current(); tag !== undefined; tag = current()) take(tag);
  const embedding = BigInt(Tag.EmbeddedItem);
  if (opens && (scanner.kind === Kind.Tag || removed.at(-1) !== embedding)) take(embedding);
  return removed;
}

function openEmbedded(content: Scanner, mode: CheckMode): Uint8Array {
  if (content.kind !== Kind.Bytes) {
    throw errorAt(
      'invalid-tag',
      `Tag 24 must enclose a byte string, not ${describeKind(content.kind)}.`,
      content,
      mode,
    );
  }
  const embedded = content.payload();
  const [error] = findErrors(Source.of(embedded), { ...mode, isSequence: false }, 0, 1);
  if (error === undefined) return embedded;
  const message = `In the item embedded under tag 24, at its byte ${error.offset ?? 0}: ${error.message}`;
  throw errorAt(isUnreadable(error) ? 'invalid-tag' : error.code, message, content, mode);
}

function errorAt(
  code: TagwireError['code'],
  message: string,
  { source, offset }: Scanner,
  mode: CheckMode,
): TagwireError {
  return withPath(new TagwireError(code, message, { offset }), source, mode.limits, mode.isSequence);
}
