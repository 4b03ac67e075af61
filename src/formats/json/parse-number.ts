import type { Output } from '../../core/buffers/output.js';
import type { Source } from '../../core/buffers/source.js';
import { badSyntax } from '../../core/errors.js';
import { integerTooLong, tooDeep } from '../../core/limits.js';
import { Char, isDigit } from '../../core/text/ascii.js';
import { Info, Kind } from '../../core/wire/constants.js';
import { putDouble, putFloat } from '../../core/wire/float.js';
import { putHead } from '../../core/wire/head.js';
import { parseDecimalInteger, writeInteger } from '../../core/wire/integer.js';
import type { Mode } from '../mode.js';
import { MAX_POWER, POWERS, productError } from './powers-of-ten.js';
import { refuse, syntaxError } from './syntax-errors.js';

/** A double holds every integer of this many digits. */
const EXACT_DIGITS = 15;
/** The last power of ten that a double holds exactly. */
const EXACT_POWER = 22;
/** Far above the relative error of the double-double product. */
const UNCERTAINTY = 2 ** -90;

/** Writes the JSON number at `start` as CBOR into at least nine reserved bytes, and returns its end. */
export function parseNumber(
  source: Source,
  start: number,
  output: Output,
  mode: Mode,
  depth: number,
): number {
  const { view, end } = source;
  const isNegative = view.getUint8(start) === Char.Minus;
  const first = isNegative ? start + 1 : start;
  // The digits, without the point: the first 15 significant ones, and those after them.
  let leading = 0;
  let trailing = 0;
  let trailingDigits = 0;
  let point = -1;
  let i = first;
  for (; i < end; i++) {
    const digit = view.getUint8(i) - Char.Zero;
    if (digit < 0 || digit > 9) {
      if (digit !== Char.Dot - Char.Zero || point >= 0) break;
      point = i;
    } else if (leading < 1e14) {
      leading = leading * 10 + digit;
    } else {
      trailing = trailing * 10 + digit;
      trailingDigits++;
    }
  }
  const wholeDigits = (point < 0 ? i : point) - first;
  if (wholeDigits === 0) throw syntaxError(source, first, 'a digit');
  if (wholeDigits > 1 && view.getUint8(first) === Char.Zero) {
    throw badSyntax('A number cannot have leading zeros.', first);
  }
  if (point === i - 1) throw syntaxError(source, i, 'a digit after the decimal point');

  let power = point < 0 ? 0 : point + 1 - i;
  if ((source.at(i) | 0x20) === Char.LowerE) {
    const sign = source.at(++i);
    if (sign === Char.Minus || sign === Char.Plus) i++;
    if (!isDigit(source.at(i))) throw syntaxError(source, i, 'a digit in the exponent');
    let exponent = 0;
    for (; isDigit(source.at(i)); i++) exponent = exponent * 10 + (source.at(i) - Char.Zero);
    power += sign === Char.Minus ? -exponent : exponent;
  } else if (point < 0) {
    // The argument in two halves. Every term is exact in a double.
    const kind = isNegative && leading > 0 ? Kind.Negative : Kind.Unsigned;
    const shift = POWERS[2 * (Math.min(trailingDigits, EXACT_POWER) + MAX_POWER)]!;
    const leadingHigh = Math.floor(leading / 0x1_0000_0000);
    const sum = (leading - leadingHigh * 0x1_0000_0000) * shift + trailing - kind;
    const high = leadingHigh * shift + Math.floor(sum / 0x1_0000_0000);
    if (high <= 0xffffffff) putWideHead(output, kind, high | 0, sum | 0);
    else writeBignum(source, start, i, output, mode, depth);
    return i;
  }

  let value = NaN;
  if (trailingDigits === 0 && Math.abs(power) <= EXACT_POWER) {
    value = power < 0 ? leading / powerOfTen(-power) : leading * powerOfTen(power);
  } else if (trailingDigits <= EXACT_DIGITS && Math.abs(power) <= MAX_POWER) {
    const shift = powerOfTen(trailingDigits);
    const shifted = leading * shift;
    const digits = shifted + trailing;
    const digitsError = productError(leading, shift, shifted) + (trailing - (digits - shifted));
    const scale = powerOfTen(power);
    const product = digits * scale;
    const scaleError = POWERS[2 * (power + MAX_POWER) + 1]!;
    const error = productError(digits, scale, product) + digits * scaleError + digitsError * scale;
    const margin = product * UNCERTAINTY;
    if (product + (error - margin) === product + (error + margin)) value = product + error;
  }
  if (Number.isNaN(value)) value = parseByEngine(source, start, i, mode);
  else if (isNegative) value = -value;
  if (mode.forcesDoubles) output.position = putDouble(output.view, output.position, value);
  else output.position = putFloat(output.view, output.position, value);
  return i;
}

/** Both the digits and the power of ten are exact, so the one division rounds correctly. */
export function putShortDecimal(
  view: DataView,
  at: number,
  sign: number,
  digits: number,
  places: number,
  mode: Mode,
): number {
  const value = (1 - 2 * sign) * (digits / powerOfTen(places));
  return mode.forcesDoubles ? putDouble(view, at, value) : putFloat(view, at, value);
}

function powerOfTen(power: number): number {
  return POWERS[2 * (power + MAX_POWER)]!;
}

function parseByEngine(source: Source, start: number, end: number, mode: Mode): number {
  const value = Number(source.buffer(start, end).toString('latin1'));
  if (!Number.isFinite(value))
    refuse(mode, 'out-of-range', 'The number is too large for a 64-bit float.', start);
  return value;
}

/** The halves of the argument come as signed words, which need no heap. */
function putWideHead(output: Output, kind: Kind, high: number, low: number): void {
  const { view, position } = output;
  if (high === 0 && low >= 0) {
    output.position = putHead(view, position, kind, low);
    return;
  }
  view.setUint8(position, (kind << 5) | (high === 0 ? Info.FourBytes : Info.EightBytes));
  view.setInt32(position + 1, high);
  output.position = position + (high === 0 ? 5 : 9);
  view.setInt32(output.position - 4, low);
}

function writeBignum(
  source: Source,
  start: number,
  end: number,
  output: Output,
  mode: Mode,
  depth: number,
): void {
  const { limits } = mode;
  const value = parseDecimalInteger(source.buffer(start, end).toString('latin1'), limits.maxIntegerBytes);
  if (value === undefined) refuse(mode, 'out-of-range', integerTooLong(limits).message, start);
  // A bignum is a tag, and tags count as a level.
  if (depth >= limits.maxDepth) throw tooDeep(limits, start);
  writeInteger(output, value ?? 0n);
}
