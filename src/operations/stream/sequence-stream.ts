import { Output, withOutput } from '../../core/buffers/output.js';
import { TagwireError } from '../../core/errors.js';
import type { Conversion } from '../../formats/convert.js';
import { Loss } from '../../formats/loss.js';
import { Batches, framesElements } from '../../formats/stream/batches.js';
import type { Refusal } from '../../formats/stream/delivery.js';
import { checkStreamable, Joiner } from '../../formats/stream/joiner.js';
import type { StreamPosition } from '../../formats/stream/position.js';
import type { OutputFormatName } from '../../formats/table.js';
import { rejectWarnings, type Warning } from '../../formats/warnings.js';
import type { Handler } from '../handler.js';
import type { OperationRequest, OperationResult } from '../operation.js';
import { type Problem, ProblemError, type VerdictNotes } from '../problem.js';
import { validate } from '../validate.js';
import { writeValid } from '../verdict.js';
import { StreamedVerdict } from './verdict.js';

/** Runs a handler on gathered input, in this process or another. */
export type Execute = (
  handler: Handler,
  input: Output,
  output: Output,
) => OperationResult | Promise<OperationResult>;

/** Sends bytes on. It must not resolve while it still needs them. */
export type Send = (bytes: Uint8Array) => Promise<void>;

/** Converts or validates a sequence as it arrives: whatever items are whole are handled before more input is read. */
export class SequenceStream {
  readonly conversion: Conversion;
  losses: number = Loss.None;
  /** One of each kind. */
  readonly warnings: Warning[] = [];
  /** The input that it holds between two chunks. */
  pendingBytes = 0;
  readonly #request: OperationRequest;

  constructor(
    readonly handler: Handler,
    readonly maxItemBytes: number,
    readonly execute: Execute,
    readonly send: Send,
    /** Whether a fault should end the stream at once, without the items before it. */
    readonly failsAtOnce: () => boolean = () => false,
  ) {
    const { request, conversion } = handler;
    if (conversion === undefined) {
      const examples = request.options.each ? 'from=json or from=cbor' : 'from=cbor-seq or from=ndjson';
      throw new TagwireError('bad-request', `A stream needs its format named, as in ${examples}.`);
    }
    checkStreamable(conversion);
    this.conversion = { ...conversion, warnings: this.warnings };
    this.#request = request;
  }

  run(input: AsyncIterable<Uint8Array>): Promise<void> {
    return this.#request.operation === validate.name ? this.#validate(input) : this.#convert(input);
  }

  async #convert(input: AsyncIterable<Uint8Array>): Promise<void> {
    const joiner = new Joiner(this.conversion);
    const options = { ...this.#request.options, to: joiner.batchFormat.name as OutputFormatName };
    const stream = { records: undefined, joinsItems: this.conversion.to.joinsSequence };
    await this.#eachBatch(input, { ...this.#request, options, stream }, async (problem, output) => {
      if (problem !== undefined && this.failsAtOnce()) throw new ProblemError(problem);
      if (problem !== undefined) return new ProblemError(problem);
      for (const piece of joiner.piecesOf(output)) await this.send(piece);
      return undefined;
    });
    rejectWarnings(this.warnings, this.conversion.mode);
    await this.send(joiner.ending);
  }

  async #validate(input: AsyncIterable<Uint8Array>): Promise<void> {
    const verdict = new StreamedVerdict(this.warnings, this.conversion.mode);
    const reading = this.#eachBatch(
      input,
      { ...this.#request, stream: { records: undefined } },
      (problem, _output, notes) => {
        verdict.add(problem, notes);
        return undefined;
      },
    );
    const notes = await verdict.after(reading);
    const report = withOutput(this.#request.limits, (output) => {
      writeValid(notes, output, this.conversion);
      return output.copy();
    });
    await this.send(report);
  }

  /** `request` is that of each batch, but for the options that the stream itself applies. */
  async #eachBatch(
    input: AsyncIterable<Uint8Array>,
    request: OperationRequest,
    onResult: (
      problem: Problem | undefined,
      output: Output,
      notes: VerdictNotes | undefined,
    ) => Refusal | Promise<Refusal>,
  ): Promise<void> {
    const { conversion } = this;
    const applied = framesElements(conversion) && { at: '', each: false };
    const options = {
      ...request.options,
      ...applied,
      seq: true,
      charset: 'utf-8',
      skip: 0,
      trailing: 'reject',
      warnings: 'report',
    } as const;
    let handler: Handler | undefined;
    let { stream } = request;
    const batches = new Batches(conversion, this.maxItemBytes, async (batch, position) => {
      const output = new Output(request.limits);
      try {
        handler ??= this.handler.with({ options, stream });
        const { problem, losses, warnings, records, notes } = await this.execute(handler, batch, output);
        this.losses |= losses;
        this.warnings.push(
          ...warnings.filter(({ code }) => !this.warnings.some((known) => known.code === code)),
        );
        if (problem === undefined && records !== stream?.records)
          [handler, stream] = [undefined, { ...stream, records }];
        return await onResult(
          problem && located(problem, position),
          output,
          notes && locatedNotes(notes, position),
        );
      } finally {
        output.release();
      }
    });
    try {
      for await (const chunk of input) {
        await batches.write(chunk);
        this.pendingBytes = batches.pendingBytes;
      }
      await batches.end();
    } finally {
      batches.release();
    }
  }
}

function located(problem: Problem, position: StreamPosition): Problem {
  // Its lines are those of the schema.
  if (problem.code === 'bad-schema') return problem;
  const errors = problem.errors?.map((error) => ({ ...error, ...position.placeOf(error) }));
  return { ...problem, ...position.placeOf(problem), ...(errors && { errors }) };
}

function locatedNotes(notes: VerdictNotes, position: StreamPosition): VerdictNotes {
  const features = notes.features?.map((feature) => ({ ...feature, path: position.placeOf(feature).path }));
  return { ...notes, ...(features && { features }) };
}
