/** What plain JSON cannot tell apart from something else. */
export type LossKind = 'bytes' | 'tags' | 'keys' | 'values';

/** Losses as the bits of a number. */
export const enum Loss {
  None = 0,
  Bytes = 1,
  Tags = 2,
  Keys = 4,
  Values = 8,
}

const KINDS: readonly LossKind[] = ['bytes', 'tags', 'keys', 'values'];
const LISTS = Array.from({ length: 1 << KINDS.length }, (_, losses) =>
  Object.freeze(KINDS.filter((_kind, bit) => (losses >> bit) & 1)),
);

export function lossKinds(losses: number): readonly LossKind[] {
  return LISTS[losses]!;
}
