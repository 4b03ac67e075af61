import { TagwireError } from '../core/errors.js';
import { resultTooLarge } from '../core/limits.js';
import {
  invalidReference,
  isRecordTag,
  shortestNumbered,
  undefinedRecord,
} from '../core/references/rules.js';
import { TagNumber } from '../core/tags/numbers.js';
import { duplicateKey } from '../core/validity/errors.js';
import { Kind } from '../core/wire/constants.js';
import { isContainer } from '../core/wire/kinds.js';
import { scannerAt } from '../core/wire/scanner.js';
import type { ValueDecoder } from './decoder.js';
import { valueOfTag } from './tags.js';

/** The keys of a record. */
interface Shape {
  readonly keys: readonly unknown[];
  /** Whether each is text that no object inherits. */
  readonly isAssignable: boolean;
  /** How many keys come before the first that is repeated. A record may stop there. */
  readonly distinctCount: number;
}

/** By tag. They last for a whole sequence or stream, because cbor-x defines each record once. */
export type RecordShapes = Map<number, Shape>;

/** What a reference can point at. */
interface Target {
  value?: unknown;
  /** The length of its CBOR with all references expanded. It is unset while the value is being read. */
  size?: number;
  /** Set instead if it is the keys of a record, which are no value. */
  shape?: Shape;
}

/** Gives string references, shared values and records the values that they stand for. */
export class ReferenceResolver {
  /** Undefined outside tag 256. */
  strings: Target[] | undefined;
  shared: Target[] = [];
  /** What the references so far stand for. A small input must not give a value that takes for ever to walk. */
  #referredBytes = 0;

  constructor(
    readonly decoder: ValueDecoder,
    readonly shapes: RecordShapes,
  ) {}

  /** Numbers a string of definite length, if it qualifies. */
  noteString(value: string | Uint8Array, size: number): void {
    const { strings } = this;
    if (strings !== undefined && size >= shortestNumbered(strings.length)) strings.push({ value, size });
  }

  /** Reads the content of the tag at `offset`. It may be a tag of no such scheme. */
  read(tag: number | bigint, offset: number, depth: number): unknown {
    const { decoder, strings, shared } = this;
    switch (tag) {
      case TagNumber.StringReference:
        // The bytes are copied, because only shared values were one object for the producer.
        return (this.#follow(strings, offset, depth) as string | Uint8Array).slice();
      case TagNumber.SharedReference:
        return this.#follow(shared, offset, depth);
      case TagNumber.Shareable: {
        const target: Target = {};
        const start = decoder.position + this.#referredBytes;
        shared.push(target);
        target.value = decoder.read(depth);
        target.size = decoder.position + this.#referredBytes - start;
        return target.value;
      }
      case TagNumber.StringNamespace:
      case TagNumber.SharedNamespace: {
        this[tag === TagNumber.StringNamespace ? 'strings' : 'shared'] = [];
        const value = decoder.read(depth);
        [this.strings, this.shared] = [strings, shared];
        return value;
      }
      default:
        return tag >= TagNumber.RecordDefinitions && tag <= TagNumber.LastRecord
          ? this.#readRecord(Number(tag), offset, depth)
          : valueOfTag(tag, decoder.read(depth));
    }
  }

  #follow(targets: readonly Target[] | undefined, offset: number, depth: number): unknown {
    const target = targets?.[this.#readUnsigned(depth)];
    if (target === undefined || target.shape !== undefined)
      throw invalidReference('The reference points at nothing.', offset);
    if (target.size === undefined)
      throw new TagwireError('cannot-expand', 'The value contains itself.', { offset });
    const { maxOutputBytes } = this.decoder.limits;
    if ((this.#referredBytes += target.size) > maxOutputBytes) throw resultTooLarge(maxOutputBytes);
    return target.value;
  }

  /** NaN for any other item, though JavaScript may take it for the same number, as it does 0.0. */
  #readUnsigned(depth: number): number {
    return this.decoder.nextKind === Kind.Unsigned ? Number(this.decoder.read(depth)) : NaN;
  }

  /** Passes the head of the next item if it is this tag. */
  #passTag(tag: number): boolean {
    const { decoder } = this;
    if (decoder.nextKind !== Kind.Tag) return false;
    const head = scannerAt(decoder.source, decoder.position, decoder.limits);
    if (head.argument === tag) decoder.position = head.position;
    return head.argument === tag;
  }

  /** kriszyp/cbor-records. A definition holds from where it ends, so also for the values in the same array. */
  #readRecord(tag: number, offset: number, depth: number): unknown {
    const { decoder, shapes } = this;
    const wrongContent = (): TagwireError => invalidReference(`Tag ${tag} does not hold a record.`, offset);
    const isScope = tag === TagNumber.RecordDefinitions;
    const outer = isScope ? [...shapes] : [];
    let shape = shapes.get(tag);
    let firstDefined = NaN;
    const elements = decoder.readElements(depth, (index, count) => {
      if (isScope && count < 2) throw wrongContent();
      if (isRecordTag(tag) || index > (isScope ? count - 2 : 1)) return decoder.read(depth + 1);
      if (index === 0) firstDefined = this.#readUnsigned(depth + 1);
      const defined = firstDefined + Math.max(0, index - 1);
      if (!isRecordTag(defined)) throw wrongContent();
      if (index > 0) shapes.set(defined, (shape = this.#readShape(depth + 1, wrongContent)));
      return undefined;
    });
    if (elements === undefined || (!isRecordTag(tag) && elements.length < 2)) throw wrongContent();
    if (isScope) {
      shapes.clear();
      for (const [defined, former] of outer) shapes.set(defined, former);
      return elements.at(-1);
    }
    if (shape === undefined) throw undefinedRecord(tag, offset);
    const values = isRecordTag(tag) ? elements : elements.slice(2);
    if (values.length > shape.keys.length) throw wrongContent();
    if (values.length > shape.distinctCount) throw duplicateKey(offset);
    return recordOf(shape, values, decoder.makesMaps);
  }

  /** cbor-x shares a list of keys like any other array, when it defines a record a second time. */
  #readShape(depth: number, wrongContent: () => TagwireError): Shape {
    const { decoder } = this;
    if (this.#passTag(TagNumber.SharedReference)) {
      const shape = this.shared[this.#readUnsigned(depth)]?.shape;
      if (shape === undefined) throw wrongContent();
      return shape;
    }
    const isShared = this.#passTag(TagNumber.Shareable);
    const keys = decoder.readElements(depth, () => {
      const { position } = decoder;
      if (this.#passTag(TagNumber.StringReference))
        return this.read(TagNumber.StringReference, position, depth + 1);
      if (isContainer(decoder.nextKind)) throw wrongContent();
      return decoder.read(depth + 1);
    });
    if (keys === undefined) throw wrongContent();
    const shape = shapeOf(keys);
    if (isShared) this.shared.push({ shape });
    return shape;
  }
}

function shapeOf(keys: readonly unknown[]): Shape {
  const seen = new Set<unknown>();
  for (const key of keys) if (seen.size === seen.add(key).size) break;
  const isAssignable = keys.every((key) => typeof key === 'string' && !(key in Object.prototype));
  return { keys, isAssignable, distinctCount: seen.size };
}

function recordOf({ keys, isAssignable }: Shape, values: readonly unknown[], makesMap: boolean): unknown {
  if (isAssignable && !makesMap) {
    const members: Record<string, unknown> = {};
    for (let index = 0; index < values.length; index++) members[keys[index] as string] = values[index];
    return members;
  }
  const entries = values.map((value, index) => [keys[index], value] as const);
  return !makesMap && entries.every(([key]) => typeof key === 'string')
    ? Object.fromEntries(entries)
    : new Map(entries);
}
