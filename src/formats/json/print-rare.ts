// The items that the main loop hands over: they are rare, or have more to decide than to copy.
import { Char } from '../../core/ascii.js';
import { BaseEncoding, writeEncoded } from '../../core/base-encoding.js';
import { invalidText } from '../../core/check.js';
import { diagnosticName } from '../../core/diagnostic.js';
import { TagwireError } from '../../core/errors.js';
import { bignumValue, isBignumTag, withoutLeadingZeros } from '../../core/integer.js';
import { DuplicateFinder } from '../../core/key-identity.js';
import { integerTooLong } from '../../core/limits.js';
import type { Output } from '../../core/output.js';
import { itemEnd, type Scanner, scannerAt } from '../../core/scanner.js';
import { Source } from '../../core/source.js';
import { describeTag } from '../../core/tag-names.js';
import { Info, isContainer, Kind, Tag } from '../../core/wire.js';
import { Loss } from '../loss.js';
import type { Mode } from '../mode.js';
import { writeEscaped } from './print-string.js';

/** The state that the main loop shares with these functions. */
export interface Printing {
  source: Source;
  output: Output;
  mode: Mode;
  losses: number;
  /** Set by a key whose name does not settle whether it is valid and unique. */
  needsFullCheck: boolean;
}

const LOSS_MESSAGES: Record<number, string> = {
  [Loss.Bytes]: 'JSON has no byte strings: this one would become text.',
  [Loss.Keys]: 'JSON has only text keys: this one would become text.',
  [Loss.Values]: 'JSON has no such value: it would become null.',
};

export function noteLoss(printing: Printing, loss: Loss, offset: number): void {
  printing.losses |= loss;
  if (printing.mode.rejectsLoss)
    throw new TagwireError('lossy', LOSS_MESSAGES[loss] ?? lostTag(printing, offset), { offset });
}

function lostTag({ source, mode }: Printing, offset: number): string {
  return `JSON has no tags: tag ${describeTag(scannerAt(source, offset, mode.limits).exactArgument())} would be dropped.`;
}

export function isEncodingHint(tag: number): boolean {
  return tag >= Tag.ExpectBase64Url && tag <= Tag.ExpectBase16;
}

export function hintedEncoding(tag: number): BaseEncoding {
  return tag - Tag.ExpectBase64Url;
}

export function defaultEncoding({ bytes }: Mode): BaseEncoding {
  if (bytes === 'base64url') return BaseEncoding.Base64Url;
  return bytes === 'base64' ? BaseEncoding.Base64 : BaseEncoding.LowerHex;
}

/** Prints the chunked string at `offset`, and returns its end. */
export function printChunked(printing: Printing, offset: number, encoding: BaseEncoding): number {
  const string = scannerAt(printing.source, offset, printing.mode.limits);
  if (string.kind === Kind.Bytes) noteLoss(printing, Loss.Bytes, offset);
  printing.output.byte(Char.Quote);
  printPayload(printing.output, string, encoding);
  printing.output.byte(Char.Quote);
  return string.position;
}

/** Prints the bignum whose byte string is at `offset`, and returns its end. */
export function printBignum(printing: Printing, tag: number, tagOffset: number, offset: number): number {
  const { source, output, mode } = printing;
  const content = scannerAt(source, offset, mode.limits);
  const value = readBignum(content, tag, tagOffset);
  const isQuoted = mode.quotesBigints && !Number.isSafeInteger(Number(value));
  output.ascii(isQuoted ? `"${value}"` : String(value));
  return content.position;
}

/** Prints the name of any key, without quotes, and returns the key's end. */
export function printKeyName(printing: Printing, offset: number, depth: number, outer: BaseEncoding): number {
  const { source, output, mode } = printing;
  const key = scannerAt(source, offset, mode.limits);
  let encoding = outer;
  let bignum: bigint | undefined;
  while (key.kind === Kind.Tag) {
    const { argument: tag, offset: tagOffset } = key;
    const holdsBytes = key.next() === Kind.Bytes;
    if (isEncodingHint(tag)) encoding = hintedEncoding(tag);
    if (holdsBytes && isBignumTag(tag)) bignum = readBignum(key, tag, tagOffset);
    else if (!(holdsBytes && isEncodingHint(tag))) noteLoss(printing, Loss.Tags, tagOffset);
  }
  const kind: Kind = key.kind;
  if (kind !== Kind.Text) noteLoss(printing, Loss.Keys, offset);
  if (bignum !== undefined) {
    output.ascii(String(bignum));
  } else if (kind === Kind.Text || kind === Kind.Bytes) {
    printPayload(output, key, encoding);
  } else {
    const name = Source.of(Buffer.from(diagnosticName(source, key.offset, mode.limits)));
    writeEscaped(output, name.view, 0, name.end);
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

function readBignum(content: Scanner, tag: number, tagOffset: number): bigint {
  const magnitude = withoutLeadingZeros(content.payload());
  if (magnitude.length > content.limits.maxIntegerBytes) throw integerTooLong(content.limits, tagOffset);
  return bignumValue(tag, magnitude);
}

function printPayload(output: Output, string: Scanner, encoding: BaseEncoding): void {
  const { source, contentStart, position, info } = string;
  const payload =
    info === Info.Indefinite ? Source.of(string.payload()) : source.range(contentStart, position);
  if (string.kind === Kind.Bytes) writeEncoded(output, payload, payload.start, payload.end, encoding);
  else if (string.holdsUtf8()) writeEscaped(output, payload.view, payload.start, payload.end);
  else throw invalidText(string.offset);
}
