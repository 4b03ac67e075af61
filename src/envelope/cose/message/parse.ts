import { Source } from '../../../core/buffers/source.js';
import { asTagwireError, TagwireError, withoutOffset } from '../../../core/errors.js';
import { type Limits, resolveLimits } from '../../../core/limits.js';
import { describeTag, Tag } from '../../../core/tags/registry.js';
import { check } from '../../../core/validity/check.js';
import { oneItem } from '../../../core/validity/structure.js';
import { Initial, Kind } from '../../../core/wire/constants.js';
import { describeKind } from '../../../core/wire/kinds.js';
import { Scanner } from '../../../core/wire/scanner.js';
import { isFor } from '../../../keys/algorithms/lookup.js';
import { invalid } from '../errors.js';
import { Header } from '../headers/parameters.js';
import { parseHeaders } from '../headers/parse.js';
import type { LocateOptions } from './locate.js';
import {
  algorithmOf,
  type Headers,
  type Layer,
  type LayerKind,
  MAX_LAYERS,
  type Message,
  type MessageType,
  typeOfTag,
} from './message.js';

/** What follows the headers and the content. */
const SHAPES: Readonly<Record<LayerKind, { name: string; hasSeal?: true; children?: LayerKind }>> = {
  sign1: { name: 'COSE_Sign1', hasSeal: true },
  sign: { name: 'COSE_Sign', children: 'signature' },
  mac0: { name: 'COSE_Mac0', hasSeal: true },
  mac: { name: 'COSE_Mac', hasSeal: true, children: 'recipient' },
  encrypt0: { name: 'COSE_Encrypt0' },
  encrypt: { name: 'COSE_Encrypt', children: 'recipient' },
  signature: { name: 'COSE_Signature' },
  recipient: { name: 'COSE_recipient', children: 'recipient' },
};
const NONE: readonly never[] = [];

export interface ParseOptions extends LocateOptions {
  /** What the message must be. An untagged one is otherwise told by its shape and algorithm. */
  readonly type?: MessageType | undefined;
}

/** Its byte strings are views into `bytes`. */
export function parseMessage(bytes: Uint8Array, { type, limits }: Omit<ParseOptions, 'at'>): Message {
  return readMessage(Source.of(bytes), resolveLimits(limits), type);
}

export function readMessage(source: Source, limits: Limits, expected?: MessageType): Message {
  try {
    const parser = new Parser(new Scanner(source, limits), { layers: 0 });
    const tags = parser.open();
    const kind = typeOfTags(tags, expected) ?? guessType(source, limits);
    const message = Object.assign(parser.layer(kind, ''), { kind, tags });
    parser.close(tags);
    if (!parser.scanner.isDone) throw invalid('More follows the message.', '');
    return message;
  } catch (caught) {
    // Damage comes before a wrong structure.
    check(source, oneItem(limits));
    throw caught;
  }
}

/** Checks a countersignature that stands alone, under its tag. */
export function checkCountersignature(source: Source, limits: Limits): void {
  const parser = new Parser(new Scanner(source, limits), { layers: 0 });
  parser.open();
  parser.layer('signature', '');
}

function typeOfTags(tags: Message['tags'], expected: MessageType | undefined): MessageType | undefined {
  const tagged = typeOfTag(tags.at(-1));
  const stray = tagged ? undefined : tags.findLast((tag) => tag !== Tag.Cwt && tag !== Tag.SelfDescribed);
  if (stray !== undefined)
    throw new TagwireError('tag-mismatch', `Tag ${describeTag(stray)} is not that of a COSE message.`);
  if (tagged !== undefined && expected !== undefined && tagged !== expected)
    throw new TagwireError('tag-mismatch', `The message is tagged as ${tagged}, not as ${expected}.`);
  return tagged ?? expected;
}

function guessType(source: Source, limits: Limits): MessageType {
  const parser = new Parser(new Scanner(source, limits), { layers: 0 });
  const { scanner } = parser;
  parser.open();
  if (scanner.kind !== Kind.Array) throw invalid('A COSE message is an array.', '', scanner.offset);
  const algorithm = algorithmOf(parser.headers('sign1', ''));
  parser.bytes('', 2, true);
  const fourth = scanner.next();
  if (fourth === Kind.End) return 'encrypt0';
  if (fourth === Kind.Array) return isFor('content', algorithm) ? 'encrypt' : 'sign';
  if (scanner.next() !== Kind.End) return 'mac';
  return isFor('mac', algorithm) ? 'mac0' : 'sign1';
}

class Parser {
  constructor(
    readonly scanner: Scanner,
    readonly count: { layers: number },
  ) {}

  /** Reads any tags, and the head that they enclose. */
  open(): (number | bigint)[] {
    const tags: (number | bigint)[] = [];
    while (this.scanner.next() === Kind.Tag) tags.push(this.scanner.exactArgument());
    return tags;
  }

  close(tags: readonly unknown[]): void {
    for (let left = tags.length; left > 0; left--) this.scanner.next();
  }

  /** Reads a layer whose head has just been read. */
  layer(kind: LayerKind, path: string): Layer {
    const { scanner } = this;
    const { offset } = scanner;
    const { name, hasSeal, children: childKind } = SHAPES[kind];
    if (this.count.layers++ > MAX_LAYERS)
      throw new TagwireError(
        'too-complex',
        `The message has more than ${MAX_LAYERS} signers and recipients.`,
        { path },
      );
    if (scanner.kind !== Kind.Array) throw invalid(`A ${name} is an array.`, path, offset);
    const headers = this.headers(kind, path);
    const content = this.bytes(path, 2, kind !== 'signature');
    const seal = hasSeal ? this.bytes(path, 3, false) : undefined;
    let children: readonly Layer[] = NONE;
    let next = scanner.next();
    if (childKind !== undefined && (kind !== 'recipient' || next !== Kind.End)) {
      children = this.#list(childKind, `${path}/${hasSeal ? 4 : 3}`);
      next = scanner.next();
    }
    if (next !== Kind.End) throw invalid(`The ${name} has too many items.`, path, offset);
    const { protectedBytes, protected: protectedMap, unprotected } = headers;
    return {
      kind,
      path,
      protectedBytes,
      protected: protectedMap,
      unprotected,
      content,
      seal,
      children,
      countersignatures: this.#countersignatures(headers, path),
    };
  }

  headers(kind: LayerKind, path: string): Headers {
    const { scanner } = this;
    const { position: start, source, limits } = scanner;
    const protectedBytes = this.bytes(path, 0, false)!;
    const { position, depth } = scanner;
    if (scanner.next() !== Kind.Map)
      throw invalid('The unprotected header must be a map.', `${path}/1`, position);
    while (scanner.depth > depth) scanner.next();
    return parseHeaders(
      protectedBytes,
      source.range(position, scanner.position),
      start,
      kind === 'recipient',
      path,
      limits,
    );
  }

  bytes(path: string, index: number, mayBeNull: boolean): Uint8Array | undefined {
    const { scanner } = this;
    const kind = scanner.next();
    const { source, offset, contentStart, position } = scanner;
    if (kind === Kind.Bytes && scanner.isIndefinite) return new Uint8Array(scanner.payload());
    if (kind === Kind.Bytes)
      return new Uint8Array(
        source.bytes.buffer,
        source.bytes.byteOffset + contentStart,
        position - contentStart,
      );
    if (kind === Kind.End) throw invalid('The array has too few items.', path, offset);
    if (mayBeNull && source.at(offset) === Initial.Null) return undefined;
    throw invalid(`Expected a byte string, but found ${describeKind(kind)}.`, `${path}/${index}`, offset);
  }

  /** Reads the layers of an array whose head has just been read. */
  #list(kind: LayerKind, path: string): Layer[] {
    const { scanner } = this;
    const { offset } = scanner;
    const layers: Layer[] = [];
    for (
      let tags = scanner.kind === Kind.Array ? this.open() : undefined;
      tags && scanner.kind !== Kind.End;
      tags = this.open()
    ) {
      const at = `${path}/${layers.length}`;
      if (tags.some((tag) => kind !== 'signature' || tag !== Tag.CoseCountersignature))
        throw invalid(`A ${SHAPES[kind].name} has no tag.`, at, scanner.offset);
      layers.push(this.layer(kind, at));
      this.close(tags);
    }
    if (layers.length === 0)
      throw invalid(`Expected an array of one or more ${SHAPES[kind].name}.`, path, offset);
    return layers;
  }

  #countersignatures({ unprotected }: Headers, within: string): Layer['countersignatures'] {
    if (!unprotected.has(Header.CountersignatureV1) && !unprotected.has(Header.Countersignature)) return NONE;
    return (
      [
        [1, Header.CountersignatureV1],
        [2, Header.Countersignature],
      ] as const
    ).flatMap(([version, label]) => {
      const value = unprotected.get(label);
      if (value === undefined) return [];
      const parser = new Parser(new Scanner(Source.of(value.encode()), this.scanner.limits), this.count);
      const path = `${within}/1/${label}`;
      try {
        parser.open();
        const isSingle = value.kind === 'array' && value.at(0)?.kind === 'bytes';
        return (isSingle ? [parser.layer('signature', path)] : parser.#list('signature', path)).map(
          (layer) => ({ version, layer }),
        );
      } catch (caught) {
        throw withoutOffset(asTagwireError(caught));
      }
    });
  }
}
