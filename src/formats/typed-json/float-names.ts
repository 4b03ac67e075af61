import { floatText } from '../../core/notation/float-text.js';
import { type ExactFloat, NAN_SIGNIFICAND, QUIET_NAN } from '../../core/wire/float.js';

const DECIMAL = /^-?\d+(\.\d+)?(e[+-]?\d+)?$/i;
const NAN_BITS = /^NaN:([7f]ff[\da-f]{13})$/;

/** The text of a `$float`. A NaN other than the usual one carries its 64 bits. */
export function floatName(value: ExactFloat): string {
  if (typeof value === 'bigint') return value === QUIET_NAN ? 'NaN' : `NaN:${value.toString(16)}`;
  return floatText(value);
}

export function parseFloatName(name: string): ExactFloat | undefined {
  if (name === 'NaN') return QUIET_NAN;
  if (name === 'Infinity' || name === '-Infinity') return Number(name);
  if (DECIMAL.test(name)) return Number.isFinite(Number(name)) ? Number(name) : undefined;
  const bits = BigInt(`0x${NAN_BITS.exec(name)?.[1] ?? '0'}`);
  return (bits & NAN_SIGNIFICAND) === 0n ? undefined : bits;
}
