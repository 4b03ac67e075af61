import { TagwireError } from '../../core/errors.js';
import type { Line, Offset } from './lines.js';
import type { Row } from './row.js';

/** No machine has a wider word, so a wider group is a run of bytes. */
const MAX_WORD_DIGITS = 16;
const XXD_DIGITS = 4;
/** `xxd -e` pads a short word on the left, with two spaces for each byte. */
const PADDED_GAP = 3;

/** Refuses a dump whose groups of bytes are, or may be, little-endian words. */
export class ByteOrder {
  #digits = 0;
  #start = 0;
  #isKnown = false;

  add({ groups, column }: Row, line: Line, offset: Offset | undefined): void {
    const [first, last] = [groups[0]!, groups.at(-1)!];
    if (this.#digits === 0) this.#start = line.start + first.end - first.digits.length;
    const digits = (this.#digits = Math.max(this.#digits, first.digits.length));
    if (digits === 2) return;
    const isLikeXxd = offset?.isMarked === true && !first.hasPrefix;
    if (column === 'reversed' || (isLikeXxd && last.gap >= PADDED_GAP)) throw wordsError(this.#start);
    const isWord = Number.isInteger(Math.log2(digits)) && digits <= MAX_WORD_DIGITS;
    this.#isKnown ||=
      column === 'as-printed' ||
      (isLikeXxd && (digits === XXD_DIGITS || !isWord || last.digits.length < digits));
    // Only a text column could still tell.
    if (!isLikeXxd && column === 'absent') this.check();
  }

  check(): void {
    if (this.#digits > 2 && !this.#isKnown) throw wordsError(this.#start);
  }
}

function wordsError(offset: number): TagwireError {
  return new TagwireError(
    'syntax',
    'The dump shows words of several bytes, which hexdump, od and xxd -e print with the bytes swapped.',
    { offset, hint: 'Dump single bytes: use xxd, hexdump -C or od -t x1, or x/xb in gdb.' },
  );
}
