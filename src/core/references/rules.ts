// What expanding references in CBOR and resolving them in plain values have in common.
import { TagwireError } from '../errors.js';
import { TagNumber } from '../tags/numbers.js';

export function isRecordTag(tag: number): boolean {
  return tag >= TagNumber.FirstRecord && tag <= TagNumber.LastRecord;
}

/** A string gets a number only if a reference to it would be no longer than it is (cbor.schmorp.de/stringref). */
export function shortestNumbered(index: number): number {
  if (index < 24) return 3;
  if (index < 0x100) return 4;
  return index < 0x10000 ? 5 : 7;
}

export function invalidReference(message: string, offset: number, hint?: string): TagwireError {
  return new TagwireError('invalid-tag', message, { offset, hint });
}

export function undefinedRecord(tag: number, offset: number): TagwireError {
  const hint = 'With the option structures, cbor-x keeps the keys of its records outside the data.';
  return invalidReference(`Tag ${tag} stands for a record that is not defined before it.`, offset, hint);
}

/** Whether the tag's content is an index or the parts of a record, and so not the value that it stands for. */
export function needsExpansion(tag: number | bigint): boolean {
  return (
    tag === TagNumber.StringReference ||
    tag === TagNumber.SharedReference ||
    (tag >= TagNumber.RecordDefinitions && tag <= TagNumber.LastRecord)
  );
}
