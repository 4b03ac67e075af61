// Exact JSON without a schema: plain where that comes back, and else typed JSON with encodings.
import type { Output } from '../../core/buffers/output.js';
import type { Source } from '../../core/buffers/source.js';
import { readPreferredBignum } from '../../core/notation/diagnostic.js';
import { Initial, Kind } from '../../core/wire/constants.js';
import { writeFloat } from '../../core/wire/float.js';
import { writeHead, writeString } from '../../core/wire/head.js';
import { scannerAt } from '../../core/wire/scanner.js';
import type { Mode } from '../../formats/mode.js';
import { floatName } from '../../formats/typed-json/float-names.js';
import { SCALARS, writeTags } from '../../formats/typed-json/wrappers.js';
import { Budget } from '../match/budget.js';
import { Document, type Item } from '../match/document.js';
import { nested, type Task, TaskRunner } from '../match/tasks.js';
import type { Integer } from '../model.js';
import { bytesAt, itemsWithin, replaceHead } from './encoded.js';
import { hasShortestHead } from './plain.js';
import { usualFloatInfo } from './scalars.js';
import { applyEncoding, areWrapperKeys, encodingOf, opening, pairsIn, wrapperAt } from './wrappers.js';
import { base64Text, utf8Bytes } from '#platform/bytes';

/** Writes each item of the input as a `$literal`. */
export function writeLiterals(input: Source, output: Output, mode: Mode): void {
  for (const item of itemsOf(input, mode)) {
    output.append(opening('$literal'));
    new TaskRunner(mode.limits).run(writeLiteral(item, output, mode));
  }
}

/** The reverse. It gives false unless each item of the input is one. */
export function readLiterals(input: Source, output: Output, mode: Mode): boolean {
  for (const item of itemsOf(input, mode)) {
    const isLiteral = wrapperAt(item.document, item.offset)?.name === '$literal';
    if (!isLiteral || !new TaskRunner(mode.limits).run(readLiteral(item, output, mode))) return false;
  }
  return true;
}

function* itemsOf(input: Source, { limits }: Mode): Generator<Item> {
  const document = new Document(input, false, new Budget(limits, input.length));
  for (let offset = input.start; offset < input.end; offset = document.endOf(offset))
    yield { document, offset };
}

/** Writes the CBOR for an item of JSON. It gives false for a wrapper that has no meaning there. */
export function* readLiteral(item: Item, output: Output, mode: Mode): Task<boolean> {
  const { document: json, offset } = item;
  const { position: start } = output;
  const wrapper = wrapperAt(json, offset);
  const kind = json.kindAt(offset);
  let inner: Item[] = [];
  json.budget.spend(1);
  if (wrapper === undefined && kind !== Kind.Array && kind !== Kind.Map) {
    output.append(bytesAt(item));
  } else if (wrapper === undefined || wrapper.name === '$map') {
    inner = wrapper === undefined ? itemsWithin(item) : pairsIn(json, wrapper);
    writeHead(output, kind, kind === Kind.Map ? inner.length / 2 : inner.length);
  } else if (wrapper.name === '$alternative') {
    return false;
  } else {
    const write = wrapper.name === '$tags' ? writeTags : SCALARS.get(wrapper.name);
    write?.(scannerAt(json.source, wrapper.content, mode.limits), output, mode);
    if (!SCALARS.has(wrapper.name)) inner = [{ document: json, offset: wrapper.value }];
  }
  for (const each of inner) if (!(yield* nested(readLiteral(each, output, mode)))) return false;
  if (wrapper?.name === '$embedded') replaceHead(output, start, 0, Kind.Bytes, output.position - start);
  return wrapper?.name !== '$encoding' || applyEncoding(json, wrapper, output, start);
}

/** Writes the JSON for an item of CBOR. */
export function* writeLiteral(item: Item, output: Output, mode: Mode): Task<void> {
  const { document, offset } = item;
  const kind = document.kindAt(offset);
  const encoding = encodingOf(item, mode);
  document.budget.spend(1);
  if (encoding !== undefined) output.append(opening('$encoding', encoding));
  if (kind === Kind.Tag && !isPreferredBignum(item)) {
    const tags: Integer[] = [];
    let content = item;
    do {
      tags.push(document.exactArgumentAt(content.offset));
      content = document.tagContentAt(content.offset);
    } while (
      document.kindAt(content.offset) === Kind.Tag &&
      hasShortestHead(document, content.offset) &&
      !isPreferredBignum(content)
    );
    output.append(opening('$tags', tags));
    yield* nested(writeLiteral(content, output, mode));
  } else if (kind === Kind.Array || kind === Kind.Map) {
    const inner = itemsWithin(item);
    const needsPairs =
      kind === Kind.Map &&
      !isObject(
        document,
        inner.filter((_, index) => index % 2 === 0),
      );
    if (needsPairs) output.append(opening('$map'));
    writeHead(output, needsPairs ? Kind.Array : kind, document.argumentAt(offset));
    for (const [index, each] of inner.entries()) {
      if (needsPairs && index % 2 === 0) writeHead(output, Kind.Array, 2);
      yield* nested(writeLiteral(each, output, mode));
    }
  } else {
    const isQuoted = mode.quotesBigints && typeof document.integerAt(offset) === 'bigint';
    const isBare = kind !== Kind.Bytes && !isQuoted && document.bytes[offset] !== Initial.Undefined;
    if (!(isBare && writeBare(item, output, mode))) writeTyped(item, output);
  }
}

/** A number, a text, `true`, `false` or `null`, in the usual encoding. It gives false if JSON has no such value. */
export function writeBare(item: Item, output: Output, mode: Mode): boolean {
  const { document, offset } = item;
  const kind = document.kindAt(offset);
  const float = document.floatAt(offset);
  const initial = document.bytes[offset]!;
  if (kind === Kind.Text) writeString(output, kind, document.payloadAt(offset));
  else if (kind <= Kind.Negative) writeHead(output, kind, document.exactArgumentAt(offset));
  else if (kind === Kind.Tag) output.append(bytesAt(item));
  else if (float !== undefined && Number.isFinite(float))
    writeFloat(output, float, usualFloatInfo(float, mode));
  else if (initial >= Initial.False && initial <= Initial.Undefined)
    output.byte(Math.min(initial, Initial.Null));
  else return false;
  return true;
}

/** A scalar other than text, in its wrapper of typed JSON. */
export function writeTyped({ document, offset }: Item, output: Output): void {
  const kind = document.kindAt(offset);
  const float = document.exactFloatAt(offset);
  if (kind === Kind.Simple) {
    output.append(opening('$simple'));
    writeHead(output, Kind.Unsigned, document.argumentAt(offset));
    return;
  }
  const [name, text] =
    kind === Kind.Bytes
      ? ['$bytes', base64Text(document.payloadAt(offset), 'base64url')]
      : float === undefined
        ? ['$int', String(document.numberAt(offset))]
        : ['$float', floatName(float)];
  output.append(opening(name));
  writeString(output, Kind.Text, utf8Bytes(text));
}

/** Whether it is what a large number in JSON gives. */
export function isPreferredBignum({ document, offset }: Item): boolean {
  return readPreferredBignum(scannerAt(document.source, offset, document.budget.limits)) !== undefined;
}

function isObject(document: Document, keys: readonly Item[]): boolean {
  if (!keys.every(({ offset }) => document.kindAt(offset) === Kind.Text && hasShortestHead(document, offset)))
    return false;
  const names = keys.map(({ offset }) => document.textAt(offset));
  return new Set(names).size === names.length && !areWrapperKeys(names);
}
