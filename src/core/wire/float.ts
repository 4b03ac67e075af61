import type { Output } from '../buffers/output.js';
import { Info, Initial, Kind } from './constants.js';
import { headLength, writeHead } from './head.js';

const scratch = new DataView(new ArrayBuffer(8));
/** The weight of a half float's last bit, by exponent field. */
const HALF_UNITS = Float64Array.from({ length: 31 }, (_, exponent) => 2 ** (Math.max(exponent, 1) - 25));

function halfToNumber(bits: number): number {
  const exponent = (bits >> 10) & 0x1f;
  const fraction = bits & 0x3ff;
  let magnitude: number;
  if (exponent === 0x1f) magnitude = fraction === 0 ? Infinity : NaN;
  else magnitude = (exponent === 0 ? fraction : fraction + 0x400) * HALF_UNITS[exponent]!;
  return bits & 0x8000 ? -magnitude : magnitude;
}

/** The half float with exactly the value of a single float's bits (not a NaN), or -1. */
function singleToHalf(bits: number): number {
  if ((bits & 0x1fff) !== 0) return -1;
  const sign = (bits >>> 16) & 0x8000;
  const exponent = ((bits >>> 23) & 0xff) - 127;
  const fraction = bits & 0x7fffff;
  if (exponent >= -14 && exponent <= 15) return sign | ((exponent + 15) << 10) | (fraction >> 13);
  if (exponent === 128) return sign | 0x7c00;
  if (exponent === -127 && fraction === 0) return sign;
  if (exponent < -24 || exponent > 15) return -1;
  const significand = fraction | 0x800000;
  const shift = -1 - exponent;
  return (significand & ((1 << shift) - 1)) === 0 ? sign | (significand >> shift) : -1;
}

/** Puts a number that is not NaN, in the shortest exact width, into nine reserved bytes; returns its end. */
export function putFloat(view: DataView, at: number, value: number): number {
  if (Math.fround(value) !== value) return putDouble(view, at, value);
  view.setFloat32(at + 1, value);
  const half = singleToHalf(view.getInt32(at + 1));
  view.setUint8(at, half < 0 ? Initial.Single : Initial.Half);
  if (half < 0) return at + 5;
  view.setUint16(at + 1, half);
  return at + 3;
}

export function putDouble(view: DataView, at: number, value: number): number {
  view.setUint8(at, Initial.Double);
  view.setFloat64(at + 1, value);
  return at + 9;
}

/** The value of the float whose head is at `at`. */
export function readFloat(view: DataView, at: number, info: number): number {
  if (info === Info.EightBytes) return view.getFloat64(at + 1);
  return info === Info.FourBytes ? view.getFloat32(at + 1) : halfToNumber(view.getUint16(at + 1));
}

/**
 * A float with nothing lost. JavaScript may change a NaN's sign and payload,
 * so a NaN travels as the bits of the double that it widens to.
 */
export type ExactFloat = number | bigint;

export const QUIET_NAN = 0x7ff8n << 48n;
export const NAN_SIGNIFICAND = (1n << 52n) - 1n;

function significandBits(info: number): bigint {
  if (info === Info.TwoBytes) return 10n;
  return info === Info.FourBytes ? 23n : 52n;
}

function signBit(info: number): bigint {
  return BigInt(8 * headLength(info) - 9);
}

export function readExactFloat(view: DataView, at: number, info: number): ExactFloat {
  const value = readFloat(view, at, info);
  if (!Number.isNaN(value)) return value;
  if (info === Info.EightBytes) return view.getBigUint64(at + 1);
  const bits = BigInt(info === Info.TwoBytes ? view.getUint16(at + 1) : view.getUint32(at + 1));
  const significand = (bits << (52n - significandBits(info))) & NAN_SIGNIFICAND;
  return ((bits >> signBit(info)) << 63n) | (0x7ffn << 52n) | significand;
}

/** The additional information of the shortest width that keeps the value. */
export function shortestFloatInfo(value: ExactFloat): number {
  if (typeof value === 'bigint') {
    if (BigInt.asUintN(42, value) === 0n) return Info.TwoBytes;
    return BigInt.asUintN(29, value) === 0n ? Info.FourBytes : Info.EightBytes;
  }
  if (Number.isNaN(value)) return Info.TwoBytes;
  if (Math.fround(value) !== value) return Info.EightBytes;
  scratch.setFloat32(0, value);
  return singleToHalf(scratch.getInt32(0)) < 0 ? Info.FourBytes : Info.TwoBytes;
}

/** The nearest single float and the nearest half float, as far as they are finite. Ties go to the even one. */
export function narrowerFloats(value: number): number[] {
  const unit = 2 ** (Math.max(Math.floor(Math.log2(Math.abs(value))), -14) - 10);
  // Adding this rounds a double to an integer, and so does the rounding of ties too.
  const half = Math.sign(value) * (Math.abs(value) / unit + 2 ** 52 - 2 ** 52) * unit;
  return [Math.fround(value), Math.abs(half) < 2 ** 16 ? half : NaN].filter(Number.isFinite);
}

/** Writes a float. A given `info` must be at least as wide as the shortest. */
export function writeFloat(output: Output, value: ExactFloat, info: number = shortestFloatInfo(value)): void {
  if (typeof value === 'bigint' || Number.isNaN(value)) {
    writeNaN(output, typeof value === 'bigint' ? value : QUIET_NAN, info);
    return;
  }
  output.reserve(9);
  const { view, position } = output;
  view.setUint8(position, (Kind.Simple << 5) | info);
  if (info === Info.TwoBytes) putFloat(view, position, value);
  else if (info === Info.FourBytes) view.setFloat32(position + 1, value);
  else view.setFloat64(position + 1, value);
  output.position += headLength(info);
}

function writeNaN(output: Output, bits: bigint, info: number): void {
  const width = significandBits(info);
  const exponent = (1n << signBit(info)) - (1n << width);
  const significand = (bits & NAN_SIGNIFICAND) >> (52n - width);
  writeHead(output, Kind.Simple, ((bits >> 63n) << signBit(info)) | exponent | significand, info);
}
