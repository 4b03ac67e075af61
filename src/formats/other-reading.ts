// Text that is JSON may also be, and more likely is, something else.
import { withOutput } from '../core/buffers/output.js';
import type { Source } from '../core/buffers/source.js';
import { undefinedOnError } from '../core/errors.js';
import { hexValue } from '../core/text/ascii.js';
import { Char } from '../core/text/constants.js';
import { isContainer } from '../core/wire/kinds.js';
import type { Reading } from './convert.js';
import type { Format } from './format.js';
import { whyUnreadable } from './hints.js';
import { skipBlanks } from './json/parse-value.js';
import { createMode } from './mode.js';
import { readCbor } from './read.js';
import { FORMATS } from './table.js';
import { asUtf8 } from './text/charset.js';
import { printableStart } from './text/printable.js';
import type { Warning } from './warnings.js';
import { latin1Text, utf8Bytes } from '#platform/bytes';

/** Six or more digits that, as hex, begin an array. */
const ARRAY_IN_DIGITS = /^\s*(?:8[\de]|9\d)[\de]{4,}\s*$/i;
/** A list whose first number is the head of an array, a map or a tag, or what `JSON.stringify` makes of a Buffer. */
const BYTE_LIST = /^\s*(?:\[\s*(?:-\d|[12]\d\d)|\{\s*"(?:type"\s*:\s*"Buffer|0)")/;
const BUFFER_KEY_STARTS = utf8Bytes('t0');
const WRAPPER = /^\$(?:bytes|int|float|simple|tags|map)"\s*:/;
const WRAPPER_BYTES = 32;

/** Whether JSON is a number whose digits may be an array in hex that was cut short. */
export function mayBeCutArray(start = ''): boolean {
  return ARRAY_IN_DIGITS.test(start);
}

/** Another format in which an input that is read as JSON makes good sense. */
export function otherReading(input: Source, { from, mode, charset, part }: Reading): Format | undefined {
  if (from.isPlain !== true) return undefined;
  const text = undefinedOnError(() => asUtf8(input, charset));
  if (text === undefined) return undefined;
  const typed = FORMATS['typed-json'];
  if (hasWrapper(text)) {
    const whole = createMode({ ...mode, isSequence: true });
    return whyUnreadable(text, typed, whole, 'utf-8') === undefined ? typed : undefined;
  }
  if (from.isSequence || (mode.isSequence && part !== undefined)) return undefined;
  // Most JSON is ruled out by its first two characters, which is much quicker than the patterns.
  const first = skipBlanks(text, text.start);
  const secondAt = skipBlanks(text, first + 1);
  const second = text.at(secondAt);
  const isObject = text.at(first) === Char.OpenBrace;
  if (!isObject && second !== Char.Minus && hexValue(second) < 0) return undefined;
  if (isObject && !BUFFER_KEY_STARTS.includes(text.at(secondAt + 1))) return undefined;
  const start = printableStart(text, 'utf-8') ?? '';
  if (mayBeCutArray(start)) return FORMATS.hex;
  return BYTE_LIST.test(start) && spellsContainer(text, mode) ? FORMATS.bytes : undefined;
}

function hasWrapper(text: Source): boolean {
  const bytes = text.buffer();
  for (let at = bytes.indexOf(Char.Dollar, 1); at >= 0; at = bytes.indexOf(Char.Dollar, at + 1)) {
    const isKeyStart = bytes[at - 1] === Char.Quote;
    if (isKeyStart && WRAPPER.test(latin1Text(bytes, at, Math.min(at + WRAPPER_BYTES, bytes.length))))
      return true;
  }
  return false;
}

function spellsContainer(text: Source, { limits }: Reading['mode']): boolean {
  const single = createMode({ limits });
  return withOutput(limits, (scratch) => {
    const cbor = undefinedOnError(() => readCbor(text, FORMATS.bytes, single, 'utf-8', scratch));
    if (cbor === undefined) return false;
    return isContainer(cbor.at(cbor.start) >> 5) && whyUnreadable(cbor, FORMATS.cbor, single) === undefined;
  });
}

export function otherFormat(read: Format, other: Format): Warning {
  const options = `from=${other.name}${read.isSequence ? ' and seq=true' : ''}`;
  return {
    detail: `The input was read as ${read.name}, but may be ${other.name}; say which it is, with from=${read.name} or ${options}.`,
    code: 'other-format',
  };
}
