import { withOutput } from '../../core/buffers/output.js';
import { TagwireError } from '../../core/errors.js';
import { writeName } from '../../core/notation/diagnostic.js';
import { isBignumTag } from '../../core/tags/registry.js';
import { type BaseEncoding, writeEncoded } from '../../core/text/base-encoding.js';
import { DuplicateFinder } from '../../core/validity/duplicate-finder.js';
import { Info, Initial, isContainer, Kind } from '../../core/wire/constants.js';
import { headLength, readArgument } from '../../core/wire/head.js';
import { itemEnd, scannerAt } from '../../core/wire/scanner.js';
import { Loss } from '../loss.js';
import { putWideInteger } from './print-integer.js';
import {
  dropTag,
  hintedEncoding,
  invalid,
  isEncodingHint,
  noteLoss,
  type Printing,
  printPayload,
  readBignum,
} from './print-rare.js';
import { writeEscaped } from './print-string.js';

/** Prints the name of a key that is not short plain text, and returns its end. Common kinds need no scanner. */
export function printOtherKey(
  printing: Printing,
  offset: number,
  depth: number,
  encoding: BaseEncoding,
): number {
  const { source, output } = printing;
  const initial = source.at(offset);
  const kind: Kind = initial >> 5;
  const info = initial & Initial.InfoMask;
  const start = offset + headLength(info);
  if (initial < 0 || kind > Kind.Text || info > Info.EightBytes || start > source.end) {
    return printKeyName(printing, offset, depth, encoding);
  }
  const argument = readArgument(source.view, offset, info);
  if (kind !== Kind.Text) noteLoss(printing, Loss.Keys, offset);
  if (kind <= Kind.Negative) {
    const high = info === Info.EightBytes ? source.view.getInt32(offset + 1) : 0;
    const low = info === Info.EightBytes ? source.view.getInt32(offset + 5) : argument | 0;
    output.position = putWideInteger(output.view, output.position, high, low, kind === Kind.Negative);
    return start;
  }
  if (argument > source.end - start) throw invalid();
  const stop = (start + argument) | 0;
  if (kind === Kind.Bytes) writeEncoded(output, source, start, stop, encoding);
  else writeEscaped(output, source.view, start, stop);
  return stop;
}

/** Prints the name of any key, without quotes, and returns the key's end. */
function printKeyName(printing: Printing, offset: number, depth: number, outer: BaseEncoding): number {
  const { source, output, mode } = printing;
  const key = scannerAt(source, offset, mode.limits);
  let encoding = outer;
  let bignum: bigint | undefined;
  while (key.kind === Kind.Tag) {
    const { argument: tag, offset: tagOffset } = key;
    const holdsBytes = key.next() === Kind.Bytes;
    if (isEncodingHint(tag)) encoding = hintedEncoding(tag);
    if (holdsBytes && isBignumTag(tag)) bignum = readBignum(key, tag, tagOffset);
    else if (!(holdsBytes && isEncodingHint(tag))) dropTag(printing, tag, tagOffset);
  }
  const kind: Kind = key.kind;
  if (kind !== Kind.Text) noteLoss(printing, Loss.Keys, offset);
  if (bignum !== undefined) {
    output.ascii(String(bignum));
  } else if (kind === Kind.Text || kind === Kind.Bytes) {
    printPayload(output, key, encoding);
  } else {
    withOutput(mode.limits, (name) => {
      writeName(source, key.offset, mode.limits, name);
      writeEscaped(output, name.view, 0, name.position);
    });
  }
  if (isContainer(kind) || kind === Kind.Float || depth + key.depth > mode.limits.maxDepth) {
    printing.needsFullCheck = true;
  }
  return key.depth === 0 ? key.position : itemEnd(source, offset, mode.limits);
}

/** Two keys of one map have the same name. That passes only if they are equal and duplicates are kept. */
export function judgeClash({ source, mode }: Printing, earlier: number, offset: number): void {
  const identity = (at: number): Buffer => DuplicateFinder.identityOf(source, at, mode.limits);
  if (mode.keepsDuplicates && identity(earlier).equals(identity(offset))) return;
  throw new TagwireError('key-collision', 'Two different keys of one map would have the same name in JSON.', {
    offset,
  });
}
