import type { Source } from '../core/buffers/source.js';
import { checkOptions } from '../core/options/check.js';
import { createMode } from '../formats/mode.js';
import { FORMATS } from '../formats/table.js';
import { CborCodec } from '../values/codec.js';
import { CODEC_OPTIONS, type InferringOptions, settingsOf } from '../values/options.js';
import { readValues } from '../values/read.js';
import type { RecordShapes } from '../values/references.js';
import { BatchStream, STREAM_OPTIONS, type StreamOptions } from './batch-stream.js';

/**
 * Turns plain values into a CBOR sequence.
 *
 * @example
 * await pipeline(rows, new CborEncoderStream(), createWriteStream('rows.cborseq'));
 */
export class CborEncoderStream<
  Values extends readonly unknown[] = readonly unknown[],
> extends TransformStream<unknown, Uint8Array<ArrayBuffer>> {
  constructor(options?: InferringOptions<Values>) {
    const codec = new CborCodec(options);
    super({
      transform(value, controller) {
        controller.enqueue(codec.encode(value));
      },
    });
  }
}

/**
 * Turns a CBOR sequence, in chunks of any size, into plain values.
 *
 * @example
 * for await (const row of response.body.pipeThrough(new CborDecoderStream())) console.log(row);
 */
export class CborDecoderStream<
  Values extends readonly unknown[] = readonly unknown[],
> extends BatchStream<unknown> {
  constructor(given: InferringOptions<Values> & StreamOptions = {}) {
    checkOptions({ ...CODEC_OPTIONS, ...STREAM_OPTIONS }, given);
    const { maxItemBytes, ...options } = given;
    const settings = settingsOf(options);
    const mode = createMode({ limits: settings.limits, isSequence: true });
    let shapes: RecordShapes = new Map();
    const read = (batch: Source): unknown[] => {
      const defined = new Map(shapes);
      const values = readValues(batch, settings, true, defined);
      shapes = defined;
      return values;
    };
    super({ from: FORMATS['cbor-seq'], mode, charset: undefined }, { read }, maxItemBytes);
  }
}
