import { withOutput } from '../core/buffers/output.js';
import type { Source } from '../core/buffers/source.js';
import type { WarningKind } from '../core/errors.js';
import { checkOptions } from '../core/options/check.js';
import type { RecordDefinitions } from '../core/references/records.js';
import { type Conversion, convert } from '../formats/convert.js';
import { Loss, type LossKind, lossKinds } from '../formats/loss.js';
import { FORMAT_OPTIONS, type TranscodeOptions } from '../formats/options.js';
import { framesElements } from '../formats/stream/batches.js';
import { checkStreamable, Joiner } from '../formats/stream/joiner.js';
import { conversionOf } from '../formats/transcoder.js';
import { type Warning, warningKinds } from '../formats/warnings.js';
import { BatchStream, STREAM_OPTIONS, type StreamOptions } from './batch-stream.js';

const OPTIONS = { ...FORMAT_OPTIONS, ...STREAM_OPTIONS };

/**
 * Converts a sequence, or with `each` the elements of an array, in chunks of any size.
 *
 * @example
 * await pipeline(process.stdin, new TranscoderStream({ from: 'cbor-seq', to: 'ndjson' }), process.stdout);
 */
export class TranscoderStream extends BatchStream<Uint8Array<ArrayBuffer>> {
  readonly #seen: { losses: number; readonly warnings: Warning[] };

  constructor(options: TranscodeOptions & StreamOptions) {
    checkOptions(OPTIONS, options);
    const seen = { losses: Loss.None as number, warnings: [] };
    const whole = conversionOf(
      { ...options, seq: options.seq === true || options.each !== true },
      seen.warnings,
    );
    checkStreamable(whole);
    const joiner = new Joiner(whole);
    const part =
      whole.part === undefined || framesElements(whole)
        ? undefined
        : { ...whole.part, skip: 0, ignoresTrailing: false, readsSequence: true };
    const ofBatch: Conversion = { ...whole, to: joiner.batchFormat, charset: 'utf-8', part };
    let records: RecordDefinitions | undefined;
    const convertBatch = (batch: Source): Uint8Array<ArrayBuffer>[] =>
      withOutput(whole.mode.limits, (output) => {
        const references = { records, joinsItems: whole.to.joinsSequence };
        seen.losses |= convert(batch, output, { ...ofBatch, references });
        ({ records } = references);
        return joiner.piecesOf(output).map((piece) => new Uint8Array(piece));
      });
    const finish = (): Uint8Array<ArrayBuffer>[] =>
      joiner.ending.length > 0 ? [new Uint8Array(joiner.ending)] : [];
    super(whole, { read: convertBatch, finish }, options.maxItemBytes);
    this.#seen = seen;
  }

  /** What has been lost so far. */
  get losses(): readonly LossKind[] {
    return lossKinds(this.#seen.losses);
  }

  /** What was left out of the input. It is known once the stream has ended. */
  get warnings(): readonly WarningKind[] {
    return warningKinds(this.#seen.warnings);
  }
}
