// Bytes that are no CBOR item may be one with a header before it, or with padding after it.
import type { Source } from '../core/buffers/source.js';
import type { Limits } from '../core/limits.js';
import { Kind } from '../core/wire/constants.js';
import { isContainer } from '../core/wire/kinds.js';
import { NOT_WELL_FORMED, skipItems } from '../core/wire/skip.js';
import type { Mode } from './mode.js';
import { countedBytes } from './warnings.js';
import { latin1Text } from '#platform/bytes';

/** Five is a flag and four bytes, as in gRPC. */
const HEADER_WIDTHS = [1, 2, 4, 5, 8];
/** A byte of flash that nothing was written to. */
export const ERASED = 0xff;

export function framingHint(cbor: Source, mode: Mode): string | undefined {
  return (
    (mode.isSequence ? undefined : headerHint(cbor, mode.limits)) ??
    paddingHint(cbor, mode) ??
    lineBreakHint(cbor, mode)
  );
}

function lineBreakHint(cbor: Source, { limits }: Mode): string | undefined {
  const end = isContainerAt(cbor, cbor.start) ? skipItems(cbor, cbor.start, 1, limits) : NOT_WELL_FORMED;
  return end !== NOT_WELL_FORMED &&
    cbor.end - end <= 2 &&
    /^\r?\n$/.test(latin1Text(cbor.buffer(end, cbor.end)))
    ? 'A line break follows the item. Use trailing=ignore.'
    : undefined;
}

/** A number beside a number is more likely a sequence than a frame. */
function isContainerAt(cbor: Source, offset: number): boolean {
  return offset < cbor.end && isContainer(cbor.at(offset) >> 5);
}

function headerHint(cbor: Source, limits: Limits): string | undefined {
  const padding = paddingStart(cbor);
  for (const width of HEADER_WIDTHS) {
    let [at, count] = [cbor.start, 0];
    for (; at < padding && at !== NOT_WELL_FORMED; count++) at = frameEnd(cbor, at, width, limits);
    if (at === NOT_WELL_FORMED || count === 0) continue;
    const header = `a header of ${countedBytes(width)} with its length`;
    if (count > 1) return `Each item seems to follow ${header}. Split the input at those headers first.`;
    return `The item seems to follow ${header}. Use skip=${width}${at < cbor.end ? ' and trailing=ignore' : ''}.`;
  }
  return undefined;
}

/** The end of an item whose length, with or without the header, is among the `width` bytes before it. */
function frameEnd(cbor: Source, start: number, width: number, limits: Limits): number {
  const kind: Kind = cbor.at(start + width) >> 5;
  const isString = width > 1 && (kind === Kind.Bytes || kind === Kind.Text);
  if (!isString && !isContainerAt(cbor, start + width)) return NOT_WELL_FORMED;
  const end = skipItems(cbor, start + width, 1, limits);
  const header = [...cbor.buffer(start, start + width)];
  // A header may also have a type or flags, unless it starts as an item would.
  const pairs =
    cbor.at(start) >> 5 === Kind.Unsigned ? header.slice(1).map((byte, index) => [header[index]!, byte]) : [];
  const isLength = [header, ...pairs]
    .flatMap((bytes) => [bytes, bytes.toReversed()])
    .map((bytes) => bytes.reduce((sum, byte) => 256 * sum + byte))
    .some((length) => length === end - start || length === end - start - width);
  return isLength ? end : NOT_WELL_FORMED;
}

/** Where the run of 00 or ff at the end starts, if there is one. An item may end within it. */
function paddingStart(cbor: Source): number {
  const filler = cbor.at(cbor.end - 1);
  let start = cbor.end;
  if (filler === 0 || filler === ERASED) while (start > cbor.start && cbor.at(start - 1) === filler) start--;
  return start;
}

function paddingHint(cbor: Source, { limits, isSequence }: Mode): string | undefined {
  const padding = paddingStart(cbor);
  if (padding === cbor.end) return undefined;
  let [at, count] = [cbor.start, 0];
  for (; at < padding && at !== NOT_WELL_FORMED; count++) at = skipItems(cbor, at, 1, limits);
  if (at === NOT_WELL_FORMED || at === cbor.end || count === 0) return undefined;
  const isErased = cbor.at(at) === ERASED;
  const amount = `${countedBytes(cbor.end - at)} of ${isErased ? 'ff' : '00'}`;
  if (isErased || (count === 1 && cbor.at(cbor.start) >> 5 > Kind.Negative)) {
    const options = count > 1 && !isSequence ? 'seq=true and trailing=ignore' : 'trailing=ignore';
    return `The input ends in ${amount}, like padding. Use ${options}.`;
  }
  return isContainerAt(cbor, cbor.start)
    ? `The input is a sequence, which seq=true reads, but it ends in ${amount}. If that is padding, remove it first: each 00 is an item too.`
    : undefined;
}
