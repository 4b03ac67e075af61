import { type Output, withOutput } from '../core/buffers/output.js';
import { Source } from '../core/buffers/source.js';
import { asTagwireError, TagwireError, withoutOffset } from '../core/errors.js';
import type { CborElement } from '../element/kinds.js';
import { createMode, type Mode } from '../formats/mode.js';
import { readCbor } from '../formats/read.js';
import { FORMATS } from '../formats/table.js';
import { Option } from '../kernel/abi.js';
import { type Kernel, runKernel } from '../kernel/kernel.js';
import type { ShapeTable } from '../kernel/shapes/table.js';
import { CborDecoder, readElement } from './cbor/decoder.js';
import { cbor } from './cbor/formats.js';
import { json } from './cbor/json.js';
import type { Descriptor } from './descriptor.js';
import { dialectOf } from './options.js';
import { linearEngine } from './schema/data-patterns.js';
import { describe } from './schema/describe.js';
import { orderedMembers } from './schema/order.js';
import { Rewriter } from './walk/rewrite.js';
import { type Goal, type Place, shapesOf } from './walk/shapes.js';
import { toPublicError, ValueError, within } from './walk/value-error.js';

const READ_MODE = createMode({});
// Indefinite lengths let the plain form be written before its counts are known.
const PLAIN = {
  ...dialectOf({ ...json, options: { lengths: 'indefinite' } }, 'data'),
  patternEngine: linearEngine,
};
const EXACT = { ...dialectOf(cbor, 'data'), patternEngine: linearEngine };

/** A JSON Schema that came as text. It is only ever interpreted. */
export class SchemaDocument {
  readonly #schema: unknown;
  readonly #plain: Descriptor;
  readonly #exact: Descriptor;
  #exactWithDoubles: Descriptor | undefined;
  /** The kernel's shapes: for checking by the form that is read, and for rewriting by the one that is written. */
  readonly #checks = new Map<Descriptor, ShapeTable<Place>>();
  readonly #rewrites = new Map<Descriptor, ShapeTable<Place>>();

  constructor(
    text: Uint8Array,
    readonly takesDecimalFractions = false,
  ) {
    this.#schema = parseJson(text);
    this.#plain = describe(this.#schema, PLAIN);
    this.#exact = describe(this.#schema, EXACT);
  }

  /** Checks each item, and writes it in the other form. "Plain" is the CBOR that stands for JSON. */
  rewrite(input: Source, isPlain: boolean, output: Output, mode: Mode): void {
    const [from, to] = isPlain ? [this.#plain, this.#exactFor(mode)] : [this.#exact, this.#plain];
    const kernel = this.#inKernel(input, isPlain, to, isPlain ? 'exact' : 'plain', mode);
    if (kernel !== undefined) {
      if (kernel.length > 0) kernel.appendTo(output);
      else output.append(input.bytes, input.start, input.end);
      return;
    }
    const rewriter = this.#createRewriter(input, isPlain, output, mode);
    for (let index = 0; rewriter.decoder.position < input.end; index++) {
      try {
        rewriter.item(from, to);
      } catch (caught) {
        throw errorOfItem(caught, index, mode);
      }
    }
  }

  /** What is wrong with the items: for each, the first thing. */
  findErrors(input: Source, isPlain: boolean, mode: Mode, maxErrors: number): TagwireError[] {
    const errors: TagwireError[] = [];
    if (this.#inKernel(input, isPlain, this.#plain, 'check', mode) !== undefined) return errors;
    withOutput(mode.limits, (scratch) => {
      const rewriter = this.#createRewriter(input, isPlain, scratch, mode);
      const { decoder } = rewriter;
      for (let index = 0; decoder.position < input.end && errors.length < maxErrors; index++) {
        const { position } = decoder;
        try {
          rewriter.item(isPlain ? this.#plain : this.#exact, this.#plain);
        } catch (caught) {
          errors.push(asTagwireError(errorOfItem(caught, index, mode)));
          if (!(caught instanceof ValueError)) return;
          rewriter.abandon(position);
        }
        scratch.position = 0;
      }
    });
    return errors;
  }

  /** Undefined unless all items match. */
  #inKernel(input: Source, isPlain: boolean, to: Descriptor, goal: Goal, mode: Mode): Kernel | undefined {
    const from = isPlain ? this.#plain : this.#exact;
    const [tables, key] = goal === 'check' ? [this.#checks, from] : [this.#rewrites, to];
    let rewriter: Rewriter | undefined;
    return runKernel('matchShapes', input, goal === 'check' ? 0 : Option.Rewrite, mode.limits, {
      shapes: () => {
        if (!tables.has(key)) tables.set(key, shapesOf(from, to, goal));
        return tables.get(key)!.bytes;
      },
      handle: (offset, shape, _depth, output) => {
        rewriter ??= this.#createRewriter(input, isPlain, output, mode);
        const end = rewriter.attempt(offset, tables.get(key)!.types.get(shape)!);
        if (goal === 'check') output.position = 0;
        return end;
      },
    });
  }

  #createRewriter(input: Source, isPlain: boolean, output: Output, { limits }: Mode): Rewriter {
    const decoder = new CborDecoder(limits).start(input);
    decoder.isChecked = true;
    return new Rewriter(
      decoder,
      { ...(isPlain ? PLAIN : EXACT), limits },
      output,
      this.takesDecimalFractions,
    );
  }

  #exactFor({ forcesDoubles }: Mode): Descriptor {
    if (!forcesDoubles) return this.#exact;
    return (this.#exactWithDoubles ??= describe(this.#schema, { ...EXACT, floats: '64' }));
  }
}

function errorOfItem(caught: unknown, index: number, { isSequence }: Mode): unknown {
  return toPublicError(isSequence ? within(caught, index) : caught);
}

function plainValueOf(element: CborElement): unknown {
  if (element.kind === 'array') return element.items.map(plainValueOf);
  if (element.kind !== 'map') return element.toValue();
  return orderedMembers(element.entries.map(([name, member]) => [name.asText().value, plainValueOf(member)]));
}

function parseJson(text: Uint8Array): unknown {
  try {
    return withOutput(READ_MODE.limits, (scratch) =>
      plainValueOf(
        readElement(readCbor(Source.of(text), FORMATS.json, READ_MODE, undefined, scratch), READ_MODE.limits),
      ),
    );
  } catch (caught) {
    const error = asTagwireError(caught);
    throw withoutOffset(new TagwireError('bad-schema', `The schema is not JSON. ${error.message}`, error));
  }
}
