import { TagwireError } from '../../core/errors.js';
import type { Offset } from './lines.js';

/** A number holds this many digits exactly, and no dump is long enough for the others to change. */
const SIGNIFICANT_DIGITS = 12;
/** The width of the offsets of od, which are octal or decimal unless they have six digits. */
export const OD_DIGITS = 7;
const RADIXES = [
  [16, /^/],
  [8, /^[0-7]+$/],
  [10, /^\d+$/],
] as const;

/** One way to read the offsets. */
interface Numbering {
  readonly radix: number;
  readonly digits: RegExp;
  last: number | undefined;
  /** For each `*`, the count of bytes that it stands for. */
  readonly repeats: number[];
}

/** Checks that each line starts where the last one ended. No dump names the base of its offsets, so it tries each. */
export class Offsets {
  #numberings: Numbering[] = RADIXES.map(([radix, digits]) => ({
    radix,
    digits,
    last: undefined,
    repeats: [],
  }));
  #width = 0;

  /** Whether the offset follows a line of `length` bytes, which may have been repeated. */
  advance({ digits }: Offset, length: number, isRepeated: boolean): boolean {
    this.#width ||= digits.length;
    this.#numberings = this.#numberings.filter((numbering) => {
      // In octal, 20 follows 0, which would hide a missing line in hex.
      if (!numbering.digits.test(digits) || (numbering.radix === 8 && this.#width !== OD_DIGITS))
        return false;
      const value = parseInt(digits.slice(-SIGNIFICANT_DIGITS), numbering.radix);
      const skipped = value - (numbering.last ?? value) - length;
      numbering.last = value;
      if (!isRepeated) return skipped === 0;
      numbering.repeats.push(skipped);
      return skipped > 0 && skipped % length === 0;
    });
    return this.#numberings.length > 0;
  }

  /** For each `*`, the count of bytes that it stands for. The first is at `starOffset` in the text. */
  repeats(starOffset: number): readonly number[] {
    const ofOd = this.#numberings.filter(({ radix }) => radix !== 16 && this.#width === OD_DIGITS);
    if (ofOd.length > 1) throw unknownRepeats('the offsets could be octal or decimal', starOffset);
    return (ofOd[0] ?? this.#numberings[0]!).repeats;
  }
}

export const REPEATS_HINT = 'Dump every line: give od or hexdump the option -v, and xxd no -a.';

export function unknownRepeats(reason: string, offset: number): TagwireError {
  return new TagwireError(
    'syntax',
    `The "*" stands for repeated lines, but not for a known number: ${reason}.`,
    {
      offset,
      hint: REPEATS_HINT,
    },
  );
}
