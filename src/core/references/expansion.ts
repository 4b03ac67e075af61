import type { Output } from '../buffers/output.js';
import type { Source } from '../buffers/source.js';
import { amend, asTagwireError, TagwireError } from '../errors.js';
import { withPath } from '../notation/path.js';
import { check } from '../validity/check.js';
import type { CheckMode } from '../validity/structure.js';
import { WorkInterrupted } from '../work-limits.js';
import { Expander } from './expander.js';
import type { RecordDefinitions } from './records.js';

/** What the caller of a conversion knows beyond its input. */
export interface ReferenceContext {
  /** The records that earlier parts of a stream defined. An expansion replaces them with those at its own end. */
  records?: RecordDefinitions | undefined;
  /** Set if the items of a sequence are to be joined into one array afterwards. */
  readonly joinsItems?: boolean | undefined;
  /** A larger expansion throws `WorkInterrupted`. */
  readonly deferPastBytes?: number | undefined;
}

/** CBOR with string references, shared values or records, whose references are checked and measured. */
export class Expansion {
  /** Why it cannot be written, although it is valid: it holds a cycle, or is too large. */
  readonly obstacle: TagwireError | undefined;
  readonly #size: number;
  readonly #knownRecords: RecordDefinitions | undefined;

  /** Throws if the CBOR is not well-formed, or a reference points at nothing. */
  constructor(
    readonly source: Source,
    readonly mode: CheckMode,
    readonly context: ReferenceContext = {},
  ) {
    const { limits, isSequence } = mode;
    this.#knownRecords = context.records;
    const counter = this.#start();
    try {
      do counter.step();
      while (isSequence ? !counter.scanner.isDone : counter.scanner.depth > 0);
    } catch (caught) {
      throw withPath(asTagwireError(caught), source, limits, isSequence);
    }
    if (!counter.scanner.isDone) check(source, { ...mode, keepsDuplicates: true });
    this.#size = counter.size;
    // Sizes that double at each level can pass what a double holds, and end as NaN.
    const fits = counter.size <= limits.maxOutputBytes;
    const obstacle = counter.cycle ?? (fits ? undefined : tooLarge(limits.maxOutputBytes));
    this.obstacle = obstacle && withPath(obstacle, source, limits, isSequence);
  }

  /** Writes it into an empty output. The result still has to be checked for repeated keys and depth. */
  writeTo(output: Output): Source {
    const { context } = this;
    if (this.obstacle !== undefined) throw this.obstacle;
    // A small input can stand for a huge one. A caller that must not be held up then runs it elsewhere.
    if (this.#size > (context.deferPastBytes ?? Infinity)) throw new WorkInterrupted();
    output.reserve(this.#size);
    const writer = this.#start(output);
    while (!writer.scanner.isDone) writer.step();
    if ('records' in context) context.records = writer.records.save(this.mode.limits);
    return output.source();
  }

  /** Moves each error's offset from the expansion to the item of the input that gave that byte. */
  locate(errors: readonly TagwireError[]): TagwireError[] {
    const counter = this.#start();
    const offsets = new Map<number | undefined, number>();
    let stepStart = this.source.start;
    for (const offset of errors.flatMap((error) => error.offset ?? []).sort((a, b) => a - b)) {
      while (counter.size <= offset && !counter.scanner.isDone) {
        stepStart = counter.scanner.position;
        counter.step();
      }
      offsets.set(offset, stepStart);
    }
    return errors.map((error) => amend(error, { offset: offsets.get(error.offset) }));
  }

  #start(output?: Output): Expander {
    return new Expander(this.source, this.mode.limits, this.#knownRecords, output);
  }
}

function tooLarge(maxBytes: number): TagwireError {
  return new TagwireError('too-large', `With its references expanded, the item passes ${maxBytes} bytes.`, {
    hint: 'Raise the max-output-bytes setting. With expand=false the references stay as they are.',
  });
}
