import type { Source } from '../../core/buffers/source.js';
import { TagwireError } from '../../core/errors.js';
import { isRecordTag } from '../../core/references/rules.js';
import { describeTag, Tag } from '../../core/tags/registry.js';
import type { CheckMode } from '../../core/validity/structure.js';
import { Kind } from '../../core/wire/constants.js';
import { Scanner } from '../../core/wire/scanner.js';

/** By tag, the references whose meaning depends on it. */
const DEPENDENTS = new Map<number, (tag: number) => boolean>([
  [Tag.StringNamespace, (tag) => tag === Tag.StringReference],
  [Tag.Shareable, (tag) => tag === Tag.SharedReference],
  [Tag.RecordDefinitions, isRecordTag],
  [Tag.InlineRecord, isRecordTag],
]);

/** Throws if putting on or taking off one of these tags changes what a reference in `content` points at. */
export function checkNumbering(
  tags: Iterable<bigint>,
  content: Source,
  { limits }: CheckMode,
  hint: string,
): void {
  for (const tag of new Set(tags)) {
    const dependsOnIt = DEPENDENTS.get(Number(tag));
    if (dependsOnIt === undefined) continue;
    for (const scanner = new Scanner(content, limits); !scanner.isDone;) {
      if (scanner.next() !== Kind.Tag || !dependsOnIt(scanner.argument)) continue;
      const message = `The item has references, and tag ${describeTag(tag)} changes what they point at.`;
      throw new TagwireError('invalid-tag', message, { hint });
    }
  }
}
