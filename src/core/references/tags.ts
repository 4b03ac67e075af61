import { Tag } from '../wire/constants.js';

const OTHER_TAGS: ReadonlySet<number> = new Set([
  Tag.Shareable,
  Tag.PackedEarlyDraft,
  Tag.Packed,
  Tag.StringNamespace,
  Tag.SharedNamespace,
  Tag.PackedSplit,
  Tag.BundledStrings,
]);

export function isRecordTag(tag: number): boolean {
  return tag >= Tag.FirstRecord && tag <= Tag.LastRecord;
}

/** Whether the tag belongs to a scheme in which an item stands for one that was written earlier. */
export function isReferenceTag(tag: number): boolean {
  return needsExpansion(tag) || OTHER_TAGS.has(tag);
}

/** Whether the tag's content is an index or the parts of a record, and so not the value that it stands for. */
export function needsExpansion(tag: number | bigint): boolean {
  const isRecord = tag >= Tag.RecordDefinitions && tag <= Tag.LastRecord;
  return isRecord || tag === Tag.StringReference || tag === Tag.SharedReference;
}

/**
 * Thrown by a pass that meets its first reference tag, for the caller to expand the input and start again.
 * So input without references is read once. It is made once, because a stack trace is costly and of no use here.
 */
export const REFERENCE_FOUND = new Error('The input has references, which have to be expanded first.');

export function stopAtReference(tag: number): void {
  if (isReferenceTag(tag)) throw REFERENCE_FOUND;
}
