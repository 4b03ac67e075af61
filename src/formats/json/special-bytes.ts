/**
 * Flags, by its top bit, the first byte of a little-endian word that a JSON string must escape:
 * a control, a quote or a backslash. Flags above the first mean nothing.
 */
export function specialBytes(word: number): number {
  // Flipping bit 1 moves the quote next to the controls, so one subtraction finds both.
  return (((word ^ 0x02020202) - 0x21212121) | ((word ^ 0x5c5c5c5c) - 0x01010101)) & ~word & 0x80808080;
}

/** How many bytes come before the first flagged one. */
export function plainBytes(flags: number): number {
  return (31 - Math.clz32(flags & -flags)) >> 3;
}

/** A key's signature for the `KeyStack` folds its words; the last is filled with zeros. */
export function foldWord(signature: number, word: number): number {
  return ((signature << 7) | (signature >>> 25)) ^ word;
}

/** The signature of a key that is already in the output, which has room for a word past its end. */
export function signatureOf(view: DataView, start: number, end: number): number {
  let signature = 0;
  let at = start;
  for (; at + 4 <= end; at += 4) signature = foldWord(signature, view.getInt32(at, true));
  return foldWord(signature, view.getInt32(at, true) & ((1 << ((end - at) << 3)) - 1));
}
