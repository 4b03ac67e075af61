import type { Output } from '../../core/buffers/output.js';
import { Source } from '../../core/buffers/source.js';
import type { Limits } from '../../core/limits.js';
import { floatNotation, quoteText } from '../../core/notation/diagnostic.js';
import { tagName } from '../../core/tags/registry.js';
import { Char } from '../../core/text/constants.js';
import { escapeControls } from '../../core/text/escape.js';
import { Info, Initial, Kind } from '../../core/wire/constants.js';
import { isContainer, simpleName } from '../../core/wire/kinds.js';
import { Scanner } from '../../core/wire/scanner.js';
import { isPrintableBytes, previewOf } from '../interpret/preview.js';
import { Lines, Word } from './lines.js';
import { utf8Text } from '#platform/bytes';

const BYTES_PER_LINE = 16;
const OPENERS = ['unsigned', 'negative', 'bytes', 'text', 'array', 'map', 'tag', 'simple', 'float'].map(
  (name) => new Word(`${name}(`),
);
const BREAK = Source.of(Uint8Array.of(Initial.Break));

/** A name goes into the comment of the item at its offset. */
export function printAnnotated(
  cbor: Source,
  output: Output,
  limits: Limits,
  names?: ReadonlyMap<number, string>,
): void {
  const lines = new Lines(output);
  for (const item = new Scanner(cbor, limits); !item.isDone;) {
    const kind = item.next();
    if (kind !== Kind.End)
      writeItem(item, lines, item.depth - (isContainer(kind) ? 1 : 0), names?.get(item.offset));
    else if ((cbor.bytes[item.offset]! & Initial.InfoMask) === Info.Indefinite)
      writeBreak(lines, item.depth + 1);
  }
}

function writeItem(item: Scanner, lines: Lines, depth: number, name?: string): void {
  const { kind, source } = item;
  const { output } = lines;
  lines.startHead(depth, source, item.offset, item.contentStart);
  writeDescription(item, lines);
  const preview = kind >= Kind.Tag ? previewOf(item) : undefined;
  if (preview !== undefined) output.utf8(`: ${escapeControls(preview)}`);
  if (name !== undefined) output.utf8(` / ${escapeControls(name)} /`);
  output.byte(Char.LineFeed);
  if (kind !== Kind.Bytes && kind !== Kind.Text) return;
  if (!item.isIndefinite) {
    writePayload(item, lines, depth + 1);
    return;
  }
  for (const chunk = item.chunks(); !chunk.isDone;) {
    chunk.next();
    writeItem(chunk, lines, depth + 1);
  }
  writeBreak(lines, depth + 1);
}

function writeBreak(lines: Lines, depth: number): void {
  lines.startHead(depth, BREAK, 0, 1);
  lines.output.ascii('break\n');
}

function writeDescription(item: Scanner, lines: Lines): void {
  const { kind, argument } = item;
  const { output } = lines;
  if (kind === Kind.Simple) {
    output.ascii(simpleName(argument));
    return;
  }
  lines.word(OPENERS[kind]!);
  if (kind === Kind.Float) output.ascii(floatNotation(item, false));
  else if (item.isIndefinite) output.byte(Char.Star);
  else lines.integer(kind === Kind.Negative ? item.integer() : item.exactArgument());
  output.byte(Char.CloseParen);
  const name = kind === Kind.Tag ? tagName(argument) : undefined;
  if (name !== undefined) output.ascii(` ${name}`);
}

function writePayload(string: Scanner, lines: Lines, depth: number): void {
  const { source, position: last } = string;
  const isText = string.kind === Kind.Text || isPrintableBytes(string);
  for (let start = string.contentStart, end: number; start < last; start = end) {
    end = Math.min(start + BYTES_PER_LINE, last);
    // A line ends between two characters.
    while (isText && end < last && (source.bytes[end]! & 0xc0) === 0x80) end--;
    lines.startPayload(depth, source, start, end, isText);
    if (isText && !lines.quotePlainly(source, start, end))
      lines.output.utf8(quoteText(utf8Text(source.bytes, start, end)));
    lines.output.byte(Char.LineFeed);
  }
}
