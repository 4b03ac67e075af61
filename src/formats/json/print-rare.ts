// The items that the main loop hands over: they are rare, or have more to decide than to copy.
import type { Output } from '../../core/buffers/output.js';
import { Source } from '../../core/buffers/source.js';
import { TagwireError } from '../../core/errors.js';
import { integerTooLong } from '../../core/limits.js';
import { stopAtReference } from '../../core/references/tags.js';
import { describeTag, Tag } from '../../core/tags/registry.js';
import { Char } from '../../core/text/ascii.js';
import { BaseEncoding, writeEncoded } from '../../core/text/base-encoding.js';
import { invalidText } from '../../core/validity/check.js';
import { Info, Kind } from '../../core/wire/constants.js';
import { bignumValue, withoutLeadingZeros } from '../../core/wire/integer.js';
import { type Scanner, scannerAt } from '../../core/wire/scanner.js';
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

/** The loop only notices invalid input. The caller has the checker say what and where. */
export function invalid(): TagwireError {
  return new TagwireError('malformed', 'The input is not valid CBOR.');
}

export function noteLoss(printing: Printing, loss: Loss, offset: number): void {
  printing.losses |= loss;
  if (printing.mode.rejectsLoss)
    throw new TagwireError('lossy', LOSS_MESSAGES[loss] ?? lostTag(printing, offset), { offset });
}

function lostTag({ source, mode }: Printing, offset: number): string {
  return `JSON has no tags: tag ${describeTag(scannerAt(source, offset, mode.limits).exactArgument())} would be dropped.`;
}

/** JSON drops every tag, but a reference without its tag would be another value. */
export function dropTag(printing: Printing, tag: number, offset: number): void {
  if (printing.mode.expand !== 'never') stopAtReference(tag);
  noteLoss(printing, Loss.Tags, offset);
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

export function readBignum(content: Scanner, tag: number, tagOffset: number): bigint {
  const magnitude = withoutLeadingZeros(content.payload());
  if (magnitude.length > content.limits.maxIntegerBytes) throw integerTooLong(content.limits, tagOffset);
  return bignumValue(tag, magnitude);
}

export function printPayload(output: Output, string: Scanner, encoding: BaseEncoding): void {
  const { source, contentStart, position, info } = string;
  const payload =
    info === Info.Indefinite ? Source.of(string.payload()) : source.range(contentStart, position);
  if (string.kind === Kind.Bytes) writeEncoded(output, payload, payload.start, payload.end, encoding);
  else if (string.holdsUtf8()) writeEscaped(output, payload.view, payload.start, payload.end);
  else throw invalidText(string.offset);
}
