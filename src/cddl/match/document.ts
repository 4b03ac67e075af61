import { type Output, withOutput } from '../../core/buffers/output.js';
import { Source } from '../../core/buffers/source.js';
import { Tag } from '../../core/tags/registry.js';
import { Info, Initial, Kind } from '../../core/wire/constants.js';
import { type ExactFloat, readExactFloat, readFloat, writeFloat } from '../../core/wire/float.js';
import { headLength, readArgument, writeString } from '../../core/wire/head.js';
import {
  bignumValue,
  bytesOfMagnitude,
  isBignumTag,
  magnitudeOf,
  normalInteger,
  writeInteger,
} from '../../core/wire/integer.js';
import { MAX_ARGUMENT } from '../../core/wire/kinds.js';
import { scannerAt } from '../../core/wire/scanner.js';
import { countStep } from '../../core/work-limits.js';
import type { Embedding, Integer, Label, Type } from '../model.js';
import type { Budget } from './budget.js';
import type { MatchError } from './match-error.js';
import type { Memo } from './memo.js';
import { nestsTooDeeply } from './tasks.js';
import { utf8Text } from '#platform/bytes';

/** A data item, by where it starts. */
export interface Item {
  readonly document: Document;
  readonly offset: number;
}

/** A container with fewer heads is read again to find its end. */
const MIN_HEADS_TO_KEEP = 64;
const UNTIL_BREAK = -1;
const STEPS_PER_DOCUMENT = 32;
/** Controls make items of their own, such as a size, and so need more levels than the data has. */
const SPARE_LEVELS = 64;

/** The length of each item whose first byte tells it, and 0 for the others. */
const LENGTHS = Uint8Array.from({ length: 256 }, (_, initial) => {
  const [kind, info]: [Kind, number] = [initial >> 5, initial & Initial.InfoMask];
  if (kind <= Kind.Negative || kind === Kind.Simple) return info <= Info.EightBytes ? headLength(info) : 0;
  return kind <= Kind.Text && info < Info.OneByte ? 1 + info : 0;
});

/**
 * Well-formed CBOR, read in place as the data model has it: how an item was encoded does not show.
 * JSON has one kind of number, so there 1e1 is an integer (RFC 8610 appendix E).
 */
export class Document {
  /** What was costly to find out, so that backtracking does not read it twice. */
  verdicts: Memo<Type, 'mismatch' | 'match' | 'match-with-features'> | undefined = undefined;
  errors: Memo<Type, MatchError> | undefined = undefined;
  embedded: Memo<Embedding['control'], Document> | undefined = undefined;
  readonly bytes: Uint8Array;
  readonly #view: DataView;
  #ends: Map<number, number> | undefined;

  constructor(
    readonly source: Source,
    readonly isJson: boolean,
    readonly budget: Budget,
    readonly level = 0,
  ) {
    this.bytes = source.bytes;
    this.#view = source.view;
  }

  kindAt(offset: number): Kind {
    const initial = this.bytes[offset]!;
    if (initial < Initial.Half) return initial >> 5;
    if (!this.isJson) return Kind.Float;
    const value = this.#floatAt(offset);
    if (!Number.isInteger(value)) return Kind.Float;
    if (value >= 2 ** 64 || value < -(2 ** 64)) return Kind.Tag;
    return value < 0 ? Kind.Negative : Kind.Unsigned;
  }

  /** Whether it is encoded as a float, whatever its kind. */
  isFloatAt(offset: number): boolean {
    return this.bytes[offset]! >= Initial.Half;
  }

  isIndefiniteAt(offset: number): boolean {
    return this.#infoAt(offset) === Info.Indefinite;
  }

  /** Where the head ends. */
  contentOf(offset: number): number {
    const info = this.bytes[offset]! & Initial.InfoMask;
    return offset + (info < Info.OneByte ? 1 : headLength(info));
  }

  /** Where the last item of an array or map ends. */
  contentEndOf(offset: number): number {
    return this.endOf(offset) - (this.isIndefiniteAt(offset) ? 1 : 0);
  }

  endOf(offset: number): number {
    const length = LENGTHS[this.bytes[offset]!]!;
    return length === 0 ? this.#leafEnd(offset) || this.#containerEnd(offset) : offset + length;
  }

  /** A string's length, the count of elements or pairs, or the number of a tag or simple value. Rounded past 2^53. */
  argumentAt(offset: number): number {
    const info = this.bytes[offset]! & Initial.InfoMask;
    if (info < Info.OneByte) return info;
    return info === Info.Indefinite ? this.#sumAt(offset) : readArgument(this.#view, offset, info);
  }

  #sumAt(offset: number): number {
    const kind = this.kindAt(offset);
    let sum = 0;
    for (let at = offset + 1; this.bytes[at] !== Initial.Break; at = this.endOf(at)) {
      this.budget.spend(1);
      sum += kind <= Kind.Text ? this.argumentAt(at) : 1;
    }
    return kind === Kind.Map ? sum / 2 : sum;
  }

  exactArgumentAt(offset: number): Integer {
    if (this.isFloatAt(offset)) {
      const value = BigInt(this.#floatAt(offset));
      if (this.kindAt(offset) !== Kind.Tag) return normalInteger(magnitudeOf(value));
      return value < 0n ? Tag.NegativeBignum : Tag.PositiveBignum;
    }
    const argument = this.argumentAt(offset);
    return argument <= Number.MAX_SAFE_INTEGER ? argument : this.#view.getBigUint64(offset + 1);
  }

  /** The value of an integer, bignum or float. */
  numberAt(offset: number): Integer | undefined {
    if (this.isFloatAt(offset)) {
      const value = this.#floatAt(offset);
      return this.isJson && Number.isInteger(value) ? normalInteger(value) : value;
    }
    const kind = this.kindAt(offset);
    if (kind === Kind.Unsigned) return this.exactArgumentAt(offset);
    if (kind === Kind.Negative) {
      const argument = this.argumentAt(offset);
      return argument < Number.MAX_SAFE_INTEGER ? -1 - argument : -1n - BigInt(this.exactArgumentAt(offset));
    }
    if (kind !== Kind.Tag || !isBignumTag(this.argumentAt(offset))) return undefined;
    const content = this.contentOf(offset);
    if (this.kindAt(content) !== Kind.Bytes) return undefined;
    this.budget.spend(this.argumentAt(content));
    return bignumValue(this.argumentAt(offset), this.payloadAt(content));
  }

  /** A bignum counts where no plain integer has its value. */
  integerAt(offset: number): Integer | undefined {
    const kind = this.kindAt(offset);
    if (kind <= Kind.Negative) return this.numberAt(offset);
    const value = kind === Kind.Tag ? this.numberAt(offset) : undefined;
    return typeof value === 'bigint' && magnitudeOf(value) > MAX_ARGUMENT ? value : undefined;
  }

  /** In JSON, every number is a float. */
  floatAt(offset: number): number | undefined {
    const value = this.isJson || this.isFloatAt(offset) ? this.numberAt(offset) : undefined;
    return value === undefined ? undefined : Number(value);
  }

  /** The value of what is encoded as a float, with the payload of a NaN. */
  exactFloatAt(offset: number): ExactFloat | undefined {
    return this.isFloatAt(offset) ? readExactFloat(this.#view, offset, this.#infoAt(offset)) : undefined;
  }

  labelAt(offset: number): Label | undefined {
    return this.kindAt(offset) === Kind.Text ? this.textAt(offset) : this.integerAt(offset);
  }

  textAt(offset: number): string {
    this.budget.spend(this.argumentAt(offset) >> 3);
    if (this.isIndefiniteAt(offset)) return utf8Text(this.payloadAt(offset));
    return utf8Text(this.bytes, this.contentOf(offset), this.endOf(offset));
  }

  /** A string's bytes: in place, unless they are in chunks. */
  payloadAt(offset: number): Uint8Array {
    if (!this.isIndefiniteAt(offset)) return this.source.buffer(this.contentOf(offset), this.endOf(offset));
    this.budget.spend(this.endOf(offset) - offset);
    return scannerAt(this.source, offset, this.budget.limits).payload();
  }

  /** Whether the string has these bytes. */
  hasPayload(offset: number, expected: Uint8Array): boolean {
    const { length } = expected;
    if (this.argumentAt(offset) !== length) return false;
    this.budget.spend(length >> 4);
    const isChunked = this.isIndefiniteAt(offset);
    const bytes = isChunked ? this.payloadAt(offset) : this.bytes;
    const start = isChunked ? 0 : this.contentOf(offset);
    for (let index = 0; index < length; index++) if (bytes[start + index] !== expected[index]) return false;
    return true;
  }

  tagContentAt(offset: number): Item {
    if (!this.isFloatAt(offset)) return { document: this, offset: this.contentOf(offset) };
    return this.stringItem(Kind.Bytes, bytesOfMagnitude(magnitudeOf(BigInt(this.#floatAt(offset)))));
  }

  /** The first item of CBOR that comes from an item of this document. */
  innerItem(bytes: Uint8Array, isJson = false): Item {
    const { budget, level } = this;
    if (level >= budget.limits.maxDepth + SPARE_LEVELS) throw nestsTooDeeply();
    budget.spend(STEPS_PER_DOCUMENT);
    return { document: new Document(Source.of(bytes), isJson, budget, level + 1), offset: 0 };
  }

  writtenItem(write: (output: Output) => void, isJson = false): Item {
    const bytes = withOutput(this.budget.limits, (output) => {
      write(output);
      return output.copy();
    });
    this.budget.spend(bytes.length >> 2);
    return this.innerItem(bytes, isJson);
  }

  integerItem(value: Integer, isJson = false): Item {
    return this.writtenItem((output) => {
      writeInteger(output, BigInt(value));
    }, isJson);
  }

  floatItem(value: number): Item {
    return this.writtenItem((output) => {
      writeFloat(output, value);
    });
  }

  stringItem(kind: Kind, payload: Uint8Array): Item {
    return this.writtenItem((output) => {
      writeString(output, kind, payload);
    });
  }

  #infoAt(offset: number): number {
    return this.bytes[offset]! & Initial.InfoMask;
  }

  #floatAt(offset: number): number {
    return readFloat(this.#view, offset, this.#infoAt(offset));
  }

  /** Zero for what holds items or chunks. */
  #leafEnd(offset: number): number {
    const kind: Kind = this.bytes[offset]! >> 5;
    const info = this.#infoAt(offset);
    if (kind <= Kind.Negative || kind === Kind.Simple) return offset + headLength(info);
    if (kind > Kind.Text || info === Info.Indefinite) return 0;
    return offset + headLength(info) + (readArgument(this.#view, offset, info) | 0);
  }

  /** Notes the ends of large containers on the way, so that asking at every level takes linear time in all. */
  #containerEnd(start: number): number {
    /** For each open container: the items due after it, its offset, and the heads before it. */
    const open: number[] = [];
    let at = start;
    let due = 1;
    let heads = 0;
    for (;;) {
      countStep();
      if (due === 0 || (due < 0 && this.bytes[at] === Initial.Break)) {
        if (due < 0) at++;
        if (open.length === 0) return at;
        const headsBefore = open.pop()!;
        const offset = open.pop()!;
        due = open.pop()!;
        if (heads - headsBefore < MIN_HEADS_TO_KEEP) continue;
        (this.#ends ??= new Map()).set(offset, at);
        heads = headsBefore;
        continue;
      }
      due--;
      heads++;
      const end = this.#leafEnd(at) || this.#ends?.get(at);
      if (end === undefined) {
        open.push(due, at, heads);
        due = this.#itemsWithin(at);
      }
      at = end ?? this.contentOf(at);
    }
  }

  #itemsWithin(offset: number): number {
    if (this.isIndefiniteAt(offset)) return UNTIL_BREAK;
    const kind = this.kindAt(offset);
    return kind === Kind.Tag ? 1 : this.argumentAt(offset) * (kind === Kind.Map ? 2 : 1);
  }
}
