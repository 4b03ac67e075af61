import { floatText } from '../../core/notation/float-text.js';
import { Char } from '../../core/text/ascii.js';
import { Info } from '../../core/wire/constants.js';
import { readFloat } from '../../core/wire/float.js';
import { MAX_POWER, POWERS, productError } from './powers-of-ten.js';
import { putDigits, putEightDigits, putFraction } from './print-integer.js';

/** Far above the error of the scaled value, and far below one unit of it. */
const TOO_CLOSE = 1e-6;
/** ECMAScript uses an exponent when the point is outside this many digits from the first. */
const FIRST_PLAIN_POINT = -5;
const LAST_PLAIN_POINT = 21;

const bits = new DataView(new ArrayBuffer(8));
/** Half the gap between neighbouring doubles, by exponent field. */
const HALF_GAPS = Float64Array.from({ length: 2048 }, (_, exponent) => 2 ** (exponent - 1076));

/**
 * Prints the CBOR float at `offset` as `String` would, plus ".0" if it would read as an integer.
 * Needs 32 bytes of room. Returns the end, or -1 if the float is not finite.
 */
export function putFloatText(
  view: DataView,
  at: number,
  input: DataView,
  offset: number,
  info: number,
): number {
  // Through memory, because a double that crosses a call is put on the heap.
  if (info === Info.EightBytes) bits.setFloat64(0, input.getFloat64(offset + 1), true);
  else bits.setFloat64(0, readFloat(input, offset, info), true);
  const value = Math.abs(bits.getFloat64(0, true));
  const highWord = bits.getInt32(4, true);
  const exponent = (highWord >>> 20) & 0x7ff;
  if (exponent === 0x7ff) return -1;
  view.setUint8(at, Char.Minus);
  const start = at + (highWord >>> 31);

  // Only one decimal of up to 15 digits reads back as a given double, so if this one does, it is the shortest.
  const scaled = Math.floor(value * 1e8 + 0.5);
  if (value < 1e7 && scaled / 1e8 === value && (scaled >= 100 || scaled === 0)) {
    const whole = value | 0;
    return putFraction(view, putDigits(view, start, whole), (scaled - whole * 1e8) | 0);
  }
  return putLongFloat(view, start, exponent);
}

/** Prints the magnitude of the double in `bits`. */
function putLongFloat(view: DataView, start: number, exponent: number): number {
  const value = Math.abs(bits.getFloat64(0, true));
  // Scale so that the gap to the next double is from 1 to 10. The decimals that read back then include
  // the nearest whole number and at most one multiple of ten, which is the shortest if it is there.
  const power = -(((exponent - 1075) * 315_653) >> 20);
  if (power > MAX_POWER || power < -MAX_POWER) return putByEngine(view, start, value);
  const scale = POWERS[2 * (power + MAX_POWER)]!;
  const product = value * scale;
  const error = productError(value, scale, product) + value * POWERS[2 * (power + MAX_POWER) + 1]!;
  const above = HALF_GAPS[exponent]! * scale;
  const isPowerOfTwo = ((bits.getInt32(4, true) & 0xfffff) | bits.getInt32(0, true)) === 0;
  const below = isPowerOfTwo ? above / 2 : above;

  let upper = Math.floor(product * 1e-8) | 0;
  const rest = product - upper * 1e8 + error;
  const ten = Math.floor(rest * 0.1) * 10;
  const pastTen = rest - ten;
  let lower: number;
  if (pastTen < below - TOO_CLOSE) {
    lower = ten | 0;
  } else if (10 - pastTen < above - TOO_CLOSE) {
    lower = (ten + 10) | 0;
  } else {
    lower = Math.floor(rest + 0.5) | 0;
    const isTie = Math.abs(rest - lower) > Math.min(0.5, below) - TOO_CLOSE;
    if (isTie || pastTen < below + TOO_CLOSE || 10 - pastTen < above + TOO_CLOSE)
      return putByEngine(view, start, value);
  }
  if (lower < 0) {
    lower += 1e8;
    upper--;
  } else if (lower >= 1e8) {
    lower -= 1e8;
    upper++;
  }
  return putDecimal(view, start, upper, lower, (upper >= 1e8 ? 17 : 16) - power);
}

/** Lays out the 16 or 17 digits of `upper` and `lower`, with the decimal point after `point` of them. */
function putDecimal(view: DataView, start: number, upper: number, lower: number, point: number): number {
  const isPlain = point >= FIRST_PLAIN_POINT && point <= LAST_PLAIN_POINT;
  const isFraction = isPlain && point <= 0;
  if (isFraction) {
    view.setInt32(start, 0x30302e30, true); // "0.00"
    view.setInt32(start + 4, 0x30303030, true);
  }
  // Otherwise the digits go one place to the right, and those before the point move back.
  const first = isFraction ? start + 2 - point : start + 1;
  let end = putDigits(view, first, upper);
  if (lower !== 0) end = putEightDigits(view, end, lower);
  while (view.getUint8(end - 1) === Char.Zero) end--;
  if (isFraction) return end;

  const whole = isPlain ? point : 1;
  for (let i = 0; i < whole; i++)
    view.setUint8(start + i, first + i < end ? view.getUint8(first + i) : Char.Zero);
  const hasFraction = first + whole < end;
  view.setUint8(start + whole, Char.Dot);
  if (isPlain) return hasFraction ? end : putPointZero(view, start + whole);

  if (!hasFraction) end = start + 1;
  view.setUint8(end, Char.LowerE);
  view.setUint8(end + 1, point > 0 ? Char.Plus : Char.Minus);
  return putDigits(view, end + 2, Math.abs(point - 1));
}

function putPointZero(view: DataView, at: number): number {
  view.setUint16(at, (Char.Dot << 8) | Char.Zero);
  return at + 2;
}

function putByEngine(view: DataView, at: number, value: number): number {
  const text = floatText(value);
  for (let i = 0; i < text.length; i++) view.setUint8(at + i, text.charCodeAt(i));
  return at + text.length;
}
