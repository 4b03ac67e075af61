/** The number `mantissa` times 10 to the `exponent`. */
export interface Decimal {
  readonly mantissa: bigint;
  readonly exponent: number;
}

/** A number that would need more zeros than this to place its point is written with an exponent. */
const MAX_PADDING = 64;

/** The exact value of `mantissa` times 2 to the `exponent`, with no zero at the end of a fraction. */
export function decimalOfBinary(mantissa: bigint, exponent: number): Decimal {
  if (mantissa === 0n) return { mantissa, exponent: 0 };
  const lowZeros = (mantissa & -mantissa).toString(2).length - 1;
  const [odd, power] = [mantissa >> BigInt(lowZeros), exponent + lowZeros];
  if (power >= 0) return { mantissa: odd << BigInt(power), exponent: 0 };
  return { mantissa: odd * 5n ** BigInt(-power), exponent: power };
}

/** The shortest digits that read back as a finite double. */
export function decimalOfDouble(value: number): Decimal {
  const [significand, power] = value.toExponential().split('e') as [string, string];
  const [whole, fraction = ''] = significand.split('.') as [string, string?];
  return { mantissa: BigInt(whole + fraction), exponent: Number(power) - fraction.length };
}

/** Digits without a sign, as in `1500`, `15.00` or `0.015`. */
export function positionalText(digits: string, exponent: number): string {
  if (exponent >= 0) return digits + '0'.repeat(exponent);
  const padded = digits.padStart(1 - exponent, '0');
  return `${padded.slice(0, exponent)}.${padded.slice(exponent)}`;
}

/** Digits without a sign, as in `1.5e+300`. */
export function scientificText(digits: string, exponent: number): string {
  const power = exponent + digits.length - 1;
  return `${positionalText(digits, 1 - digits.length)}e${power < 0 ? '' : '+'}${power}`;
}

/** In JSON's syntax, with every digit of the mantissa: a price of 15.00 keeps its zeros. */
export function decimalText({ mantissa, exponent }: Decimal): string {
  if (mantissa === 0n && exponent >= 0) return '0';
  const digits = String(mantissa < 0n ? -mantissa : mantissa);
  const isPositional = Math.max(exponent, -exponent - digits.length) <= MAX_PADDING;
  return (mantissa < 0n ? '-' : '') + (isPositional ? positionalText : scientificText)(digits, exponent);
}
