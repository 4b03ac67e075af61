import { Output } from '../../core/buffers/output.js';
import type { Source } from '../../core/buffers/source.js';
import { amend, asTagwireError, TagwireError } from '../../core/errors.js';
import type { Conversion } from '../../formats/convert.js';
import { ElementFramer } from '../../formats/part/element-framer.js';
import { pointerOf } from '../../formats/part/errors.js';
import type { Framer } from '../../formats/streaming.js';
import { utf8Chunks } from '../../formats/text/charset.js';
import { positionAt } from '../../formats/text/position.js';
import { itemTooLarge } from '../gather.js';
import { Handler } from '../handler.js';
import type { OperationRequest, OperationResult } from '../operation.js';
import { INPUT_LIMITS } from '../options/settings.js';
import { ProblemError, serializeError } from '../problem.js';
import { StreamPosition } from './position.js';

/** Runs a handler on gathered input, on this thread or another. */
export type Execute = (
  handler: Handler,
  input: Output,
  output: Output,
) => OperationResult | Promise<OperationResult>;

/** Takes a batch's result, in which a problem has its place in the whole input. It must not keep the output. */
export type OnBatch = (result: OperationResult, output: Output) => void | Promise<void>;

const UTF8_MARK = Buffer.from('\ufeff');

/** Runs an operation on input as it arrives: whatever items are whole are handled before more input is read. */
export class Batches {
  readonly #conversion: Conversion;
  #handler: Handler;
  readonly #framer: Framer;
  readonly #position: StreamPosition;
  /**
   * What each batch starts with. A batch of text is read like a whole input, so it gets a byte-order mark of its own:
   * otherwise its first bytes could be taken for one.
   */
  readonly #prefix: Uint8Array;
  #pending = new Output(INPUT_LIMITS);
  #bytesToSkip: number;

  /** `request` is that of each batch, but for the options that the stream itself applies. */
  constructor(
    request: OperationRequest,
    conversion: Conversion,
    readonly maxItemBytes: number,
    readonly execute: Execute,
    readonly onBatch: OnBatch,
  ) {
    const { from, mode, part } = conversion;
    const isOneArray = part?.isEach === true && !part.readsSequence && !part.opens;
    const syntax = isOneArray ? from.createContainerSyntax?.(mode) : undefined;
    if (part?.ignoresTrailing && syntax === undefined)
      throw new TagwireError(
        'bad-request',
        'A stream can ignore what trails only after the array of each=true.',
      );
    this.#conversion = conversion;
    this.#framer = part && syntax ? new ElementFramer(syntax, part) : from.createFramer!(mode.limits);
    this.#position = new StreamPosition(part && syntax ? pointerOf(part.segments) : '');
    this.#bytesToSkip = part?.skip ?? 0;
    this.#prefix = from.isText ? UTF8_MARK : new Uint8Array();
    this.#framer.position = this.#prefix.length;
    const applied = syntax && ({ at: '', each: false, trailing: 'reject' } as const);
    const options = { ...request.options, ...applied, from: from.name, seq: true, charset: 'utf-8', skip: 0 };
    this.#handler = new Handler({ ...request, options });
  }

  async run(input: AsyncIterable<Uint8Array>): Promise<void> {
    const { from, charset, part } = this.#conversion;
    const chunks = from.isText
      ? utf8Chunks(input, charset, (skipped) => (this.#position.offset = skipped))
      : input;
    if (this.#bytesToSkip > 0) this.#position.offset = this.#bytesToSkip;
    try {
      this.#pending.append(this.#prefix);
      for await (const chunk of chunks) await this.#take(chunk);
      if (this.#bytesToSkip > 0)
        throw new TagwireError(
          'truncated',
          `The input ends within the ${part!.skip} bytes that are skipped.`,
        );
      try {
        this.#framer.end?.(this.#pending.source());
      } catch (caught) {
        throw this.#located(asTagwireError(caught));
      }
      await this.#handle(this.#pending.position, 0);
    } finally {
      this.#pending.release();
    }
  }

  async #take(chunk: Uint8Array): Promise<void> {
    const skipped = Math.min(this.#bytesToSkip, chunk.length);
    this.#bytesToSkip -= skipped;
    this.#pending.append(chunk, skipped);
    const framer = this.#framer;
    const source = this.#pending.source();
    // The data so far lies from `first` to `whole`. There is no more once other spans follow it.
    const span = {
      first: this.#prefix.length,
      whole: this.#prefix.length,
      passed: this.#prefix.length,
      items: 0,
    };
    let error: TagwireError | undefined;
    try {
      while (framer.advance(source) && framer.position - span.passed <= this.maxItemBytes) {
        span.passed = framer.position;
        if (framer.isData !== false) span.items++;
        else if (span.items === 0) span.first = span.passed;
        else continue;
        span.whole = span.passed;
      }
    } catch (caught) {
      error = this.#located(asTagwireError(caught));
    }
    const rest = source.end - span.passed;
    this.#drop(span.first);
    if (span.items > 0) await this.#handle(this.#prefix.length + span.whole - span.first, span.items);
    this.#drop(this.#prefix.length + span.passed - span.whole);
    if (error !== undefined) throw error;
    if (rest > this.maxItemBytes) throw itemTooLarge(this.maxItemBytes);
  }

  /** For an error of the framer, whose offset is in the pending bytes and whose path is whole. */
  #located(error: TagwireError): ProblemError {
    const start = this.#prefix.length;
    const isInText = this.#conversion.from.isText && error.offset !== undefined;
    const placed = isInText ? amend(error, positionAt(this.#pending.source(start), error.offset)) : error;
    return new ProblemError({ ...this.#position.locate(serializeError(placed), start), path: error.path });
  }

  /** Takes the first `length` bytes that are pending, as a batch that the caller must release. */
  #cut(length: number): Output {
    const batch = this.#pending;
    this.#pending = new Output(INPUT_LIMITS);
    this.#pending.append(this.#prefix);
    this.#pending.append(batch.bytes, length, batch.position);
    this.#framer.position -= length - this.#prefix.length;
    batch.position = length;
    return batch;
  }

  #pass(batch: Source, items: number): void {
    this.#position.pass(batch.range(this.#prefix.length), items, this.#conversion.from.isText);
  }

  #drop(length: number): void {
    if (length === this.#prefix.length) return;
    const batch = this.#cut(length);
    this.#pass(batch.source(), 0);
    batch.release();
  }

  async #handle(length: number, items: number): Promise<void> {
    const batch = this.#cut(length);
    const output = new Output(this.#handler.request.limits);
    try {
      const result = await this.execute(this.#handler, batch, output);
      const { problem, records } = result;
      const { request } = this.#handler;
      if (problem === undefined && records !== request.stream?.records)
        this.#handler = new Handler({ ...request, stream: { ...request.stream, records } });
      const located = problem && this.#position.locate(problem, this.#prefix.length);
      this.#pass(batch.source(), items);
      await this.onBatch({ ...result, problem: located }, output);
    } finally {
      batch.release();
      output.release();
    }
  }
}
