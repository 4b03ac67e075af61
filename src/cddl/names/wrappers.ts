// The wrappers of exact JSON: those of typed JSON, and four for what only a schema or an encoding can say.
import type { Output } from '../../core/buffers/output.js';
import { badSyntax } from '../../core/errors.js';
import { Char } from '../../core/text/constants.js';
import { Info, Initial, Kind } from '../../core/wire/constants.js';
import { shortestFloatInfo, writeFloat } from '../../core/wire/float.js';
import { headLength, shortestInfo, writeHead, writeString } from '../../core/wire/head.js';
import type { Mode } from '../../formats/mode.js';
import { Document, type Item } from '../match/document.js';
import type { Label } from '../model.js';
import { encode, itemsWithin, replaceHead } from './encoded.js';
import { hasUsualEncoding } from './plain.js';
import { utf8Bytes } from '#platform/bytes';

/** These hold all that they say. */
const ALONE = ['$bytes', '$int', '$float', '$simple', '$map', '$embedded', '$literal'] as const;
/** These say something about the member `value`. */
const WITH_VALUE = ['$tags', '$encoding', '$alternative'] as const;

export type WrapperName = (typeof ALONE)[number] | (typeof WITH_VALUE)[number];

/** A length, or that with the width of its head. */
type Chunk = number | readonly [length: number, width: number];

/** The width of a head's argument or of a float, in bytes; an indefinite length; or a string's chunks. */
export type Encoding = number | 'indefinite' | readonly Chunk[];

type Content = Label | readonly Content[];

/** The offsets are those of its members' values. */
export interface Wrapper {
  readonly name: WrapperName;
  readonly content: number;
  /** The same as `content`, if it has no other member. */
  readonly value: number;
}

const WIDTHS = [1, 2, 4, 8];

/** Undefined for anything else, also for an object that has such a key among others. */
export function wrapperAt(json: Document, at: number): Wrapper | undefined {
  const size = json.kindAt(at) === Kind.Map ? json.argumentAt(at) : 0;
  if (size !== 1 && size !== 2) return undefined;
  const first = json.contentOf(at);
  const [initial, content] = [json.bytes[json.contentOf(first)], json.endOf(first)];
  if (initial !== Char.Dollar && (size === 1 || json.argumentAt(first) !== 'value'.length)) return undefined;
  const key = json.textAt(first);
  if (size === 1) return isAmong(ALONE, key) ? { name: key, content, value: content } : undefined;
  if (key !== 'value' && !isAmong(WITH_VALUE, key)) return undefined;
  const second = json.endOf(content);
  const [other, otherContent] = [json.textAt(second), json.endOf(second)];
  if (key !== 'value') return other === 'value' ? { name: key, content, value: otherContent } : undefined;
  return isAmong(WITH_VALUE, other) ? { name: other, content: otherContent, value: content } : undefined;
}

function isAmong<Name extends string>(names: readonly Name[], key: string): key is Name {
  return (names as readonly string[]).includes(key);
}

/** Whether an object with these keys would be read as a wrapper. */
export function areWrapperKeys(keys: readonly string[]): boolean {
  if (keys.length === 1) return isAmong(ALONE, keys[0]!);
  return keys.length === 2 && keys.includes('value') && keys.some((key) => isAmong(WITH_VALUE, key));
}

/** The start of an object, up to its last value. With `content`, that value is `value`. */
export function opening(name: string, content?: Content): Uint8Array {
  return encode((output) => {
    writeHead(output, Kind.Map, content === undefined ? 1 : 2);
    writeContent(output, name);
    if (content !== undefined) for (const each of [content, 'value']) writeContent(output, each);
  });
}

function writeContent(output: Output, content: Content): void {
  if (typeof content === 'number') writeHead(output, Kind.Unsigned, content);
  // Other programs would round a larger number.
  else if (typeof content !== 'object') writeString(output, Kind.Text, utf8Bytes(String(content)));
  else {
    writeHead(output, Kind.Array, content.length);
    for (const each of content) writeContent(output, each);
  }
}

/** Undefined for the encoding that the item gets anyway. */
export function encodingOf(item: Item, mode: Mode, leastFloatInfo?: number): Encoding | undefined {
  const { document, offset } = item;
  const info = document.bytes[offset]! & Initial.InfoMask;
  if (hasUsualEncoding(document, offset, mode, leastFloatInfo)) return undefined;
  if (info !== Info.Indefinite) return headLength(info) - 1;
  if (document.kindAt(offset) > Kind.Text) return 'indefinite';
  return itemsWithin(item).map((chunk): Chunk => {
    const [length, width] = [document.argumentAt(chunk.offset), encodingOf(chunk, mode)];
    return width === undefined ? length : [length, width as number];
  });
}

/**
 * Gives the item that was written from `start` on the encoding of the wrapper, as far as it has room for its value.
 * The tags that a schema has put around it are passed over. It gives false if the item cannot have such an encoding.
 */
export function applyEncoding(
  json: Document,
  { content, value }: Wrapper,
  output: Output,
  start: number,
): boolean {
  const encoding = readEncoding({ document: json, offset: content });
  const cbor = new Document(output.source(start), false, json.budget);
  const inner = wrapperAt(json, value);
  const isOfTag = inner?.name === '$tags' && json.argumentAt(inner.content) > 0;
  let at = start;
  while (!isOfTag && cbor.kindAt(at) === Kind.Tag) at = cbor.contentOf(at);
  const kind = cbor.kindAt(at);
  const float = cbor.exactFloatAt(at);
  json.budget.spend((output.position - at) >> 6);
  if (kind === Kind.Simple || cbor.isIndefiniteAt(at)) return false;
  if (typeof encoding === 'number' && float !== undefined) {
    output.position = at;
    writeFloat(output, float, Math.max(infoOf(encoding), shortestFloatInfo(float)));
  } else if (typeof encoding === 'number') {
    const argument = cbor.exactArgumentAt(at);
    replaceHead(
      output,
      at,
      cbor.contentOf(at) - at,
      kind,
      argument,
      Math.max(infoOf(encoding), shortestInfo(argument)),
    );
  } else if (kind === Kind.Bytes || kind === Kind.Text) {
    const payload = Buffer.from(cbor.payloadAt(at));
    output.position = at;
    writeChunks(output, kind, payload, encoding === 'indefinite' ? [] : encoding);
  } else if (encoding === 'indefinite' && (kind === Kind.Array || kind === Kind.Map)) {
    replaceHead(output, at, cbor.contentOf(at) - at, kind, 0, Info.Indefinite);
    output.byte(Initial.Break);
  } else return false;
  return true;
}

function infoOf(width: number): number {
  return Info.OneByte + WIDTHS.indexOf(width);
}

/** If the string was edited, the last chunk takes what is left, and no chunk ends within a character. */
function writeChunks(output: Output, kind: Kind, payload: Uint8Array, chunks: readonly Chunk[]): void {
  const all = chunks.length === 0 && payload.length > 0 ? [payload.length] : chunks;
  output.byte((kind << 5) | Info.Indefinite);
  let start = 0;
  for (const [index, chunk] of all.entries()) {
    const [length, width] = typeof chunk === 'number' ? [chunk, undefined] : chunk;
    let end = index === all.length - 1 ? payload.length : Math.min(start + length, payload.length);
    while (kind === Kind.Text && end < payload.length && (payload[end]! & 0xc0) === 0x80) end++;
    if (end === start && length > 0) continue;
    writeHead(
      output,
      kind,
      end - start,
      Math.max(width === undefined ? 0 : infoOf(width), shortestInfo(end - start)),
    );
    output.append(payload, start, end);
    start = end;
  }
  output.byte(Initial.Break);
}

function readEncoding(item: Item): Encoding {
  const { document, offset } = item;
  const refuse = (): never => {
    throw badSyntax(
      '$encoding takes 1, 2, 4 or 8, "indefinite", or an array of the lengths of chunks.',
      offset,
    );
  };
  const count = (each: Item): number =>
    document.kindAt(each.offset) === Kind.Unsigned ? document.argumentAt(each.offset) : refuse();
  const width = (each: Item): number => (WIDTHS.includes(count(each)) ? count(each) : refuse());
  if (document.labelAt(offset) === 'indefinite') return 'indefinite';
  if (document.kindAt(offset) !== Kind.Array) return width(item);
  return itemsWithin(item).map((chunk): Chunk => {
    const pair = document.kindAt(chunk.offset) === Kind.Array ? itemsWithin(chunk) : [];
    return pair.length === 2 ? [count(pair[0]!), width(pair[1]!)] : count(chunk);
  });
}

/** The keys and values of a `$map`, in turn. */
export function pairsIn(json: Document, { content }: Wrapper): Item[] {
  const itemsOf = (item: Item, length?: number): Item[] => {
    if (
      json.kindAt(item.offset) === Kind.Array &&
      (length ?? json.argumentAt(item.offset)) === json.argumentAt(item.offset)
    )
      return itemsWithin(item);
    throw badSyntax('$map takes an array of [key, value] pairs.', item.offset);
  };
  return itemsOf({ document: json, offset: content }).flatMap((pair) => itemsOf(pair, 2));
}
