import { TagwireError } from '../../core/errors.js';
import type { Conversion } from '../../formats/convert.js';
import { Loss } from '../../formats/loss.js';
import { ALL_FORMATS, type OutputFormatName } from '../../formats/table.js';
import type { Handler } from '../handler.js';
import type { OperationRequest } from '../operation.js';
import { ProblemError } from '../problem.js';
import { validate } from '../validate.js';
import { Batches, type Execute } from './batches.js';
import { StreamedVerdict } from './verdict.js';

/** Sends bytes on. It must not resolve while it still needs them. */
export type Send = (bytes: Uint8Array) => Promise<void>;

export function canStream({ from, to }: Conversion): boolean {
  return from.createFramer !== undefined && to.streamLayout !== undefined;
}

function formatsWith(ability: 'createFramer' | 'streamLayout'): string {
  return ALL_FORMATS.flatMap((format) => (format[ability] ? format.name : [])).join(', ');
}

/** Converts or validates a sequence as it arrives. */
export class SequenceStream {
  readonly conversion: Conversion;
  losses: number = Loss.None;
  readonly #request: OperationRequest;

  constructor(
    { request, conversion }: Handler,
    readonly maxItemBytes: number,
    readonly execute: Execute,
    readonly send: Send,
  ) {
    if (conversion === undefined) {
      const examples = request.options.each ? 'from=json or from=cbor' : 'from=cbor-seq or from=ndjson';
      throw new TagwireError('bad-request', `A stream needs its format named, as in ${examples}.`);
    }
    if (!canStream(conversion)) {
      const message = `A stream reads ${formatsWith('createFramer')}, and writes ${formatsWith('streamLayout')}.`;
      throw new TagwireError('bad-request', message);
    }
    if (
      request.operation !== validate.name &&
      conversion.to.name === 'cbor' &&
      conversion.mode.profile !== undefined
    ) {
      throw new TagwireError(
        'bad-request',
        'A streamed array has an indefinite length, which no profile allows. Use to=cbor-seq.',
      );
    }
    this.conversion = conversion;
    this.#request = request;
  }

  run(input: AsyncIterable<Uint8Array>): Promise<void> {
    return this.#request.operation === validate.name ? this.#validate(input) : this.#convert(input);
  }

  async #convert(input: AsyncIterable<Uint8Array>): Promise<void> {
    const { to, mode } = this.conversion;
    const { batchFormat = to, trimStart, trimEnd, open, between, close, empty } = to.streamLayout!(mode);
    const request = {
      ...this.#request,
      options: { ...this.#request.options, to: batchFormat.name as OutputFormatName },
      stream: { records: undefined, joinsItems: to.joinsSequence },
    };
    let lead = open;
    let last = empty;
    const batches = new Batches(
      request,
      this.conversion,
      this.maxItemBytes,
      this.execute,
      async ({ problem, losses }, output) => {
        if (problem !== undefined) throw new ProblemError(problem);
        this.losses |= losses;
        if (output.position <= trimStart + trimEnd) return;
        if (lead.length > 0) await this.send(lead);
        [lead, last] = [between, close];
        await this.send(output.bytes.subarray(trimStart, output.position - trimEnd));
      },
    );
    await batches.run(input);
    await this.send(last);
  }

  async #validate(input: AsyncIterable<Uint8Array>): Promise<void> {
    const verdict = new StreamedVerdict();
    const request = { ...this.#request, stream: { records: undefined } };
    const batches = new Batches(
      request,
      this.conversion,
      this.maxItemBytes,
      this.execute,
      ({ problem }, output) => {
        verdict.add(problem, output);
      },
    );
    await this.send(await verdict.after(batches.run(input)));
  }
}
