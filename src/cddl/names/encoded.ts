import { isBytes } from '../../core/buffers/is-bytes.js';
import { type Output, withOutput } from '../../core/buffers/output.js';
import { DEFAULT_LIMITS } from '../../core/limits.js';
import { Info, type Kind } from '../../core/wire/constants.js';
import { writeHead } from '../../core/wire/head.js';
import type { Item } from '../match/document.js';
import type { MatchError } from '../match/match-error.js';
import type { Integer } from '../model.js';

/** CBOR in pieces, so that an item is not copied once for each level around it. */
export type Encoded = Uint8Array | readonly Encoded[];

export type ReadResult = Encoded | MatchError;

const ONE_BYTE_HEADS = Array.from({ length: 256 }, (_, initial) => Uint8Array.of(initial));

export function isError(result: ReadResult): result is MatchError {
  return 'reason' in result;
}

/** A head or a scalar. */
export function encode(write: (output: Output) => void): Uint8Array {
  return withOutput(DEFAULT_LIMITS, (output) => {
    write(output);
    return output.copy();
  });
}

export function encodeHead(kind: Kind, argument: Integer): Uint8Array {
  if (argument < Info.OneByte) return ONE_BYTE_HEADS[(kind << 5) | Number(argument)]!;
  if (argument <= 0xff) return Uint8Array.of((kind << 5) | Info.OneByte, Number(argument));
  return encode((output) => {
    writeHead(output, kind, argument);
  });
}

export function bytesAt({ document, offset }: Item): Uint8Array {
  return document.bytes.subarray(offset, document.endOf(offset));
}

export function writeEncoded(output: Output, encoded: Encoded): void {
  const due = [encoded];
  for (let piece = due.pop(); piece !== undefined; piece = due.pop()) {
    if (isBytes(piece)) output.append(piece);
    else for (let index = piece.length - 1; index >= 0; index--) due.push(piece[index]!);
  }
}

/** The elements of an array, or the keys and values of a map. */
export function itemsWithin({ document, offset }: Item): Item[] {
  const items: Item[] = [];
  const end = document.contentEndOf(offset);
  for (let at = document.contentOf(offset); at < end; at = document.endOf(at))
    items.push({ document, offset: at });
  document.budget.spend(items.length);
  return items;
}
