import { asSequence } from '../cddl/options.js';
import type { Output } from '../core/buffers/output.js';
import type { Source } from '../core/buffers/source.js';
import { asTagwireError, TagwireError } from '../core/errors.js';
import type { ReferenceContext } from '../core/references/expansion.js';
import { type Conversion, isDirect } from '../formats/convert.js';
import { Detector } from '../formats/detect.js';
import type { Format } from '../formats/format.js';
import { withReadingHint } from '../formats/hints.js';
import { Loss } from '../formats/loss.js';
import { createMode, type Mode } from '../formats/mode.js';
import { modeOf } from '../formats/options.js';
import { otherFormat, otherReading } from '../formats/other-reading.js';
import { whyFramedUnreadable } from '../formats/part/frame.js';
import { partOf } from '../formats/part/options.js';
import { FORMATS } from '../formats/table.js';
import { resolveCharset } from '../formats/text/charset.js';
import { rejectWarnings } from '../formats/warnings.js';
import { fittingHint } from './hints.js';
import type { Cost, Operation, OperationRequest, OperationResult, Run } from './operation.js';
import { ProblemError, problemOf } from './problem.js';
import type { RequestSchema } from './schemas/request-schema.js';

/** A request whose options are checked, ready to run on any number of inputs. */
export class Handler {
  /** Undefined if the input's content has to tell its format. */
  readonly conversion: Conversion | undefined;
  readonly cost: Cost;
  readonly #run: Run;
  readonly #charset: string | undefined;
  readonly #detectionMode: Mode;
  readonly #whyNotIn: Detector['whyNotIn'] | undefined;
  /** Whether nobody has named the input's format. */
  readonly #isGuessed: boolean;
  readonly #detected = new Map<Format, Conversion>();
  #isOfGroup: boolean | undefined;
  #ofGroup: Handler | undefined;

  /** `operation` and `schema` are those that the request names. */
  constructor(
    readonly operation: Operation,
    readonly request: OperationRequest,
    readonly schema?: RequestSchema,
    /** Set once it is known that a group describes the input, which is then one value in JSON. */
    readonly readsGroup = false,
  ) {
    const { options, limits } = request;
    this.#run = operation.prepare(options, request, schema);
    const isVerbatim = options.input === 'raw' && operation.requestObject?.reads === 'bytes';
    const from = options.from ?? (isVerbatim ? 'cbor' : request.from);
    this.#isGuessed =
      from === undefined || (options.from === undefined && !isVerbatim && request.isFromFileName === true);
    // Clients add a charset to binary types by habit.
    const charset =
      options.charset ?? (from === undefined || FORMATS[from].isText ? request.charset : undefined);
    this.#charset = charset === undefined ? undefined : resolveCharset(charset);
    const target = options.to && FORMATS[options.to];
    const part = partOf(options, undefined, target);
    const mode = modeOf({ ...options, limits }, undefined, target);
    this.#detectionMode = part === undefined ? mode : createMode({ ...mode, isSequence: part.readsSequence });
    this.#whyNotIn = part && (part.skip > 0 || part.ignoresTrailing) ? whyFramedUnreadable(part) : undefined;
    this.conversion = from === undefined ? undefined : this.#conversionFrom(FORMATS[from]);
    this.cost = this.#estimateCost();
  }

  /** Whether a group of CDDL describes the input. To find that out, the schema is compiled. */
  get isOfGroup(): boolean {
    return (this.#isOfGroup ??= this.schema?.isGroup(this.request.options.rule) === true);
  }

  /** The handler of a request that differs in these members. */
  with(changes: Partial<Omit<OperationRequest, 'operation' | 'schema'>>): Handler {
    return new Handler(this.operation, { ...this.request, ...changes }, this.schema);
  }

  /**
   * Runs the operation, which writes into an empty output.
   * It throws `WorkInterrupted` if the input's references expand to more than `deferPastBytes`.
   */
  run(input: Source, output: Output, deferPastBytes?: number): OperationResult {
    if (this.isOfGroup && !this.readsGroup) return this.#forGroup().run(input, output, deferPastBytes);
    const result: OperationResult = {
      from: undefined,
      to: 'json',
      losses: Loss.None,
      warnings: [],
      tags: undefined,
      problem: undefined,
      records: undefined,
    };
    const { stream } = this.request;
    const references: ReferenceContext =
      stream === undefined ? { deferPastBytes } : { ...stream, deferPastBytes };
    let conversion = this.conversion;
    try {
      if (stream !== undefined && this.isOfGroup)
        throw new TagwireError(
          'bad-request',
          'A group describes a whole sequence, so that cannot be streamed.',
        );
      conversion ??= this.#detect(input);
      const { from, to, mode, charset, part } = conversion;
      const { warnings } = result;
      let { alternatives } = conversion;
      result.from = from.name;
      result.to = to.name;
      const other = this.#isGuessed ? otherReading(input, conversion) : undefined;
      if (other !== undefined) {
        warnings.push(otherFormat(from, other));
        alternatives = [...new Set([...(alternatives ?? []), other])];
      }
      // A spread would take a third of the time of a small request.
      this.#run(input, output, { from, to, mode, charset, alternatives, references, part, warnings }, result);
      rejectWarnings(warnings, mode);
      result.records = references.records;
    } catch (caught) {
      const error = asTagwireError(caught);
      const isComplete = conversion === undefined || error instanceof ProblemError;
      const problem = problemOf(isComplete ? error : withReadingHint(error, input, conversion!));
      result.problem = { ...problem, hint: fittingHint(problem, this.operation) };
    }
    return result;
  }

  #forGroup(): Handler {
    const { operation, request, schema } = this;
    return (this.#ofGroup ??= new Handler(
      operation,
      { ...request, options: asSequence(request.options) },
      schema,
      true,
    ));
  }

  #estimateCost(): Cost {
    const { conversion } = this;
    const { schema } = this.request;
    if (this.operation.cost !== undefined) return this.operation.cost;
    if (schema !== undefined) return schema.id === undefined ? 'unknown' : 'high';
    if (conversion === undefined) return 'high';
    const { from, to, mode } = conversion;
    if (from.isSlow || to.isSlow || mode.isPretty || mode.profile !== undefined) return 'high';
    const isOnePass = this.operation.name === 'transcode' && isDirect(conversion);
    return isOnePass && mode.interprets === 'nothing' ? 'low' : 'medium';
  }

  #detect(input: Source): Conversion {
    const detector = new Detector(input, this.#detectionMode, this.#charset, this.#whyNotIn);
    const { readsDamage, readsOtherBytes, vouches } = this.operation;
    const mayGuess = readsDamage === true || readsOtherBytes?.(input, this.request.limits) === true;
    const [from, ...alternatives] = mayGuess ? detector.likelyFormats() : [detector.onlyFormat(vouches)];
    const conversion = this.#detected.get(from) ?? this.#conversionFrom(from);
    this.#detected.set(from, conversion);
    return alternatives.length === 0 ? conversion : { ...conversion, alternatives };
  }

  #conversionFrom(from: Format): Conversion {
    const { limits, accepted } = this.request;
    const { stream, each = false, open = false } = this.request.options;
    const seq = this.request.options.seq === true || (stream === true && !each);
    const options = { ...this.request.options, seq, limits };
    const givesMany = (seq || each || from.isSequence) && !this.readsGroup;
    const usual = this.operation.defaultTarget(open ? FORMATS.cbor : from, givesMany);
    const target = options.to ?? (accepted === undefined ? usual : accepted[usual]);
    if (target === undefined) {
      const types = new Set(this.operation.targets.map((name) => FORMATS[name].mediaTypes[0]));
      throw new TagwireError('not-acceptable', `The response can only be ${[...types].join(', ')}.`);
    }
    const to = FORMATS[target];
    return {
      from,
      to,
      mode: modeOf(options, from, to),
      charset: this.#charset,
      part: partOf(options, from, to),
    };
  }
}
