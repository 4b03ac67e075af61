import { integerTooLong, type Limits } from '../../core/limits.js';
import { parseDecimalInteger } from '../../core/wire/integer.js';
import type { Cursor } from './cursor.js';

const HEX_FLOAT = /([+-]?)0x(?=\.?[\da-f])([\da-f]*)(?:\.([\da-f]*))?p([+-]?\d+)/iy;
const BASED_INTEGER = /([+-]?)(0x[\da-f]+|0o[0-7]+|0b[01]+)/iy;
const DECIMAL = /[+-]?(?:\d+(\.\d*)?|(\.\d+))(e[+-]?\d+)?/iy;
const NOT_FINITE = /-?Infinity|NaN/y;
/** 53 bits, and enough beyond them to round by. */
const KEPT_HEX_DIGITS = 16;

/** Reads an integer as a bigint, or a float as a number. Undefined if no number starts here. */
export function readNumber(cursor: Cursor, limits: Limits): bigint | number | undefined {
  const start = cursor.position;
  const finite = (value: number): number => {
    if (Number.isFinite(value)) return value;
    throw cursor.error('The number is too large for a 64-bit float.', start, 'out-of-range');
  };
  let match = cursor.match(HEX_FLOAT);
  if (match !== null) {
    const [, sign, whole = '', fraction = '', exponent] = match;
    return finite(
      (sign === '-' ? -1 : 1) * hexFloat(whole + fraction, Number(exponent) - 4 * fraction.length),
    );
  }
  match = cursor.match(BASED_INTEGER);
  const tooLong = (): never => {
    throw cursor.error(integerTooLong(limits).message, start, 'out-of-range');
  };
  if (match !== null) {
    if (match[0].length > 8 * limits.maxIntegerBytes + 3) tooLong();
    return match[1] === '-' ? -BigInt(match[2]!) : BigInt(match[2]!);
  }
  match = cursor.match(DECIMAL);
  if (match === null) {
    match = cursor.match(NOT_FINITE);
    return match === null ? undefined : Number(match[0]);
  }
  if ((match[1] ?? match[2] ?? match[3]) !== undefined) return finite(Number(match[0]));
  return parseDecimalInteger(match[0], limits.maxIntegerBytes) ?? tooLong();
}

/** The hex digits times 2^exponent, rounded to the nearest double, ties to even. */
function hexFloat(allDigits: string, exponent: number): number {
  const digits = allDigits.replace(/^0+/, '');
  if (digits === '') return 0;
  // One more bit stands for all the digits that are dropped.
  const dropped = digits.slice(KEPT_HEX_DIGITS);
  const significand =
    (BigInt(`0x${digits.slice(0, KEPT_HEX_DIGITS)}`) << 1n) | (/[^0]/.test(dropped) ? 1n : 0n);
  const scale = exponent + 4 * dropped.length - 1;
  const width = significand.toString(2).length;
  if (scale + width < -1075) return 0;
  const excess = Math.max(0, width - 53, -1074 - scale);
  const kept = significand >> BigInt(excess);
  const twiceRest = (significand - (kept << BigInt(excess))) << 1n;
  const unit = 1n << BigInt(excess);
  const roundsUp = twiceRest > unit || (twiceRest === unit && (kept & 1n) === 1n);
  return Number(roundsUp ? kept + 1n : kept) * 2 ** (scale + excess);
}
