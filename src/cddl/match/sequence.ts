// A group describes a sequence as an array's group describes its elements.
import { withOutput } from '../../core/buffers/output.js';
import { Source } from '../../core/buffers/source.js';
import { amend, asTagwireError, TagwireError } from '../../core/errors.js';
import type { Limits } from '../../core/limits.js';
import { Kind } from '../../core/wire/constants.js';
import { writeHead } from '../../core/wire/head.js';
import { countItems } from '../../core/wire/item-count.js';
import { scannerAt } from '../../core/wire/scanner.js';
import { createMode, type Mode } from '../../formats/mode.js';

/** A copy of a well-formed sequence, with the head of an array before it. */
export function asArray(items: Source, limits: Limits): Source {
  return withOutput(limits, (output) => {
    writeHead(output, Kind.Array, countItems(items, limits));
    output.append(items.bytes, items.start, items.end);
    return Source.of(output.copy());
  });
}

/** The reverse, for the CBOR of the JSON of a group. */
export function asItems(array: Source, { limits }: Mode): Source {
  if (countItems(array, limits) !== 1)
    throw new TagwireError(
      'schema-mismatch',
      'The rule is a group, so the JSON must be one value: that of the whole sequence.',
    );
  const head = scannerAt(array, array.start, limits);
  return array.range(head.position, array.end - Number(head.isIndefinite));
}

/** A sequence that is matched as one array. The paths of its items are the same. */
export class SequenceAsArray {
  readonly array: Source;
  readonly mode: Mode;
  /** Leads from an offset in the array to that in the sequence. */
  readonly shift: number;

  constructor(
    readonly items: Source,
    mode: Mode,
  ) {
    const limits = { ...mode.limits, maxDepth: mode.limits.maxDepth + 1 };
    this.array = asArray(items, { ...limits, maxOutputBytes: Infinity });
    this.mode = createMode({ ...mode, limits, isSequence: false });
    this.shift = items.end - this.array.end;
  }

  /** An error of the array itself is at the end of the sequence, where something is missing. */
  readonly restore = (error: TagwireError): TagwireError => {
    const { offset, path = '' } = error;
    const isOfArray =
      /^(\/\d+)?$/.test(path) && (offset === 0 || error.message.includes('the end of the array'));
    const message = isOfArray ? error.message.replace('the array', 'the sequence') : error.message;
    const moved = offset === 0 ? this.items.end : offset && offset + this.shift;
    return amend(new TagwireError(error.code, message, error), { offset: moved });
  };

  run<Result>(step: (array: Source, mode: Mode) => Result): Result {
    try {
      return step(this.array, this.mode);
    } catch (caught) {
      throw this.restore(asTagwireError(caught));
    }
  }
}
