import type { Output } from '../../core/buffers/output.js';
import { Kind } from '../../core/wire/constants.js';
import { writeHead } from '../../core/wire/head.js';
import { scannerAt } from '../../core/wire/scanner.js';
import { writeTags } from '../../formats/typed-json/wrappers.js';
import type { Document, Item } from '../match/document.js';
import { matchError } from '../match/match-error.js';
import { NO_MATCH } from '../match/plan.js';
import { nested, type Task } from '../match/tasks.js';
import { type Alternative, type Choice, Form } from './choice.js';
import { isError, itemOf, type Step } from './encoded.js';
import { readLiteral } from './literal.js';
import { JsonValues } from './read-map.js';
import { type Attempt, type Context, type Enclosing, Reader } from './reader.js';
import { Leniency } from './scalars.js';
import { applyEncoding, pairsIn, type Wrapper, wrapperAt } from './wrappers.js';

/** A part of the JSON that the writer has read back already. */
export interface Known {
  readonly choice: Choice;
  readonly start: number;
  readonly length: number;
  readonly cbor: Uint8Array;
}

/** Reads named JSON with wrappers. */
export class ExactReader extends Reader {
  constructor(
    context: Context,
    json: Document,
    output: Output,
    attempt: Attempt,
    readonly known?: ReadonlyMap<number, Known>,
  ) {
    super(context, json, output, attempt);
  }

  override read(choice: Choice, at: number, outer?: Enclosing): Step {
    const known = this.known?.get(at);
    if (known?.choice !== choice)
      return this.leniency === Leniency.None
        ? this.#read(choice, at, outer)
        : this.#strictlyIfPossible(choice, at, outer);
    this.matcher.budget.spend(1 + (known.cbor.length >> 6));
    this.output.append(known.cbor);
    return at + known.length;
  }

  protected override readAsItIs(alternative: Alternative, at: number): Step {
    const kind = this.json.kindAt(at);
    if (kind !== Kind.Array && kind !== Kind.Map) return super.readAsItIs(alternative, at);
    return this.#literal(
      at,
      (start) => alternative.test(this.matcher, this.written(start), start) !== NO_MATCH,
    );
  }

  #read(choice: Choice, at: number, outer: Enclosing | undefined): Step {
    const wrapper = wrapperAt(this.json, at);
    if (wrapper === undefined) return super.read(choice, at, outer);
    return this.kept(choice, at, outer, () => this.#wrapped(choice, at, wrapper, { choice, outer }));
  }

  /** So that an edit which needs leniency does not change how the other values are read. */
  *#strictlyIfPossible(choice: Choice, at: number, outer: Enclosing | undefined): Task<number> {
    const { leniency, output } = this;
    const { position: start } = output;
    this.leniency = Leniency.None;
    const end = yield* awaited(this.#read(choice, at, outer));
    this.leniency = leniency;
    if (end !== NO_MATCH) return end;
    output.position = start;
    this.error = undefined;
    return yield* awaited(this.#read(choice, at, outer));
  }

  /** A wrapper speaks of the outermost item that it can. Else it is for what a tag or an embedding of the schema holds. */
  *#wrapped(choice: Choice, at: number, wrapper: Wrapper, enclosing: Enclosing): Task<number> {
    const { output, notes } = this;
    const { position: start } = output;
    this.error = undefined;
    if (this.isWithinItself(enclosing)) return NO_MATCH;
    this.needsMatching = true;
    let error: Reader['error'];
    for (const step of this.#waysToRead(choice, at, wrapper, enclosing)) {
      if ((yield* awaited(step)) !== NO_MATCH) return this.json.endOf(at);
      error ??= this.error;
      output.position = start;
      this.notes = notes;
      this.error = undefined;
    }
    this.error = error && { ...error, progress: error.progress + 1 };
    return NO_MATCH;
  }

  /** Each step is begun only once the one before it has failed. */
  *#waysToRead(choice: Choice, at: number, wrapper: Wrapper, enclosing: Enclosing): Generator<Step> {
    const { json } = this;
    const { name, content, value } = wrapper;
    const { inReadingOrder: all } = choice;
    const tagCount =
      name === '$tags' && json.kindAt(content) === Kind.Array ? json.argumentAt(content) : undefined;
    if (name === '$encoding') {
      yield this.#encoded(choice, wrapper);
    } else if (name === '$alternative') {
      const index = json.kindAt(content) === Kind.Unsigned ? json.argumentAt(content) : Infinity;
      if (all.length > 1 && index < all.length) yield this.#inner(choice.only(index), value);
    } else if (name === '$embedded') {
      for (const each of all) if (each.form === Form.Embedding) yield this.readAs(each, value);
    } else if (name === '$literal') {
      yield this.#literal(value, (start) => this.hasWritten(choice.plan, start));
    } else if (tagCount === 0) {
      yield this.#inner(choice.untagged, value);
    } else {
      const tag = tagCount === 1 ? json.numberAt(json.contentOf(content)) : undefined;
      for (const each of all) {
        if (each.form === Form.Map && name === '$map') yield this.#pairs(each, at, wrapper);
        if (each.form === Form.Tag && tagCount === 1 && (each.tag ?? tag) === (tag ?? each.tag))
          yield this.#tagged(each, wrapper);
      }
      yield this.#literal(at, (start) => this.writeAsAny(choice, this.cut(start)));
    }
    if (name !== '$encoding')
      for (const each of all) if (each.isImplied) yield this.readAs(each, at, enclosing);
  }

  /** Wrappers may lie within each other to any depth, so this keeps them off the call stack. */
  *#inner(choice: Choice, at: number): Task<number> {
    return yield* awaited(this.read(choice, at));
  }

  *#literal(at: number, fits: (start: number) => boolean): Task<number> {
    const { json, output } = this;
    const { position: start } = output;
    // Nothing has checked it for repeated keys.
    this.needsMatching = true;
    const isRead = yield* nested(readLiteral({ document: json, offset: at }, output, this.mode));
    return isRead && fits(start) ? json.endOf(at) : NO_MATCH;
  }

  *#encoded(choice: Choice, wrapper: Wrapper): Task<number> {
    const { position: start } = this.output;
    const end = yield* awaited(this.read(choice, wrapper.value));
    return end !== NO_MATCH && applyEncoding(this.json, wrapper, this.output, start) ? end : NO_MATCH;
  }

  *#tagged(alternative: Alternative, { content, value }: Wrapper): Task<number> {
    const { json, output } = this;
    const { position: start } = output;
    writeTags(scannerAt(json.source, content, this.mode.limits), output);
    const isItsOwn = this.written(start).exactArgumentAt(start) === alternative.tag;
    const end = yield* awaited(this.read(alternative.content, value));
    if (end === NO_MATCH || !(isItsOwn || this.hasWritten(alternative.plan, start))) return NO_MATCH;
    return this.finish(alternative, start, end) as number;
  }

  /** The keys are literal. They are matched in a map of their own, whose values say where in the JSON the real ones are. */
  *#pairs(alternative: Alternative, at: number, wrapper: Wrapper): Task<number> {
    const { json, output, matcher } = this;
    const { position: start } = output;
    const items = pairsIn(json, wrapper);
    writeHead(output, Kind.Map, items.length / 2);
    for (const [index, item] of items.entries()) {
      if (index % 2 === 1) writeHead(output, Kind.Unsigned, item.offset);
      else if (!(yield* nested(readLiteral(item, output, this.mode)))) return NO_MATCH;
    }
    const jsonOf = ({ document, offset }: Item): Item => ({
      document: json,
      offset: document.argumentAt(offset),
    });
    const { type } = alternative.map;
    const result = yield* new JsonValues(this, itemOf(this.cut(start), matcher.budget), jsonOf).read(type);
    const isOfKeys = isError(result) && result.item.document !== json;
    const end = this.emit(
      isOfKeys ? matchError('mismatch', { document: json, offset: at }, type) : result,
      at,
    );
    return this.finish(alternative, start, end) as number;
  }
}

function* awaited(step: Step): Task<number> {
  return typeof step === 'number' ? step : ((yield step) as number);
}
