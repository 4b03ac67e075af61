// Which CBOR comes back from plain JSON byte for byte.
import { Char } from '../../core/text/constants.js';
import { Info, Initial, Kind } from '../../core/wire/constants.js';
import { shortestInfo } from '../../core/wire/head.js';
import type { Mode } from '../../formats/mode.js';
import type { Document } from '../match/document.js';
import { usualFloatInfo } from './scalars.js';

/** Whether the first byte alone shows that a scalar is plain: a tiny integer, a short text, `true`, `false` or `null`. */
export function isShortScalar(initial: number): boolean {
  return initial < Kind.Array << 5
    ? (initial & Initial.InfoMask) < Info.OneByte
    : initial >= Initial.False && initial <= Initial.Null;
}

/** For any item but a float. */
export function hasShortestHead(document: Document, at: number): boolean {
  const info = document.bytes[at]! & Initial.InfoMask;
  return info < Info.OneByte || (info !== Info.Indefinite && info === shortestInfo(document.argumentAt(at)));
}

/** For a scalar. A byte string counts, since it is asked only where the schema says that there is one. */
export function isJsonValue(document: Document, at: number, { quotesBigints }: Mode): boolean {
  const initial = document.bytes[at]!;
  if (initial >= Initial.Half) return Number.isFinite(document.floatAt(at));
  if (initial >> 5 === Kind.Simple) return initial >= Initial.False && initial <= Initial.Null;
  return !(quotesBigints && typeof document.integerAt(at) === 'bigint');
}

export function hasUsualEncoding(
  document: Document,
  at: number,
  mode: Mode,
  leastFloatInfo?: number,
): boolean {
  if (!document.isFloatAt(at)) return hasShortestHead(document, at);
  return (
    (document.bytes[at]! & Initial.InfoMask) ===
    usualFloatInfo(document.exactFloatAt(at)!, mode, leastFloatInfo)
  );
}

export function isPlainScalar(document: Document, at: number, mode: Mode, leastFloatInfo?: number): boolean {
  return (
    isShortScalar(document.bytes[at]!) ||
    (isJsonValue(document, at, mode) && hasUsualEncoding(document, at, mode, leastFloatInfo))
  );
}

/** For an item without a schema. A key that starts with `$` could be taken for a wrapper. */
export function isPlainJson(document: Document, start: number, mode: Mode): boolean {
  /** For each open container, the items that are due in it; negated for a map. */
  const open = [1];
  for (let at = start; open.length > 0;) {
    const due = open.pop()!;
    if (Math.abs(due) > 1) open.push(due - Math.sign(due));
    const kind = document.kindAt(at);
    document.budget.spend(1);
    const isKey = due < 0 && due % 2 === 0;
    if (
      isKey &&
      (kind !== Kind.Text || mode.keepsDuplicates || document.bytes[document.contentOf(at)] === Char.Dollar)
    )
      return false;
    if (kind === Kind.Bytes || kind === Kind.Tag) return false;
    const isContainer = kind === Kind.Array || kind === Kind.Map;
    if (!(isContainer ? hasShortestHead(document, at) : isPlainScalar(document, at, mode))) return false;
    const count = isContainer ? document.argumentAt(at) : 0;
    if (count > 0) open.push(kind === Kind.Map ? -2 * count : count);
    at = isContainer ? document.contentOf(at) : document.endOf(at);
  }
  return true;
}
