import type { Output } from '../../core/buffers/output.js';
import { Source } from '../../core/buffers/source.js';
import { asTagwireError, TagwireError } from '../../core/errors.js';
import { integerTooLong } from '../../core/limits.js';
import { diagnosticName } from '../../core/notation/diagnostic.js';
import { floatText } from '../../core/notation/float-text.js';
import { withPath } from '../../core/notation/path.js';
import { stopAtReference } from '../../core/references/tags.js';
import { describeTag, isBignumTag, Tag } from '../../core/tags/registry.js';
import { writeEncoded } from '../../core/text/base-encoding.js';
import { BaseEncoding, Char } from '../../core/text/constants.js';
import { check } from '../../core/validity/check.js';
import { DuplicateFinder } from '../../core/validity/duplicate-finder.js';
import { KeyStack } from '../../core/validity/key-stack.js';
import { Kind, Simple } from '../../core/wire/constants.js';
import { bignumValue, withoutLeadingZeros } from '../../core/wire/integer.js';
import { simpleName } from '../../core/wire/kinds.js';
import { Scanner } from '../../core/wire/scanner.js';
import { Loss } from '../loss.js';
import type { Mode } from '../mode.js';
import { writeEscaped } from './escape.js';

const DEFAULT_ENCODINGS: Readonly<Record<Mode['bytes'], BaseEncoding>> = {
  base64url: BaseEncoding.Base64Url,
  base64: BaseEncoding.Base64,
  hex: BaseEncoding.LowerHex,
};
const HINTED_ENCODINGS: ReadonlyMap<number, BaseEncoding> = new Map([
  [Tag.ExpectBase64Url, BaseEncoding.Base64Url],
  [Tag.ExpectBase64, BaseEncoding.Base64],
  [Tag.ExpectBase16, BaseEncoding.UpperHex],
]);

/** Shared, because a printer runs to its end before the next one starts. */
const names = new KeyStack();

/** Checks CBOR and prints it as JSON, with `terminator` after each item of a sequence. Returns the losses. */
export function cborToJson(source: Source, output: Output, mode: Mode, terminator: Char): number {
  // JSON drops every tag, but a reference without its tag would be another value.
  check(source, mode, 0, mode.expand === 'never' ? undefined : stopAtReference);
  const printer = new JsonPrinter(new Scanner(source, mode.limits), output, mode);
  names.reset();
  try {
    while (!printer.item.isDone) {
      printer.step();
      if (mode.isSequence && printer.item.depth === 0) output.byte(terminator);
    }
  } catch (caught) {
    throw withPath(asTagwireError(caught), source, mode.limits, mode.isSequence);
  }
  return printer.losses;
}

class JsonPrinter {
  losses: number = Loss.None;
  /** For each depth, how byte strings are spelled there. */
  readonly #encodings: BaseEncoding[];

  constructor(
    readonly item: Scanner,
    readonly output: Output,
    readonly mode: Mode,
  ) {
    this.#encodings = [DEFAULT_ENCODINGS[mode.bytes]];
  }

  step(): void {
    const { item, output } = this;
    const { depth } = item;
    if (item.next() === Kind.End) {
      if (item.closed === Kind.Map) names.close();
      if (item.closed !== Kind.Tag)
        output.byte(item.closed === Kind.Map ? Char.CloseBrace : Char.CloseBracket);
      return;
    }
    if (item.index > 0 && (item.isKey || item.parent === Kind.Array)) output.byte(Char.Comma);
    if (item.isKey) this.#key(depth);
    else this.#value(depth);
  }

  #value(depth: number): void {
    const { item, output } = this;
    const { kind, offset } = item;
    const encoding = this.#encodings[depth]!;
    if (kind <= Kind.Negative) {
      this.#integer(item.integer());
    } else if (kind === Kind.Text || kind === Kind.Bytes) {
      if (kind === Kind.Bytes)
        this.#lose(Loss.Bytes, offset, 'JSON has no byte strings: this one would become text.');
      output.byte(Char.Quote);
      this.#payload(encoding);
      output.byte(Char.Quote);
    } else if (kind === Kind.Array || kind === Kind.Map) {
      output.byte(kind === Kind.Map ? Char.OpenBrace : Char.OpenBracket);
      if (kind === Kind.Map) names.open();
      this.#encodings[depth + 1] = encoding;
    } else if (kind !== Kind.Tag) {
      this.#floatOrSimple();
    } else if (this.#isBignum()) {
      this.#integer(this.#readBignum());
    } else {
      this.#encodings[depth + 1] = this.#dropTag(encoding);
    }
  }

  /** Reads the whole key, and prints its name. */
  #key(depth: number): void {
    const { item, output, mode } = this;
    const { offset, source } = item;
    let encoding = this.#encodings[depth]!;
    for (; item.kind === Kind.Tag && !this.#isBignum(); item.next()) encoding = this.#dropTag(encoding);
    const { kind } = item;
    const bignum = kind === Kind.Tag ? this.#readBignum() : undefined;
    if (kind !== Kind.Text)
      this.#lose(Loss.Keys, offset, 'JSON has only text keys: this one would become text.');
    output.byte(Char.Quote);
    const start = output.position;
    if (bignum !== undefined) output.ascii(String(bignum));
    else if (kind === Kind.Text || kind === Kind.Bytes) this.#payload(encoding);
    else writeEscaped(output, Buffer.from(diagnosticName(source, item.offset, mode.limits)));
    while (item.depth > depth) item.next();

    const earlier = names.add(output.view, start, output.position, offset);
    const identity = (at: number): Buffer => DuplicateFinder.identityOf(source, at, mode.limits);
    if (earlier >= 0 && !(mode.keepsDuplicates && identity(earlier).equals(identity(offset))))
      throw new TagwireError(
        'key-collision',
        'Two different keys of one map would have the same name in JSON.',
        { offset },
      );
    output.ascii('":');
  }

  #integer(value: number | bigint): void {
    const isQuoted = this.mode.quotesBigints && !Number.isSafeInteger(Number(value));
    this.output.ascii(isQuoted ? `"${value}"` : String(value));
  }

  #floatOrSimple(): void {
    const { item, output } = this;
    const value = item.kind === Kind.Float ? item.float() : undefined;
    if (typeof value === 'number' && Number.isFinite(value)) {
      output.ascii(floatText(value));
    } else if (value === undefined && item.argument >= Simple.False && item.argument <= Simple.Null) {
      output.ascii(simpleName(item.argument));
    } else {
      this.#lose(Loss.Values, item.offset, 'JSON has no such value: it would become null.');
      output.ascii('null');
    }
  }

  #payload(encoding: BaseEncoding): void {
    const { item, output } = this;
    const payload = item.isIndefinite
      ? Source.of(item.payload())
      : item.source.range(item.contentStart, item.position);
    if (item.kind === Kind.Text) writeEscaped(output, payload.bytes, payload.start, payload.end);
    else writeEncoded(output, payload, payload.start, payload.end, encoding);
  }

  get #enclosesBytes(): boolean {
    return this.item.source.at(this.item.position) >> 5 === Kind.Bytes;
  }

  #isBignum(): boolean {
    return isBignumTag(this.item.argument) && this.#enclosesBytes;
  }

  #readBignum(): bigint {
    const { item } = this;
    const { argument: tag, offset, limits } = item;
    item.next();
    const magnitude = withoutLeadingZeros(item.payload());
    if (magnitude.length > limits.maxIntegerBytes) throw integerTooLong(limits, offset);
    item.next();
    return bignumValue(tag, magnitude);
  }

  /** Gives the encoding within the tag. A tag that only says how to spell its own byte string is no loss. */
  #dropTag(outer: BaseEncoding): BaseEncoding {
    const { item } = this;
    const hinted = HINTED_ENCODINGS.get(item.argument);
    if (hinted === undefined || !this.#enclosesBytes)
      this.#lose(
        Loss.Tags,
        item.offset,
        `JSON has no tags: tag ${describeTag(item.exactArgument())} would be dropped.`,
      );
    return hinted ?? outer;
  }

  #lose(loss: Loss, offset: number, message: string): void {
    this.losses |= loss;
    if (this.mode.rejectsLoss) throw new TagwireError('lossy', message, { offset });
  }
}
