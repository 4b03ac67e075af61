import type { Output } from '../buffers/output.js';
import { Info, type Kind } from './constants.js';

const MAX_HEAD_BYTES = 9;

/** The additional information of the shortest head for an argument. */
export function shortestInfo(argument: number | bigint): number {
  if (argument < Info.OneByte) return Number(argument);
  if (argument <= 0xff) return Info.OneByte;
  if (argument <= 0xffff) return Info.TwoBytes;
  return argument <= 0xffffffff ? Info.FourBytes : Info.EightBytes;
}

export function headLength(info: number): number {
  return info < Info.OneByte || info === Info.Indefinite ? 1 : 1 + (1 << (info - Info.OneByte));
}

/** The argument of the head at `offset`, rounded past 2^53. The head must be whole, and of definite length. */
export function readArgument(view: DataView, offset: number, info: number): number {
  if (info < Info.OneByte) return info;
  if (info === Info.OneByte) return view.getUint8(offset + 1);
  if (info === Info.TwoBytes) return view.getUint16(offset + 1);
  if (info === Info.FourBytes) return view.getUint32(offset + 1);
  return view.getUint32(offset + 1) * 2 ** 32 + view.getUint32(offset + 5);
}

/** Puts the shortest head for an argument below 2^31 into reserved room, and returns its end. */
export function putHead(view: DataView, at: number, kind: Kind, argument: number): number {
  const major = kind << 5;
  if (argument < Info.OneByte) {
    view.setUint8(at, major | argument);
    return at + 1;
  }
  if (argument <= 0xff) {
    view.setUint16(at, ((major | Info.OneByte) << 8) | argument);
    return at + 2;
  }
  if (argument <= 0xffff) {
    view.setUint8(at, major | Info.TwoBytes);
    view.setUint16(at + 1, argument);
    return at + 3;
  }
  view.setUint8(at, major | Info.FourBytes);
  view.setInt32(at + 1, argument);
  return at + 5;
}

/** Writes a head for any argument up to 2^64 - 1. A given `info` must have room for it. */
export function writeHead(
  output: Output,
  kind: Kind,
  argument: number | bigint,
  info: number = shortestInfo(argument),
): void {
  output.reserve(MAX_HEAD_BYTES);
  const { view, position } = output;
  view.setUint8(position, (kind << 5) | info);
  if (info === Info.OneByte) view.setUint8(position + 1, Number(argument));
  else if (info === Info.TwoBytes) view.setUint16(position + 1, Number(argument));
  else if (info === Info.FourBytes) view.setUint32(position + 1, Number(argument));
  else if (info === Info.EightBytes) putLongArgument(view, position + 1, argument);
  output.position = position + headLength(info);
}

function putLongArgument(view: DataView, at: number, argument: number | bigint): void {
  if (typeof argument === 'bigint') {
    view.setBigUint64(at, argument);
  } else {
    view.setUint32(at, argument / 2 ** 32);
    view.setUint32(at + 4, argument >>> 0);
  }
}

export function writeString(output: Output, kind: Kind, payload: Uint8Array): void {
  writeHead(output, kind, payload.length);
  output.append(payload);
}
