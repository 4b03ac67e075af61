// The engine prints only doubles, which gives 23.700000762939453 for the single float nearest to 23.7.
import { type Decimal, positionalText, scientificText } from './decimal.js';
import { floatText } from './float-text.js';

/** The bits of the stored fraction in IEEE 754's formats, by their size in bytes. */
const FRACTION_BITS: Readonly<Record<number, number>> = { 2: 10, 4: 23, 16: 112 };

/** Enough for every single float. */
const POWERS_OF_TEN = Array.from({ length: 48 }, (_, power) => 10n ** BigInt(power));

function powerOfTen(power: number): bigint {
  return POWERS_OF_TEN[power] ?? 10n ** BigInt(power);
}

/**
 * The decimal with the fewest digits that rounds to `significand` times 2 to the `exponent`, and of those the nearest.
 * At a power of two, the float below is only half as far away as the one above.
 */
function shortestDecimal(significand: bigint, exponent: number, isPowerOfTwo: boolean): Decimal {
  // In quarters of the last place, the value and the ends of its interval are integers.
  const quarter = exponent - 2;
  let power = Math.floor(quarter * Math.log10(2));
  const numerator = powerOfTen(Math.max(-power, 0)) << BigInt(Math.max(quarter, 0));
  let denominator = powerOfTen(Math.max(power, 0)) << BigInt(Math.max(-quarter, 0));
  const value = 4n * significand * numerator;
  // A tie rounds to the even float, so the interval of an odd one lacks its ends.
  const isOdd = significand & 1n;
  let low = (value - (isPowerOfTwo ? numerator : 2n * numerator) + isOdd + denominator - 1n) / denominator;
  let high = (value + 2n * numerator - isOdd) / denominator;
  for (; (low + 9n) / 10n <= high / 10n; power++) {
    low = (low + 9n) / 10n;
    high /= 10n;
    denominator *= 10n;
  }
  const below = value / denominator;
  const roundsUp = 2n * (value - below * denominator) + (below & 1n) > denominator;
  return { mantissa: below < low || (roundsUp && below < high) ? below + 1n : below, exponent: power };
}

/** Laid out as `floatText` does it for a double. */
function layOut({ mantissa, exponent }: Decimal): string {
  const digits = String(mantissa);
  const point = digits.length + exponent;
  if (point <= -6 || point > 21) return scientificText(digits, exponent);
  return positionalText(digits, exponent) + (exponent >= 0 ? '.0' : '');
}

function readBits(view: DataView, at: number, size: number, isLittleEndian: boolean): bigint {
  if (size === 2) return BigInt(view.getUint16(at, isLittleEndian));
  if (size === 4) return BigInt(view.getUint32(at, isLittleEndian));
  const [first, second] = [view.getBigUint64(at, isLittleEndian), view.getBigUint64(at + 8, isLittleEndian)];
  return isLittleEndian ? (second << 64n) | first : (first << 64n) | second;
}

/** The shortest digits that read back as the float of 2, 4, 8 or 16 bytes at `at`. Undefined if it is not finite. */
export function shortestFloatText(
  view: DataView,
  at: number,
  size: number,
  isLittleEndian = false,
): string | undefined {
  if (size === 8) {
    const value = view.getFloat64(at, isLittleEndian);
    return Number.isFinite(value) ? floatText(value) : undefined;
  }
  const bits = readBits(view, at, size, isLittleEndian);
  const fractionBits = FRACTION_BITS[size]!;
  const maxField = 2 ** (8 * size - 1 - fractionBits) - 1;
  const signAndField = Number(bits >> BigInt(fractionBits));
  const field = signAndField & maxField;
  if (field === maxField) return undefined;
  const sign = signAndField > maxField ? '-' : '';
  const fraction = BigInt.asUintN(fractionBits, bits);
  if (field === 0 && fraction === 0n) return `${sign}0.0`;
  const significand = field === 0 ? fraction : fraction | (1n << BigInt(fractionBits));
  const exponent = Math.max(field, 1) - (maxField >> 1) - fractionBits;
  return sign + layOut(shortestDecimal(significand, exponent, fraction === 0n && field > 1));
}
