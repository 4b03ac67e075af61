// The quickest way past items whose content is of no interest. It is several times as fast as a `Scanner`.
import type { Source } from '../buffers/source.js';
import { undefinedOnError } from '../errors.js';
import type { Limits } from '../limits.js';
import { Info, Initial, Kind, Simple } from './constants.js';
import { readArgument } from './head.js';
import { itemEnd } from './scanner.js';

export const NOT_WELL_FORMED = -1;

/** Where `count` items from `start` on end, or `NOT_WELL_FORMED`. `onTag` hears of every tag. */
export function skipItems(
  source: Source,
  start: number,
  count: number,
  limits: Limits,
  onTag?: (tag: number) => void,
): number {
  const { bytes, view, end } = source;
  /** For each open container of indefinite length, the items that are due after it, and the items in one entry. */
  let open: number[] | undefined;
  let due = count;
  let at = start;
  for (;;) {
    for (; due > 0; due--) {
      if (at >= end) return NOT_WELL_FORMED;
      const head = at++;
      const initial = bytes[head]!;
      const kind: Kind = initial >> 5;
      const info = initial & Initial.InfoMask;
      let argument = info;
      if (info >= Info.OneByte) {
        if (info > Info.EightBytes) {
          if (info !== Info.Indefinite || kind < Kind.Bytes || kind > Kind.Map) return NOT_WELL_FORMED;
          if (kind <= Kind.Text) {
            at = chunksEnd(source, head, limits);
            if (at === NOT_WELL_FORMED) return at;
          } else {
            if ((open ??= []).push(due - 1, kind === Kind.Map ? 2 : 1) > 2 * limits.maxDepth)
              return NOT_WELL_FORMED;
            due = 1;
          }
          continue;
        }
        const size = 1 << (info - Info.OneByte);
        at += size;
        if (kind <= Kind.Negative || initial > Initial.ExtendedSimple) {
          // Numbers of one width come in runs.
          for (; due > 1 && at < end && bytes[at] === initial; due--) at += 1 + size;
          continue;
        }
        if (at > end) return NOT_WELL_FORMED;
        argument = readArgument(view, head, info) | 0;
        if (kind === Kind.Tag) onTag?.(readArgument(view, head, info));
        else if (
          kind === Kind.Simple ? argument < Simple.FirstExtended : readArgument(view, head, info) > end - at
        )
          return NOT_WELL_FORMED;
      } else if (kind === Kind.Tag) {
        onTag?.(info);
      }
      if (kind === Kind.Text || kind === Kind.Bytes) at += argument;
      else if (kind === Kind.Map) due += 2 * argument;
      else if (kind === Kind.Array) due += argument;
      else if (kind === Kind.Tag) due++;
    }
    if (open === undefined || open.length === 0) return at > end ? NOT_WELL_FORMED : at;
    due = open[open.length - 1]!;
    if (source.at(at) === Initial.Break) {
      at++;
      open.pop();
      due = open.pop()!;
    }
  }
}

function chunksEnd(source: Source, offset: number, limits: Limits): number {
  return undefinedOnError(() => itemEnd(source, offset, limits)) ?? NOT_WELL_FORMED;
}
