import type { Output } from '../../core/buffers/output.js';
import type { Source } from '../../core/buffers/source.js';
import { TagwireError, withoutOffset } from '../../core/errors.js';
import { keyName } from '../../core/notation/path.js';
import { Tag } from '../../core/tags/registry.js';
import { unmetTagRule } from '../../core/validity/tag-content.js';
import { scannerAt } from '../../core/wire/scanner.js';
import { anyValueDecoder, readAnyValue } from '../cbor/any-value.js';
import type { CborDecoder } from '../cbor/decoder.js';
import { CborEncoder } from '../cbor/encoder.js';
import { type Descriptor, type Field, isNever, schemasOfOther } from '../descriptor.js';
import type { Token } from '../format.js';
import type { Dialect } from '../options.js';
import { candidatesOf, findByTrial } from './alternatives.js';
import { checkName, checkWhole, missing, repeatedItem, unknownKey } from './checks.js';
import { identityAt } from './distinct.js';
import { writeSpelled } from './encoding.js';
import { itemAt, nullableChoice, Traversal } from './traversal.js';
import { unexpected, ValueError, within } from './value-error.js';
import { concatBytes } from '#platform/bytes';

/** What it costs to make a value for a check, apart from its bytes. */
const STEPS_PER_VALUE = 8;

interface ArrayState {
  readonly to: Descriptor;
  /** The items so far, if they must differ. */
  readonly seen: Set<string> | undefined;
}

type Span = readonly [start: number, end: number];

interface ObjectState {
  readonly from: Descriptor;
  readonly to: Descriptor;
  /** Where each field's value was written, if they have to be put in order. */
  readonly spans: (Span | undefined)[];
}

/**
 * Rewrites checked CBOR from one form of a schema to another, with no values in between, so that integers of any
 * size, the order of keys and properties without a schema are kept. `from` and `to` describe the same JSON Schema.
 * If the input has a container of unknown length, `to` must have those too.
 */
export class Rewriter extends Traversal<ArrayState, ObjectState> {
  declare readonly decoder: CborDecoder;
  readonly #output: Output;
  readonly #encoder: CborEncoder;

  constructor(
    decoder: CborDecoder,
    dialect: Dialect,
    output: Output,
    readonly takesDecimalFractions = false,
  ) {
    super(decoder, dialect);
    this.#output = output;
    this.#encoder = new CborEncoder(output);
  }

  item(from: Descriptor, to: Descriptor): void {
    const encoder = this.#encoder;
    const { position } = this.decoder;
    try {
      const token = this.open(from);
      for (const tag of to.tags) encoder.tag(tag);
      switch (token === 'tag' && this.#isDecimalFractionFor(from) ? 'any' : from.kind) {
        case 'text':
          if (to.isBinary) writeSpelled(encoder, to, this.text(from, token));
          else encoder.text(this.text(from, token), to);
          break;
        case 'integer':
          encoder.integer(this.integer(from, token), to);
          break;
        case 'float':
          this.#number(from, to, token);
          break;
        case 'array':
          this.#array(from, to, token);
          break;
        case 'object':
          this.#object(from, to, token);
          break;
        case 'union':
          this.#union(from, to, token);
          break;
        case 'converted':
          this.#checked(from, to);
          break;
        case 'any':
          this.#copy();
          break;
        default:
          encoder.constant(this.constant(from, token));
      }
    } catch (caught) {
      throw caught instanceof ValueError ? caught.at(position) : caught;
    }
  }

  /** Rewrites the one item at `position`, and gives its end; or -1 if it does not match. */
  attempt(position: number, { from, to }: { readonly from: Descriptor; readonly to: Descriptor }): number {
    this.#startAt(position);
    try {
      this.item(from, to);
      return this.decoder.position;
    } catch (caught) {
      if (caught instanceof ValueError) return -1;
      throw caught;
    }
  }

  /** After an error, goes on behind the top-level item at `position`. */
  abandon(position: number): void {
    this.#startAt(position);
    this.decoder.skip();
  }

  #startAt(position: number): void {
    this.markCount = this.nesting.depth = this.nesting.calls = 0;
    this.decoder.position = position;
  }

  /** A schema that came as text has no conversions, only checks. They see the item in its plain form. */
  #checked(from: Descriptor, to: Descriptor): void {
    const { decoder } = this;
    const output = this.#output;
    const [read, written] = [decoder.position, output.position];
    this.nesting.enter(from);
    this.item(from.item!, to.item!);
    this.nesting.leave(from);
    const plain = this.dialect.capabilities.humanReadable
      ? decoder.source.range(read, decoder.position)
      : output.source().range(written, output.position);
    checkWhole(from, this.#valueOf(plain), this);
  }

  #valueOf(item: Source): unknown {
    this.spend(STEPS_PER_VALUE + item.length);
    try {
      return readAnyValue(anyValueDecoder(item, item.start, this.dialect.limits), item.start, 0);
    } catch (caught) {
      // Its offset may be one into the output.
      throw caught instanceof TagwireError ? withoutOffset(caught) : caught;
    }
  }

  #copy(): void {
    const { bytes, start, end } = this.decoder.item();
    this.#output.append(bytes, start, end);
  }

  /** A decimal fraction in the place of a number is kept, so that JSON gets all its digits. */
  #isDecimalFractionFor(from: Descriptor): boolean {
    if (!this.takesDecimalFractions || ![from, ...from.alternatives].some(({ kind }) => kind === 'float'))
      return false;
    const { source, position, limits } = this.decoder;
    const tag = scannerAt(source, position, limits);
    return tag.argument === Tag.DecimalFraction && unmetTagRule(tag) === undefined;
  }

  /** An integer from JSON becomes a float if that is exact. A number from CBOR keeps its kind and its width. */
  #number(from: Descriptor, to: Descriptor, token: Token): void {
    const { position } = this.decoder;
    const value = this.float(from, token);
    if (typeof value === 'number' && this.dialect.capabilities.humanReadable) {
      this.#encoder.float(value, to);
    } else if (typeof value === 'number' || from.annotations['x-cbor']?.width === undefined) {
      this.decoder.position = position;
      this.#copy();
    } else {
      throw unexpected(
        `what a float of ${from.width!} bits holds exactly`,
        'a longer integer',
        'out-of-range',
      );
    }
  }

  #array(from: Descriptor, to: Descriptor, token: Token): void {
    const count = this.beginArray(from, token);
    this.#encoder.beginArray(count, to);
    this.readItems(from, count, { to, seen: from.isUnique ? new Set() : undefined });
    this.#encoder.end(to);
  }

  protected readItem(item: Descriptor, index: number, { to, seen }: ArrayState): void {
    const { decoder } = this;
    const { position } = decoder;
    this.item(item, itemAt(to, index));
    if (seen === undefined) return;
    this.spend(decoder.position - position);
    if (seen.add(identityAt(decoder.source, position, decoder.limits)).size === index)
      throw repeatedItem().at(position);
  }

  #object(from: Descriptor, to: Descriptor, token: Token): void {
    const count = this.begin(from, token);
    const start = this.#output.position;
    const state: ObjectState = { from, to, spans: [] };
    this.spend(from.fields.length >> 3);
    if (!to.asArray) this.#encoder.beginMap(count, to);
    this.readMembers(from, count, state);
    if (to.asArray) this.#arrange(to, start, state.spans);
    this.#encoder.end(to);
  }

  protected readField({ descriptor, name, index }: Field, { from, to, spans }: ObjectState): void {
    const target = to.fields[index]!;
    const start = this.#output.position;
    this.#checkName(from, name);
    if (!to.asArray) this.#encoder.key(target);
    this.item(descriptor, target.descriptor);
    if (to.asArray) spans[index] = [start, this.#output.position];
  }

  protected handleAbsent({ name, isRequired }: Field): void {
    if (isRequired) throw within(missing(), name);
  }

  /** Turns the values written since `start` into an array in the order of the fields. */
  #arrange(to: Descriptor, start: number, spans: readonly (Span | undefined)[]): void {
    const output = this.#output;
    const values = concatBytes([output.bytes.subarray(start, output.position)]);
    this.spend(values.length >> 4);
    output.position = start;
    this.#encoder.beginArray(spans.length, to);
    for (const span of spans) {
      if (span === undefined) this.#encoder.constant(undefined);
      else output.append(values, span[0] - start, span[1] - start);
    }
  }

  #checkName(object: Descriptor, name: string): void {
    if (object.key === undefined) return;
    this.spendOnPattern(object.key.cost, name);
    checkName(object, name, this);
  }

  protected readOther(from: Descriptor, index: number, { to }: ObjectState): void {
    const { decoder } = this;
    const { position: start, source, limits } = decoder;
    if (from.asArray) throw within(unknownKey().at(start), index);
    const name = keyName(source, start, limits, Infinity)!;
    try {
      this.#copy();
      for (const [{ size }] of from.patterns) this.spendOnPattern(size, name);
      const [sources, targets] = [schemasOfOther(from, name), schemasOfOther(to, name)];
      if (to.asArray || sources.some(isNever)) throw unknownKey();
      const twin = from.byName.get(name);
      if (twin !== undefined)
        throw unexpected(`the key ${String(twin.key)}`, 'another key with the name of its property');
      this.#checkName(from, name);
      const { position } = decoder;
      const mark = this.#output.position;
      for (let i = sources.length - 1; i >= 0; i--) {
        this.rewind(position);
        this.#output.position = mark;
        this.item(sources[i]!, targets[i]!);
      }
    } catch (caught) {
      throw within(caught instanceof ValueError ? caught.at(start) : caught, name);
    }
  }

  #union(from: Descriptor, to: Descriptor, token: Token): void {
    const { alternatives } = from;
    const choice = nullableChoice(from, token);
    const candidates = choice >= 0 ? [choice] : candidatesOf(this, from, false);
    this.nesting.enter(from);
    if (candidates.length === 1) this.item(alternatives[candidates[0]!]!, to.alternatives[candidates[0]!]!);
    else this.#tryEach(from, to, candidates);
    this.nesting.leave(from);
  }

  #tryEach(from: Descriptor, to: Descriptor, candidates: readonly number[]): void {
    const output = this.#output;
    // Under oneOf, later trials write past what the one that fitted wrote.
    let kept = output.position;
    const result = findByTrial(this, from, candidates, (index) => {
      output.position = kept;
      this.item(from.alternatives[index]!, to.alternatives[index]!);
      kept = output.position;
    });
    if (result instanceof ValueError) throw result;
    output.position = kept;
  }
}
