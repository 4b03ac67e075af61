import { TagwireError } from '../../core/errors.js';
import { Output } from '../../core/buffers/output.js';
import type { Conversion } from '../../formats/convert.js';
import { Loss } from '../../formats/loss.js';
import { utf8Chunks } from '../../formats/text/charset.js';
import { inputTooLarge } from '../gather.js';
import { type Outcome, Plan } from '../handler.js';
import { RefusalError } from '../problem.js';
import { INPUT_LIMITS } from '../options/settings.js';
import { type Framer, FRAMERS } from './framers.js';
import { type Layout, LAYOUTS } from './layouts.js';
import { StreamPlace } from './position.js';

/** Runs a plan on gathered input, on this thread or another. */
export type Execute = (plan: Plan, input: Output, output: Output) => Outcome | Promise<Outcome>;

/** Sends bytes on. It must not resolve while it still needs them. */
export type Send = (bytes: Uint8Array) => Promise<void>;

const UTF8_MARK = Buffer.from('\ufeff');

export function canStream({ from, to }: Conversion): boolean {
  return from.name in FRAMERS && to.name in LAYOUTS;
}

/** Converts a sequence as it arrives: whatever items are whole go out before more input is read. */
export class SequenceStream {
  readonly conversion: Conversion;
  losses: number = Loss.None;
  #plan: Plan;
  readonly #framer: Framer;
  readonly #layout: Layout;
  readonly #place = new StreamPlace();
  /**
   * What each batch starts with. A batch of text is read like a whole input, so it gets a byte-order mark of its own:
   * otherwise its first bytes could be taken for one.
   */
  readonly #prefix: Uint8Array;
  #pending = new Output(INPUT_LIMITS);
  #hasSent = false;

  constructor(
    { order, conversion }: Plan,
    readonly maxItemBytes: number,
    readonly execute: Execute,
    readonly send: Send,
  ) {
    if (conversion === undefined)
      throw new TagwireError('bad-request', 'A stream needs its format named, as in from=cbor-seq.');
    if (!canStream(conversion)) {
      const [reads, writes] = [FRAMERS, LAYOUTS].map((table) => Object.keys(table).join(', '));
      throw new TagwireError('bad-request', `A stream reads ${reads!}, and writes ${writes!}.`);
    }
    if (conversion.to.name === 'cbor' && conversion.mode.profile !== undefined) {
      throw new TagwireError(
        'bad-request',
        'A streamed array has an indefinite length, which no profile allows. Use to=cbor-seq.',
      );
    }
    this.conversion = conversion;
    this.#framer = FRAMERS[conversion.from.name]!(order.limits);
    this.#layout = LAYOUTS[conversion.to.name]!(conversion.mode);
    this.#prefix = conversion.from.isText ? UTF8_MARK : new Uint8Array();
    this.#framer.position = this.#prefix.length;
    const options = {
      ...order.options,
      from: conversion.from.name,
      to: this.#layout.batch,
      seq: true,
      charset: 'utf-8',
    };
    this.#plan = new Plan({
      ...order,
      options,
      stream: { records: undefined, joinsItems: conversion.to.joinsSequence },
    });
  }

  async run(input: AsyncIterable<Uint8Array>): Promise<void> {
    const { from, charset } = this.conversion;
    const chunks = from.isText
      ? utf8Chunks(input, charset, (skipped) => (this.#place.offset = skipped))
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
    const answer = new Output(this.#plan.order.limits);
    try {
      const start = this.#prefix.length;
      this.#pending.append(this.#prefix);
      this.#pending.append(batch.bytes, length, batch.position);
      this.#framer.position -= length - start;
      batch.position = length;
      const { refusal, losses, records } = await this.execute(this.#plan, batch, answer);
      if (refusal !== undefined) throw new RefusalError(this.#place.locate(refusal, start));
      this.losses |= losses;
      const { order } = this.#plan;
      if (records !== order.stream?.records)
        this.#plan = new Plan({ ...order, stream: { ...order.stream, records } });
      this.#place.pass(batch.source().range(start), items, this.conversion.from.isText);
      const { trimStart, trimEnd, open, between } = this.#layout;
      if (answer.position <= trimStart + trimEnd) return;
      const lead = this.#hasSent ? between : open;
      this.#hasSent = true;
      if (lead.length > 0) await this.send(lead);
      await this.send(answer.bytes.subarray(trimStart, answer.position - trimEnd));
    } finally {
      batch.release();
      answer.release();
    }
  }
}
