import { Kind } from '../../core/wire/constants.js';
import { narrowerFloats } from '../../core/wire/float.js';
import type { Item } from '../match/document.js';
import type { Search } from '../match/search.js';
import type { Task } from '../match/tasks.js';
import type { Integer, PrintfPart, Type } from '../model.js';
import { landmarksOf } from './landmarks.js';
import { parseFloatText } from './printf-float.js';
import { type Conversion, print, type Printable, RADIXES } from './printf-format.js';
import { ANYWHERE, Splits } from './splits.js';
import { isUtf8, utf8Bytes, utf8Text } from '#platform/bytes';

const INTEGERS: Readonly<Record<number, readonly [pattern: RegExp, prefix: string]>> = {
  2: [/^()(?:0b)?([01]*)$/i, '0b'],
  8: [/^()([0-7]*)$/, '0o'],
  10: [/^([-+]?)(\d*)$/, ''],
  16: [/^()(?:0x)?([\da-f]*)$/i, '0x'],
};
/** Beyond its width and precision. The largest float has 309 digits. */
const MAX_NUMBER_LENGTH = 1024;
const MAX_CHARACTER_LENGTH = 4;
const STEPS_PER_PRINT = 16;

/** Whether some values of the arguments' types are printed as this text (RFC 9741 section 2.3). */
export function* isPrinted(search: Search, parts: readonly PrintfPart[], item: Item): Task<boolean> {
  const { document, offset } = item;
  if (document.kindAt(offset) !== Kind.Text) return false;
  const splits = new Splits(document.payloadAt(offset), document.budget);
  let offsets = new Set([0]);
  for (let index = 0; index < parts.length && offsets.size > 0; index++) {
    const [part, next] = [parts[index]!, parts[index + 1]];
    if (!('conversion' in part)) {
      offsets = splits.afterLiteral(offsets, part);
      continue;
    }
    const { conversion, argument } = part;
    const filter = next === undefined ? splits.atEnd : 'conversion' in next ? ANYWHERE : splits.before(next);
    offsets = yield* splits.after(
      offsets,
      filter,
      (bytes) => isField(search, conversion, argument, bytes, item),
      maxLengthOf(conversion),
    );
  }
  return offsets.has(splits.bytes.length);
}

function maxLengthOf({ letter, width, precision }: Conversion): number {
  if (letter === 's') return Math.max(width, precision ?? Infinity);
  return width + (letter === 'c' ? MAX_CHARACTER_LENGTH : (precision ?? 0) + MAX_NUMBER_LENGTH);
}

function* isField(
  search: Search,
  conversion: Conversion,
  type: Type,
  bytes: Uint8Array,
  { document }: Item,
): Task<boolean> {
  if (!isUtf8(bytes)) return false;
  const text = utf8Text(bytes);
  const values = readingsOf(conversion, text);
  // Rounding and cutting short lose what the value was, so those that the type mentions are tried too.
  if (values.length > 0 && isLossy(conversion))
    for (const landmark of landmarksOf(type, document.budget))
      values.push(...valuesNear(landmark, conversion));
  for (const value of values) {
    search.spend(
      STEPS_PER_PRINT +
        text.length +
        (conversion.precision ?? 0) +
        conversion.width +
        (typeof value === 'string' ? value.length : 0),
    );
    if (print(conversion, value) !== text) continue;
    const argument =
      typeof value === 'string'
        ? document.stringItem(Kind.Text, utf8Bytes(value))
        : typeof value === 'bigint'
          ? document.integerItem(value)
          : document.floatItem(value);
    if (yield* search.accepts(type, argument)) return true;
  }
  return false;
}

function isLossy({ letter, precision }: Conversion): boolean {
  return letter === 's' ? precision !== undefined : letter !== 'c' && !(letter in RADIXES);
}

function valuesNear(landmark: Integer | string, { letter }: Conversion): Printable[] {
  if (typeof landmark === 'string') return letter === 's' ? [landmark] : [];
  // The neighbours are for bounds that are left out.
  return letter === 's'
    ? []
    : [1, 1 - Number.EPSILON, 1 + Number.EPSILON].map((factor) => Number(landmark) * factor);
}

/** The values that may have been printed so. */
function readingsOf(conversion: Conversion, text: string): Printable[] {
  const { letter } = conversion;
  if (letter === 's') return unpadded(conversion, text);
  if (letter === 'c')
    return unpadded(conversion, text).flatMap((each) => (each === '' ? [] : [BigInt(each.codePointAt(0)!)]));
  const radix = RADIXES[letter];
  // The argument may have been a narrower float, whose value the digits only come near.
  if (radix === undefined)
    return [parseFloatText(text.trim()) ?? []].flat().flatMap((value) => [value, ...narrowerFloats(value)]);
  const [pattern, prefix] = INTEGERS[radix]!;
  const [, sign, digits] = pattern.exec(text.trim()) ?? [];
  return digits === undefined ? [] : [BigInt(`${prefix}0${digits}`) * (sign === '-' ? -1n : 1n)];
}

/** Any of the spaces at the padded side may be the value's own. */
function unpadded({ flags, width }: Conversion, text: string): string[] {
  const texts = [text];
  const isLeftAligned = flags.includes('-');
  for (let rest = text; text.length <= width && rest.at(isLeftAligned ? -1 : 0) === ' ';)
    texts.push((rest = isLeftAligned ? rest.slice(0, -1) : rest.slice(1)));
  return texts;
}
