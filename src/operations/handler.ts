import { asTagwireError, TagwireError } from '../core/errors.js';
import type { Limits } from '../core/limits.js';
import type { Output } from '../core/buffers/output.js';
import type { ReferenceContext } from '../core/references/expansion.js';
import type { RecordDefinitions } from '../core/references/records.js';
import type { Source } from '../core/buffers/source.js';
import { type Conversion, isDirect } from '../formats/convert.js';
import { Detector } from '../formats/detect.js';
import type { Format, FormatName } from '../formats/format.js';
import { withHint } from '../formats/hints.js';
import { Loss } from '../formats/loss.js';
import type { Mode } from '../formats/mode.js';
import { modeOf, type TranscodeOptions } from '../formats/options.js';
import { FORMATS } from '../formats/table.js';
import { resolveCharset } from '../formats/text/charset.js';
import type { Materials, Operation, Pace, Remarks, Run } from './operation.js';
import { type Refusal, RefusalError, refusalOf } from './problem.js';
import { OPERATIONS } from './table.js';
import { transcode } from './transcode.js';

/** All that is asked, except the input. It is plain data, so it can go to another thread. */
export interface Order extends Materials {
  readonly operation: string;
  readonly options: Partial<TranscodeOptions> & {
    readonly stream?: boolean;
    readonly schema?: string;
    readonly input?: 'request' | 'raw';
  };
  readonly limits: Limits;
  /** What a media type or a file name says of the input. Options win over these. */
  readonly from?: FormatName | undefined;
  readonly charset?: string | undefined;
  /** Set for a part of a stream. */
  readonly stream?: Pick<ReferenceContext, 'records' | 'joinsItems'> | undefined;
  /** If the client is choosy: for each default format of the answer, the one that it takes instead. */
  readonly accepted?: Partial<Record<FormatName, FormatName>> | undefined;
}

export interface Outcome extends Remarks {
  /** Undefined if no format could be told. */
  from: FormatName | undefined;
  refusal: Refusal | undefined;
  /** For a part of a stream, the records that are defined at its end. */
  records: RecordDefinitions | undefined;
}

/** An order, checked once, that can run on any number of inputs. */
export class Plan {
  /** Undefined if the input's content has to tell its format. */
  readonly conversion: Conversion | undefined;
  readonly pace: Pace;
  readonly #operation: Operation;
  readonly #run: Run;
  readonly #charset: string | undefined;
  readonly #detectionMode: Mode;
  readonly #detected = new Map<Format, Conversion>();

  constructor(readonly order: Order) {
    const { options, limits } = order;
    this.#operation = OPERATIONS.find(({ name }) => name === order.operation)!;
    this.#run = this.#operation.prepare(options, order);
    const isVerbatim = options.input === 'raw' && this.#operation.request?.reads === 'bytes';
    const from = options.from ?? (isVerbatim ? 'cbor' : order.from);
    // Clients add a charset to binary types by habit.
    const charset =
      options.charset ?? (from === undefined || FORMATS[from].isText ? order.charset : undefined);
    this.#charset = charset === undefined ? undefined : resolveCharset(charset);
    this.#detectionMode = modeOf({ ...options, limits }, undefined, options.to && FORMATS[options.to]);
    this.conversion = from === undefined ? undefined : this.#conversionFrom(FORMATS[from]);
    this.pace = this.#estimatePace();
  }

  /**
   * Writes the answer into an empty output. With a refusal, what the output holds means nothing.
   * It throws `ExpansionDeferred` if the input's references expand to more than `deferPastBytes`.
   */
  run(input: Source, output: Output, deferPastBytes?: number): Outcome {
    const outcome: Outcome = {
      from: undefined,
      to: 'json',
      losses: Loss.None,
      tags: undefined,
      refusal: undefined,
      records: undefined,
    };
    const { stream } = this.order;
    const references: ReferenceContext =
      stream === undefined ? { deferPastBytes } : { ...stream, deferPastBytes };
    let conversion = this.conversion;
    try {
      conversion ??= this.#detect(input);
      outcome.from = conversion.from.name;
      outcome.to = conversion.to.name;
      this.#run(input, output, { ...conversion, references }, outcome);
      outcome.records = references.records;
    } catch (caught) {
      const error = asTagwireError(caught);
      const isComplete = conversion === undefined || error instanceof RefusalError;
      outcome.refusal = refusalOf(
        isComplete ? error : withHint(error, input, conversion!.from, conversion!.mode),
      );
    }
    return outcome;
  }

  #estimatePace(): Pace {
    const { conversion } = this;
    const { schema } = this.order;
    if (this.#operation.pace !== undefined) return this.#operation.pace;
    if (schema !== undefined) return schema.id === undefined ? 'unknown' : 'slow';
    if (conversion === undefined) return 'slow';
    const { from, to, mode } = conversion;
    if (from.isSlow || to.isSlow || mode.isPretty || mode.profile !== undefined) return 'slow';
    return this.#operation === transcode && isDirect(conversion) ? 'fast' : 'medium';
  }

  #detect(input: Source): Conversion {
    const detector = new Detector(input, this.#detectionMode, this.#charset);
    const [from, ...alternatives] = this.#operation.readsDamage
      ? detector.likelyFormats()
      : [detector.onlyFormat()];
    const conversion = this.#detected.get(from) ?? this.#conversionFrom(from);
    this.#detected.set(from, conversion);
    return alternatives.length === 0 ? conversion : { ...conversion, alternatives };
  }

  #conversionFrom(from: Format): Conversion {
    const { limits, accepted } = this.order;
    const seq = this.order.options.seq === true || this.order.options.stream === true;
    const options = { ...this.order.options, seq, limits };
    const usual = this.#operation.defaultTarget(from, seq || from.isSequence);
    const target = options.to ?? (accepted === undefined ? usual : accepted[usual]);
    if (target === undefined) {
      const types = new Set(this.#operation.targets.map((name) => FORMATS[name].mediaTypes[0]));
      throw new TagwireError('not-acceptable', `The answer can only be ${[...types].join(', ')}.`);
    }
    const to = FORMATS[target];
    return { from, to, mode: modeOf(options, from, to), charset: this.#charset };
  }
}
