import { TagwireError, type WarningKind } from '../core/errors.js';
import type { Mode } from './mode.js';

/** Plain data, so that it can go to another process. */
export interface Warning {
  /** One sentence, which ends with the remedy. */
  readonly detail: string;
  readonly code: WarningKind;
  readonly offset?: number | undefined;
}

const NONE: readonly WarningKind[] = Object.freeze([]);

export function warningKinds(warnings: readonly Warning[]): readonly WarningKind[] {
  return warnings.length === 0 ? NONE : [...new Set(warnings.map(({ code }) => code))];
}

/** The error that `warnings=reject` asks for. It comes last, because any other error says more. */
export function warningError(
  warnings: readonly Warning[] | undefined,
  { rejectsWarnings }: Mode,
): TagwireError | undefined {
  const first = rejectsWarnings ? warnings?.[0] : undefined;
  return first && new TagwireError('warning', first.detail, { offset: first.offset });
}

export function rejectWarnings(warnings: readonly Warning[] | undefined, mode: Mode): void {
  const error = warningError(warnings, mode);
  if (error !== undefined) throw error;
}

export function countedBytes(length: number): string {
  return length === 1 ? '1 byte' : `${length} bytes`;
}

/** `offset` and `length` are undefined where they would not count the sender's bytes. */
export function ignoredBytes(offset: number | undefined, length: number | undefined): Warning {
  const amount = length === undefined ? 'more items' : countedBytes(length);
  const place = offset === undefined ? 'at the end' : `from byte ${offset} on`;
  return {
    detail: `Tagwire ignored ${amount} ${place}; if that is not padding, leave out trailing=ignore to see what is wrong.`,
    code: 'ignored-bytes',
    offset,
  };
}
