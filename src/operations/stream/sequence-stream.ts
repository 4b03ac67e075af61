import { Output } from '../../core/buffers/output.js';
import { TagwireError } from '../../core/errors.js';
import type { Conversion } from '../../formats/convert.js';
import { Loss } from '../../formats/loss.js';
import type { Framer, StreamLayout } from '../../formats/streaming.js';
import { ALL_FORMATS } from '../../formats/table.js';
import { utf8Chunks } from '../../formats/text/charset.js';
import { inputTooLarge } from '../gather.js';
import { Handler } from '../handler.js';
import type { OperationResult } from '../operation.js';
import { INPUT_LIMITS } from '../options/settings.js';
import { ProblemError } from '../problem.js';
import { StreamPosition } from './position.js';

/** Runs a handler on gathered input, on this thread or another. */
export type Execute = (
  handler: Handler,
  input: Output,
  output: Output,
) => OperationResult | Promise<OperationResult>;

/** Sends bytes on. It must not resolve while it still needs them. */
export type Send = (bytes: Uint8Array) => Promise<void>;

const UTF8_MARK = Buffer.from('\ufeff');

export function canStream({ from, to }: Conversion): boolean {
  return from.createFramer !== undefined && to.streamLayout !== undefined;
}

function formatsWith(ability: 'createFramer' | 'streamLayout'): string {
  return ALL_FORMATS.flatMap((format) => (format[ability] ? format.name : [])).join(', ');
}

/** Converts a sequence as it arrives: whatever items are whole go out before more input is read. */
export class SequenceStream {
  readonly conversion: Conversion;
  losses: number = Loss.None;
  #handler: Handler;
  readonly #framer: Framer;
  readonly #layout: StreamLayout;
  readonly #position = new StreamPosition();
  /**
   * What each batch starts with. A batch of text is read like a whole input, so it gets a byte-order mark of its own:
   * otherwise its first bytes could be taken for one.
   */
  readonly #prefix: Uint8Array;
  #pending = new Output(INPUT_LIMITS);
  #hasSent = false;

  constructor(
    { request, conversion }: Handler,
    readonly maxItemBytes: number,
    readonly execute: Execute,
    readonly send: Send,
  ) {
    if (conversion === undefined)
      throw new TagwireError('bad-request', 'A stream needs its format named, as in from=cbor-seq.');
    const { createFramer } = conversion.from;
    const layout = conversion.to.streamLayout?.(conversion.mode);
    if (createFramer === undefined || layout === undefined) {
      const message = `A stream reads ${formatsWith('createFramer')}, and writes ${formatsWith('streamLayout')}.`;
      throw new TagwireError('bad-request', message);
    }
    if (conversion.to.name === 'cbor' && conversion.mode.profile !== undefined) {
      throw new TagwireError(
        'bad-request',
        'A streamed array has an indefinite length, which no profile allows. Use to=cbor-seq.',
      );
    }
    this.conversion = conversion;
    this.#framer = createFramer(request.limits);
    this.#layout = layout;
    this.#prefix = conversion.from.isText ? UTF8_MARK : new Uint8Array();
    this.#framer.position = this.#prefix.length;
    const options = {
      ...request.options,
      from: conversion.from.name,
      to: (layout.batchFormat ?? conversion.to).name,
      seq: true,
      charset: 'utf-8',
    };
    this.#handler = new Handler({
      ...request,
      options,
      stream: { records: undefined, joinsItems: conversion.to.joinsSequence },
    });
  }

  async run(input: AsyncIterable<Uint8Array>): Promise<void> {
    const { from, charset } = this.conversion;
    const chunks = from.isText
      ? utf8Chunks(input, charset, (skipped) => (this.#position.offset = skipped))
      : input;
    try {
      this.#pending.append(this.#prefix);
      for await (const chunk of chunks) await this.#take(chunk);
      await this.#convert(this.#pending.position, 0);
    } finally {
      this.#pending.release();
    }
    await this.send(this.#hasSent ? this.#layout.close : this.#layout.empty);
  }

  async #take(chunk: Uint8Array): Promise<void> {
    const framer = this.#framer;
    this.#pending.append(chunk);
    const source = this.#pending.source();
    let whole = this.#prefix.length;
    let items = 0;
    for (; framer.advance(source); items++) {
      if (framer.position - whole > this.maxItemBytes) break;
      whole = framer.position;
    }
    const rest = source.end - whole;
    if (items > 0) await this.#convert(whole, items);
    if (rest > this.maxItemBytes) throw inputTooLarge(this.maxItemBytes, 'An item');
  }

  /** Converts and sends the first `length` bytes that are pending. */
  async #convert(length: number, items: number): Promise<void> {
    const batch = this.#pending;
    this.#pending = new Output(INPUT_LIMITS);
    const output = new Output(this.#handler.request.limits);
    try {
      const start = this.#prefix.length;
      this.#pending.append(this.#prefix);
      this.#pending.append(batch.bytes, length, batch.position);
      this.#framer.position -= length - start;
      batch.position = length;
      const { problem, losses, records } = await this.execute(this.#handler, batch, output);
      if (problem !== undefined) throw new ProblemError(this.#position.locate(problem, start));
      this.losses |= losses;
      const { request } = this.#handler;
      if (records !== request.stream?.records)
        this.#handler = new Handler({ ...request, stream: { ...request.stream, records } });
      this.#position.pass(batch.source().range(start), items, this.conversion.from.isText);
      const { trimStart, trimEnd, open, between } = this.#layout;
      if (output.position <= trimStart + trimEnd) return;
      const lead = this.#hasSent ? between : open;
      this.#hasSent = true;
      if (lead.length > 0) await this.send(lead);
      await this.send(output.bytes.subarray(trimStart, output.position - trimEnd));
    } finally {
      batch.release();
      output.release();
    }
  }
}
