import type { Source } from '../core/buffers/source.js';
import type { TagwireError } from '../core/errors.js';
import type { Format } from './format.js';
import { isPlainHex } from './hex/detection.js';
import { swappedHint, whyUnreadable } from './hints.js';
import { createMode, type Mode } from './mode.js';
import { FORMATS } from './table.js';
import { printableStart } from './text/printable.js';

const SPELLINGS = [FORMATS.hex, FORMATS.bytes];
/** A list whose first number, as a byte, would start an array, a map or a tag. */
const DECIMAL_LIST = /^\s*(?:<<|[[{(])\s*(?:-\d|1[2-9]\d|2\d\d)/;

/** For text in no format that can be told, if it may be bytes as a tool prints them. */
export function spellingHint(
  input: Source,
  { limits }: Mode,
  charset: string | undefined,
  likeliest: Format,
): string | undefined {
  const start = printableStart(input, charset);
  if (start === undefined) return undefined;
  // Nearly any bytes are a sequence.
  const single = createMode({ limits });
  const whyNot = (format: Format): TagwireError | undefined => whyUnreadable(input, format, single, charset);
  const fitting = SPELLINGS.find((format) => whyNot(format) === undefined);
  if (fitting !== undefined) return `If the text spells the bytes of CBOR, use from=${fitting.name}.`;
  if (isPlainHex(start) && !start.trimStart().startsWith('00')) return swappedHint(input, single);
  const isList = DECIMAL_LIST.test(start) && whyNot(FORMATS.bytes)!.code !== 'syntax';
  const resembled =
    SPELLINGS.find(({ detection }) => detection!.resembles(start)) ?? (isList ? FORMATS.bytes : undefined);
  if (resembled === undefined || resembled === likeliest) return undefined;
  return (
    whyNot(resembled)!.hint ??
    `If the text spells the bytes of CBOR, use from=${resembled.name} to get the exact place of the error.`
  );
}
