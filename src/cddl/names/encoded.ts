// Writing CBOR that is not made from front to back.
import { type Output, withOutput } from '../../core/buffers/output.js';
import { Source } from '../../core/buffers/source.js';
import { DEFAULT_LIMITS } from '../../core/limits.js';
import { isBytes } from '../../core/realms.js';
import { Info, type Kind } from '../../core/wire/constants.js';
import { headLength, shortestInfo, writeHead } from '../../core/wire/head.js';
import type { Budget } from '../match/budget.js';
import { Document, type Item } from '../match/document.js';
import type { MatchError } from '../match/match-error.js';
import type { Task } from '../match/tasks.js';
import type { Integer } from '../model.js';

/** Where an item ends, or `NO_MATCH`; or else the task that finds out. Most items are scalars, and need none. */
export type Step = number | Task<number>;

/** CBOR in pieces, for a container whose order or length is not known until all its items are read. */
export type Encoded = Uint8Array | readonly Encoded[];

export type ReadResult = Encoded | MatchError;

export function isError(result: ReadResult): result is MatchError {
  return 'reason' in result;
}

export function encode(write: (output: Output) => void): Uint8Array {
  return withOutput(DEFAULT_LIMITS, (output) => {
    write(output);
    return output.copy();
  });
}

export function encodeHead(kind: Kind, argument: Integer): Uint8Array {
  if (argument < Info.OneByte) return Uint8Array.of((kind << 5) | Number(argument));
  return encode((output) => {
    writeHead(output, kind, argument);
  });
}

/** Puts a head in the place of the `length` bytes at `start`, and moves what follows them. */
export function replaceHead(
  output: Output,
  start: number,
  length: number,
  kind: Kind,
  argument: Integer,
  info: number = shortestInfo(argument),
): void {
  const growth = headLength(info) - length;
  const end = output.position + growth;
  output.reserve(2 * headLength(Info.EightBytes));
  if (growth !== 0) output.bytes.copyWithin(start + length + growth, start + length, output.position);
  output.position = start;
  writeHead(output, kind, argument, info);
  output.position = end;
}

export function* piecesOf(encoded: Encoded): Generator<Uint8Array> {
  const due = [encoded];
  for (let piece = due.pop(); piece !== undefined; piece = due.pop()) {
    if (isBytes(piece)) yield piece;
    else for (let index = piece.length - 1; index >= 0; index--) due.push(piece[index]!);
  }
}

export function itemOf(encoded: Encoded, budget: Budget): Item {
  const bytes = isBytes(encoded) ? encoded : Buffer.concat([...piecesOf(encoded)]);
  budget.spend(2 + (bytes.length >> 2));
  return { document: new Document(Source.of(bytes), false, budget), offset: 0 };
}

export function bytesAt({ document, offset }: Item): Uint8Array {
  return document.bytes.subarray(offset, document.endOf(offset));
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
