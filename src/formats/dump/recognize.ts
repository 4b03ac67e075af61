import type { Source } from '../../core/buffers/source.js';
import { undefinedOnError } from '../../core/errors.js';
import { hexValue } from '../../core/text/ascii.js';
import { Char } from '../../core/text/constants.js';
import { type Line, linesOf, MAX_LINE_LENGTH, nextLineStart, offsetOf } from './lines.js';
import { OD_DIGITS, Offsets } from './offsets.js';
import { groupsOf, readRow } from './row.js';

const MAX_TITLE_LINES = 4;
/** Fewer bytes could show their text, or lead to the next offset, by chance. */
const TELLING_BYTES = 8;
const ZEPHYR_TITLE = /<(?:err|wrn|inf|dbg)> /;
/** A line that starts with a word of hex digits may be damaged data, and is never skipped. */
const TITLE = /^(?!(?:0x)?[\da-f]+(?:[\s,]|:\s|$))/i;

/** Where a dump's data starts, and whether its lines have offsets. */
export interface DumpLayout {
  readonly start: number;
  readonly hasOffsets: boolean;
}

/** The layout of text that starts with an offset. Such a dump can pass for plain hex, so this is asked first. */
export function layoutByOffsets(text: Source): DumpLayout | undefined {
  const start = nextLineStart(text, text.start);
  if (!mayStartWithOffset(text, start)) return undefined;
  const [first, second] = linesOf(text.range(start, Math.min(text.end, start + MAX_LINE_LENGTH)));
  return startsWithOffset(first!, second) ? { start, hasOffsets: true } : undefined;
}

/** The layout of text that is not plain hex, if it is a dump. */
export function layoutOf(text: Source): DumpLayout | undefined {
  const lines = [...linesOf(text.range(text.start, Math.min(text.end, text.start + MAX_LINE_LENGTH)))];
  for (const [index, line] of lines.slice(0, MAX_TITLE_LINES + 1).entries()) {
    const offset = offsetOf(line);
    const hasOffsets =
      offset !== undefined &&
      (startsWithOffset(line, lines[index + 1]) || hasColumn(line, offset.end) || line.isLogged);
    const isDump =
      hasOffsets ||
      hasColumn(line, 0) ||
      (groupsOf(line, 0).length > 0 && (line.isLogged || lines.some(({ text }) => text === '*')));
    // What comes before offset 0 cannot be a part of the dump.
    const isFirst =
      index === 0 || (hasOffsets ? /^0+$/.test(offset.digits) : ZEPHYR_TITLE.test(lines[index - 1]!.text));
    if (isDump && isFirst) return { start: line.start, hasOffsets };
    if (!TITLE.test(line.text)) return undefined;
  }
  return undefined;
}

/** Keeps plain hex from paying for more: its first group is too short, too long, or like the second. */
function mayStartWithOffset(text: Source, start: number): boolean {
  const first = (text.at(start + 1) | 0x20) === Char.LowerX ? start + 2 : start;
  const width = countDigits(text, first);
  if (width < 4 || width > 16 || first + width === text.end) return false;
  return text.at(first + width) !== Char.Space || countDigits(text, first + width + 1) !== width;
}

function countDigits(text: Source, start: number): number {
  let count = 0;
  while (count <= 16 && hexValue(text.at(start + count)) >= 0) count++;
  return count;
}

/** In CBOR, 00 is a whole item, so a first group that starts with it is seldom data. */
function startsWithOffset(line: Line, next: Line | undefined): boolean {
  const offset = offsetOf(line);
  if (offset === undefined) return false;
  const { digits, isMarked, hasPrefix, end } = offset;
  const isLow = digits.startsWith('00');
  if (end === line.text.length) return false;
  if (isMarked ? isLow || hasPrefix : isLow && digits.length === OD_DIGITS) return true;
  const [first, second] = groupsOf(line, end);
  if (first === undefined) return false;
  const following = next && offsetOf(next);
  // od -A x, whose groups may be wider than its offsets.
  if (
    digits === '000000' &&
    first.digits.length !== digits.length &&
    following?.digits.length === digits.length
  )
    return true;
  const isWider = digits.length > first.digits.length;
  if (isLow && isWider && (first.gap > 1 || second !== undefined)) return true;

  const row = undefinedOnError(() => readRow(line, end, undefined));
  if (row === undefined || (row.bytes.length < TELLING_BYTES && !(isLow && isWider))) return false;
  if (row.column !== 'absent') return row.column !== 'unrelated';
  const offsets = new Offsets();
  return (
    following?.digits.length === digits.length &&
    offsets.advance(offset, 0, false) &&
    offsets.advance(following, row.bytes.length, false)
  );
}

function hasColumn(line: Line, start: number): boolean {
  const column = undefinedOnError(() => readRow(line, start, undefined))?.column ?? 'absent';
  return column !== 'absent' && (column !== 'unrelated' || line.text.includes(' |'));
}
