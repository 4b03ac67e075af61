import { createInputBuffer, type Output } from '../../core/buffers/output.js';
import { amend, asTagwireError, TagwireError } from '../../core/errors.js';
import type { Reading } from '../convert.js';
import { skipBlanks } from '../json/parse-value.js';
import { ElementFramer } from '../part/element-framer.js';
import { pointerOf } from '../part/errors.js';
import type { Part } from '../part/options.js';
import { wholeItemsEnd } from '../part/whole-items.js';
import type { Framer } from '../streaming.js';
import { Utf8Chunker } from '../text/charset.js';
import { positionAt } from '../text/position.js';
import { ignoredBytes } from '../warnings.js';
import { Delivery, type OnBatch } from './delivery.js';
import { StreamPosition } from './position.js';

const UTF8_MARK = Uint8Array.of(0xef, 0xbb, 0xbf);

/** Whether the elements of one array are framed as they arrive. Then `at`, `each` and `trailing` are not for the batches. */
export function framesElements(reading: Reading): reading is Reading & { readonly part: Part } {
  const { from, part } = reading;
  return (
    part?.isEach === true && !part.readsSequence && !part.opens && from.createContainerSyntax !== undefined
  );
}

/** Cuts input into batches of whole items as it arrives. It applies `skip` and `trailing` itself. Whoever makes one must `release` it. */
export class Batches {
  readonly #framer: Framer;
  readonly #position: StreamPosition;
  readonly #delivery: Delivery;
  readonly #utf8: Utf8Chunker | undefined;
  /**
   * What each batch starts with. A batch of text is read like a whole input, so it gets a byte-order mark of its own:
   * otherwise its first bytes could be taken for one.
   */
  readonly #prefix: Uint8Array;
  #pending = createInputBuffer();
  #bytesToSkip: number;
  #hasItems = false;
  /** Set once a sequence has ended in something that is no item. */
  #ignored: { readonly offset: number | undefined; length: number } | undefined;

  /** The format must have a framer. */
  constructor(
    readonly reading: Reading,
    readonly maxItemBytes: number,
    onBatch: OnBatch,
  ) {
    const { from, mode, charset, part } = reading;
    const array = framesElements(reading) ? reading.part : undefined;
    if (part?.ignoresTrailing && !part.readsSequence && array === undefined)
      throw new TagwireError(
        'bad-request',
        'With each=true, a stream can ignore what trails only after an array in JSON or CBOR.',
      );
    this.#prefix = from.isText ? UTF8_MARK : new Uint8Array();
    this.#framer = array
      ? new ElementFramer(from.createContainerSyntax!(mode), array)
      : from.createFramer!(mode.limits);
    this.#framer.position = this.#prefix.length;
    this.#position = new StreamPosition(pointerOf(array?.segments ?? []), this.#prefix.length);
    this.#position.offset = this.#bytesToSkip = part?.skip ?? 0;
    this.#delivery = new Delivery(onBatch, this.#position, from.isText);
    this.#utf8 = from.isText
      ? new Utf8Chunker(charset, (skipped) => (this.#position.offset = skipped))
      : undefined;
  }

  /** The bytes that wait for the end of their item. */
  get pendingBytes(): number {
    return this.#pending.position;
  }

  /** Settles when the items that the chunk completes have been handled. */
  async write(chunk: Uint8Array): Promise<void> {
    await this.#take(this.#utf8?.convert(chunk, false) ?? chunk);
  }

  async end(): Promise<void> {
    const nothing = new Uint8Array();
    await this.#take(this.#utf8?.convert(nothing, true) ?? nothing);
    if (this.#bytesToSkip > 0)
      throw new TagwireError(
        'truncated',
        `The input ends within the ${this.reading.part!.skip} bytes that are skipped.`,
      );
    try {
      this.#framer.end?.(this.#pending.source());
    } catch (caught) {
      throw this.#located(asTagwireError(caught));
    }
    if (this.#ignored === undefined) await this.#handle([this.#pending.position]);
    const { offset, length } = this.#ignored ?? this.#ignoredAfterArray();
    if (length > 0) this.reading.warnings?.push(ignoredBytes(offset, length));
  }

  release(): void {
    this.#pending.release();
  }

  #ignoredAfterArray(): { offset: number | undefined; length: number } {
    const length = this.#framer instanceof ElementFramer ? this.#framer.ignoredLength : 0;
    const { offset } = this.#position;
    return { offset: offset === undefined ? undefined : offset - length, length };
  }

  async #take(chunk: Uint8Array): Promise<void> {
    if (this.#ignored !== undefined) {
      this.#ignored.length += chunk.length;
      return;
    }
    const skipped = Math.min(this.#bytesToSkip, chunk.length);
    this.#bytesToSkip -= skipped;
    if (this.#pending.position === 0) this.#pending.append(this.#prefix);
    this.#pending.append(chunk, skipped);
    const framer = this.#framer;
    const source = this.#pending.source();
    // The data so far lies from `first` to `whole`. There is no more once other spans follow it.
    const span = {
      first: this.#prefix.length,
      whole: this.#prefix.length,
      passed: this.#prefix.length,
    };
    /** Where each item ends in the batch. */
    const ends: number[] = [];
    let error: TagwireError | undefined;
    try {
      while (framer.advance(source) && framer.position - span.passed <= this.maxItemBytes) {
        span.passed = framer.position;
        if (framer.isData !== false) ends.push(this.#prefix.length + span.passed - span.first);
        else if (ends.length === 0) span.first = span.passed;
        else continue;
        span.whole = span.passed;
      }
    } catch (caught) {
      error = this.#located(asTagwireError(caught));
    }
    const rest = source.end - span.passed;
    this.#drop(span.first);
    if (ends.length > 0 && !(await this.#handle(ends))) return;
    this.#drop(this.#prefix.length + span.passed - span.whole);
    if (error !== undefined) throw error;
    if (rest > this.maxItemBytes) throw itemTooLarge(this.maxItemBytes);
  }

  /** For an error of the framer, whose offset is in the pending bytes and whose path is whole. */
  #located(error: TagwireError): TagwireError {
    const isInText = this.reading.from.isText && error.offset !== undefined;
    const inText = isInText ? positionAt(this.#pending.source(this.#prefix.length), error.offset) : undefined;
    return amend(error, { ...this.#position.placeOf({ offset: error.offset, ...inText }), path: error.path });
  }

  /** Takes the first `length` bytes that are pending, as a batch that the caller must release. */
  #cut(length: number): Output {
    const batch = this.#pending;
    this.#pending = createInputBuffer();
    this.#pending.append(this.#prefix);
    this.#pending.append(batch.bytes, length, batch.position);
    this.#framer.position -= length - this.#prefix.length;
    batch.position = length;
    return batch;
  }

  #drop(length: number): void {
    if (length === this.#prefix.length) return;
    const batch = this.#cut(length);
    this.#position.pass(batch.source(), 0, this.reading.from.isText);
    batch.release();
  }

  /** Hands on the pending items that end at these places. It gives false if all that follows is to be ignored. */
  async #handle(ends: readonly number[]): Promise<boolean> {
    const wholeEnd = this.#wholeEnd(ends.at(-1)!);
    const isWhole = wholeEnd === ends.at(-1);
    const batch = this.#cut(wholeEnd);
    try {
      await this.#delivery.deliver(
        batch,
        isWhole ? ends : [...ends.filter((end) => end < wholeEnd), wholeEnd],
      );
    } finally {
      batch.release();
    }
    this.#hasItems = true;
    if (!isWhole)
      this.#ignored = { offset: this.#position.offset, length: this.#pending.position - this.#prefix.length };
    return isWhole;
  }

  /** With `trailing=ignore`, where the damage starts. A damaged first item is an error, as in a whole input. */
  #wholeEnd(end: number): number {
    const { from, mode, part } = this.reading;
    if (part?.ignoresTrailing !== true || !part.readsSequence) return end;
    const pending = this.#pending.source();
    const wholeEnd = wholeItemsEnd(pending.range(this.#prefix.length, end), from, mode);
    const first = from.isText ? skipBlanks(pending, this.#prefix.length) : 0;
    return wholeEnd > first || this.#hasItems ? wholeEnd : end;
  }
}

function itemTooLarge(maxBytes: number): TagwireError {
  return new TagwireError('too-large', `An item passes the limit of ${maxBytes} bytes.`, {
    hint: 'If it is an array, each=true streams its elements; if it holds one, name that too, as in at=/items. Or raise the max-body-bytes setting.',
  });
}
