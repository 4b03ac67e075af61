import { withOutput } from '../core/buffers/output.js';
import type { Source } from '../core/buffers/source.js';
import type { ReferenceContext } from '../core/references/expansion.js';
import { type Conversion, convert } from '../formats/convert.js';
import { Loss, type LossKind, lossKinds } from '../formats/loss.js';
import type { TranscodeOptions } from '../formats/options.js';
import { framesElements } from '../formats/stream/batches.js';
import { checkStreamable, Joiner } from '../formats/stream/joiner.js';
import { conversionOf } from '../formats/transcoder.js';
import { batchTransformer, type StreamOptions } from './batch-stream.js';

/**
 * Converts a sequence, or with `each` the elements of an array, in chunks of any size.
 *
 * @example
 * await pipeline(process.stdin, new TranscoderStream({ from: 'cbor-seq', to: 'ndjson' }), process.stdout);
 */
export class TranscoderStream extends TransformStream<Uint8Array, Uint8Array<ArrayBuffer>> {
  readonly #seen: { losses: number };

  constructor({ maxItemBytes, ...options }: TranscodeOptions & StreamOptions) {
    const whole = conversionOf({ ...options, seq: options.seq === true || options.each !== true });
    checkStreamable(whole);
    const joiner = new Joiner(whole);
    const references: ReferenceContext = { records: undefined, joinsItems: whole.to.joinsSequence };
    const part =
      whole.part === undefined || framesElements(whole)
        ? undefined
        : { ...whole.part, skip: 0, readsSequence: true };
    const ofBatch: Conversion = { ...whole, to: joiner.batchFormat, charset: 'utf-8', part, references };
    const seen = { losses: Loss.None as number };
    const convertBatch = (batch: Source): Uint8Array<ArrayBuffer>[] =>
      withOutput(whole.mode.limits, (output) => {
        seen.losses |= convert(batch, output, ofBatch);
        return joiner.piecesOf(output).map((piece) => new Uint8Array(piece));
      });
    super(
      batchTransformer(whole, maxItemBytes, convertBatch, () =>
        joiner.ending.length > 0 ? [new Uint8Array(joiner.ending)] : [],
      ),
    );
    this.#seen = seen;
  }

  /** What has been lost so far. */
  get losses(): readonly LossKind[] {
    return lossKinds(this.#seen.losses);
  }
}
