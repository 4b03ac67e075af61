import type { Output } from '../../core/buffers/output.js';
import { Tag } from '../../core/tags/registry.js';
import { findErrors } from '../../core/validity/check.js';
import { hasContentRule } from '../../core/validity/tag-content.js';
import { Initial, Kind } from '../../core/wire/constants.js';
import { writeFloat } from '../../core/wire/float.js';
import { writeHead } from '../../core/wire/head.js';
import { validateQuickly } from '../../formats/cbor/check.js';
import type { Mode } from '../../formats/mode.js';
import { Document, type Item } from '../match/document.js';
import { after, bestOfChoice, type MatchError, matchError, withinType } from '../match/match-error.js';
import type { Matcher } from '../match/matcher.js';
import { Memo } from '../match/memo.js';
import { kindBitAt, NO_MATCH, type Plan } from '../match/plan.js';
import type { Task } from '../match/tasks.js';
import type { Type } from '../model.js';
import { type Alternative, type Choice, Form, Kinds } from './choice.js';
import {
  type Encoded,
  isError,
  itemOf,
  piecesOf,
  type ReadResult,
  replaceHead,
  type Step,
} from './encoded.js';
import type { Naming } from './naming.js';
import { readArray, readMap } from './read-containers.js';
import { Leniency, otherReadings, roundings, usualFloatInfo, writeSpelledBytes } from './scalars.js';

/** What the conversion of one input shares among its items. */
export interface Context {
  readonly matcher: Matcher;
  readonly naming: Naming;
  /** That of one item. */
  readonly mode: Mode;
}

/** How one attempt reads. Most JSON needs only the first, which is the quickest. */
export interface Attempt {
  readonly leniency: Leniency;
  /** Whether a tag is put only around content that it may have. */
  readonly checksTags: boolean;
  readonly explains: boolean;
}

/** The offsets of the first value that fits several alternatives, and of the first that was rounded. */
export interface Notes {
  readonly ambiguous?: number;
  readonly rounded?: number;
}

/** The types that are being read from the same item of JSON, since tags and embedding take no level there. */
export interface Enclosing {
  readonly choice: Choice;
  readonly outer: Enclosing | undefined;
}

interface Kept {
  readonly end: number;
  readonly cbor: Uint8Array;
  readonly notes: Notes | undefined;
  readonly error: MatchError | undefined;
}

/**
 * Writes the CBOR for named JSON, which comes as the CBOR that it gives without a schema.
 * Each step gives where its JSON ends. After `NO_MATCH`, whoever goes on must take back what was written.
 */
export class Reader {
  notes: Notes = {};
  /** After `NO_MATCH` in an attempt that explains: why, if there is more to say than that the type does not fit. */
  error: MatchError | undefined;
  /** What was wrong with the content of the last tag that was left off. */
  tagError: string | undefined;
  /** Set once a container has been read more freely than the matcher reads it, which must then have the last word. */
  needsMatching = false;
  leniency: Leniency;
  readonly matcher: Matcher;
  readonly mode: Mode;
  /** By the leniency. */
  readonly #kept: (Memo<object, Kept> | undefined)[] = [];
  readonly #notesOfPieces = new WeakMap<Uint8Array, Notes>();
  /** Grows when a type is met within itself. A result that this played a part in holds only there. */
  #circles = 0;
  #checksTags: boolean;

  constructor(
    readonly context: Context,
    readonly json: Document,
    readonly output: Output,
    readonly attempt: Attempt,
  ) {
    this.matcher = context.matcher;
    this.mode = context.mode;
    this.leniency = attempt.leniency;
    this.#checksTags = attempt.checksTags;
  }

  run(choice: Choice, at: number): number {
    const step = this.read(choice, at);
    return typeof step === 'number' ? step : this.matcher.tasks.run(step);
  }

  read(choice: Choice, at: number, outer?: Enclosing): Step {
    const { json } = this;
    const kind = json.kindAt(at);
    if ((choice.copiedKinds & (1 << kind)) === 0) return this.#readAny(choice, kind, at, outer);
    const end =
      choice.plan.sureKinds & kindBitAt(json, at) ? json.endOf(at) : this.matcher.test(choice.plan, json, at);
    if (end === NO_MATCH) return this.#readAny(choice, kind, at, outer);
    this.output.append(json.bytes, at, end);
    return end;
  }

  #readAny(choice: Choice, kind: Kind, at: number, outer: Enclosing | undefined): Step {
    const { output } = this;
    if (choice.copiedKinds & (1 << kind) && !this.attempt.explains) return this.#readOtherwise(choice, at);
    const candidates = choice.candidatesFor(kind);
    const isContainer = kind === Kind.Array || kind === Kind.Map;
    const isPlain = kind === Kind.Map ? !choice.namesTags : isContainer || choice.enumeration === undefined;
    if (!isPlain || candidates.length > 1 || choice.isCircular || this.attempt.explains)
      return this.#chooseOnce(choice, at, outer);
    const { position: start } = output;
    const step = candidates.length === 0 ? NO_MATCH : this.readAs(candidates[0]!.alternative, at, outer);
    if (isContainer || (typeof step === 'number' && step !== NO_MATCH)) return step;
    output.position = start;
    if (step === NO_MATCH) return this.#readOtherwise(choice, at);
    return this.#choose(choice, at, { choice, outer });
  }

  readAs(alternative: Alternative, at: number, outer?: Enclosing): Step {
    const { json, output } = this;
    const { form, tag } = alternative;
    const { position: start } = output;
    this.matcher.budget.spend(1);
    let step: Step;
    if (alternative.isImplied) {
      if (form === Form.Tag) writeHead(output, Kind.Tag, tag!);
      // The check of the whole item does not look into byte strings.
      else this.#checksTags = true;
      step = this.read(alternative.content, at, outer);
    } else if (form === Form.Array) step = readArray(this, alternative.array, at);
    else if (form === Form.Map) step = readMap(this, alternative.map, at);
    else if (form !== Form.Bytes) return this.readAsItIs(alternative, at);
    else if (json.kindAt(at) !== Kind.Text) return NO_MATCH;
    else
      step = writeSpelledBytes({ document: json, offset: at }, output, this.mode) ? json.endOf(at) : NO_MATCH;
    return this.finish(alternative, start, step);
  }

  /** The CBOR of an item by itself, for a container that has yet to find out whether it keeps it. */
  *piece(type: Type, item: Item): Task<ReadResult> {
    const { output, notes } = this;
    const { position: start } = output;
    this.error = undefined;
    const step = this.read(this.context.naming.choiceOf(type), item.offset);
    const end = typeof step === 'number' ? step : ((yield step) as number);
    const piece = end === NO_MATCH ? this.failure(item, type) : this.cut(start);
    if (!isError(piece) && this.notes !== notes) this.#notesOfPieces.set(piece, this.notes);
    output.position = start;
    this.notes = notes;
    return piece;
  }

  /** Writes what a container has made of its pieces. */
  emit(result: ReadResult, at: number): number {
    this.needsMatching = true;
    if (isError(result)) {
      this.error = result;
      return NO_MATCH;
    }
    for (const piece of piecesOf(result)) {
      this.output.append(piece);
      this.#note(this.#notesOfPieces.get(piece));
    }
    return this.json.endOf(at);
  }

  /** Takes what was written from `start` on out of the output. */
  cut(start: number): Uint8Array {
    const { output } = this;
    const bytes = Buffer.from(output.bytes.subarray(start, output.position));
    this.matcher.budget.spend(bytes.length >> 6);
    output.position = start;
    return bytes;
  }

  /** Whether what was written from `start` on matches. */
  hasWritten(plan: Plan, start: number): boolean {
    return this.matcher.test(plan, this.written(start), start) !== NO_MATCH;
  }

  /** Runs a task, unless it was costly before. Then backtracking gets the same result again. */
  *kept(question: object, at: number, outer: Enclosing | undefined, task: () => Task<number>): Task<number> {
    const { output, leniency, notes } = this;
    const { budget } = this.matcher;
    const known = this.#kept[leniency]?.get(question, at);
    if (known !== undefined) {
      output.append(known.cbor);
      budget.spend(1 + (known.cbor.length >> 6));
      this.#note(known.notes);
      this.error = known.error;
      return known.end;
    }
    const [start, mark, circles] = [output.position, budget.mark, this.#circles];
    const end = yield* task();
    if ((outer === undefined || circles === this.#circles) && budget.shouldKeep(mark)) {
      const cbor = Buffer.from(output.bytes.subarray(start, end === NO_MATCH ? start : output.position));
      const kept = { end, cbor, notes: this.notes === notes ? undefined : this.notes, error: this.error };
      (this.#kept[leniency] ??= new Memo()).set(question, at, kept);
    }
    return end;
  }

  protected written(start: number): Document {
    return new Document(this.output.source(start), false, this.matcher.budget);
  }

  protected failure(item: Item, type: Type): MatchError {
    return this.error ?? matchError('mismatch', item, type);
  }

  /** For a type that says nothing about what the item holds. */
  protected readAsItIs(alternative: Alternative, at: number): Step {
    return this.writeAsItIs(alternative, this.json, at);
  }

  protected writeAsItIs(alternative: Alternative, document: Document, offset: number): number {
    const end = alternative.test(this.matcher, document, offset);
    if (end === NO_MATCH) return end;
    const float = alternative.floatInfo === undefined ? undefined : document.exactFloatAt(offset);
    if (float === undefined) this.output.append(document.bytes, offset, end);
    else writeFloat(this.output, float, usualFloatInfo(float, this.mode, alternative.floatInfo));
    return end;
  }

  /** Once its content is written: closes an embedding, and checks what could not be checked before. */
  protected finish(alternative: Alternative, start: number, step: Step): Step {
    const { form, controlPlan, plan } = alternative;
    const checksTag = form === Form.Tag && this.#checksTags;
    const checksBytes = form === Form.Bytes && (plan.sureKinds & Kinds.Bytes) === 0;
    if (
      step === NO_MATCH ||
      !(controlPlan !== undefined || form === Form.Embedding || checksTag || checksBytes)
    )
      return step;
    if (typeof step !== 'number') return this.#finishLater(alternative, start, step);
    const fits =
      (form !== Form.Embedding || this.#embed(alternative, start)) &&
      (!checksTag || this.#isValidTag(start)) &&
      (!checksBytes || this.hasWritten(plan, start)) &&
      (controlPlan === undefined || this.hasWritten(controlPlan, start));
    return fits ? step : NO_MATCH;
  }

  /** For an item that the JSON only stands for. */
  protected writeAsAny(choice: Choice, encoded: Encoded): boolean {
    const { document } = itemOf(encoded, this.matcher.budget);
    return choice.inReadingOrder.some(
      (alternative) =>
        alternative.form !== Form.Embedding && this.writeAsItIs(alternative, document, 0) !== NO_MATCH,
    );
  }

  protected isWithinItself({ choice, outer }: Enclosing): boolean {
    for (let each = outer; each !== undefined; each = each.outer) {
      this.matcher.budget.spend(1);
      if (each.choice.plan !== choice.plan) continue;
      this.#circles++;
      return true;
    }
    return false;
  }

  *#finishLater(alternative: Alternative, start: number, task: Task<number>): Task<number> {
    return this.finish(alternative, start, (yield task) as number) as number;
  }

  #chooseOnce(choice: Choice, at: number, outer: Enclosing | undefined): Task<number> {
    return this.kept(choice, at, outer, () => this.#choose(choice, at, { choice, outer }));
  }

  *#choose(choice: Choice, at: number, enclosing: Enclosing): Task<number> {
    const { json, output, notes } = this;
    const { position: start } = output;
    const { explains } = this.attempt;
    const kind = json.kindAt(at);
    this.error = undefined;
    if (this.isWithinItself(enclosing)) return NO_MATCH;
    const value = kind === Kind.Text ? choice.enumeration?.values.find(json, at) : undefined;
    if (value !== undefined && this.writeAsAny(choice, value)) return json.endOf(at);

    const errors: MatchError[] = [];
    const candidates = explains
      ? choice.inReadingOrder.map((alternative) => ({ alternative, hasLaterRival: false }))
      : choice.candidatesFor(kind);
    const hasOneKey = choice.namesTags && kind === Kind.Map && json.argumentAt(at) === 1;
    const key = hasOneKey ? json.textAt(json.contentOf(at)) : undefined;
    const named = key === undefined ? [] : choice.inReadingOrder.filter(({ tagName }) => tagName === key);
    for (let index = -named.length; index < candidates.length; index++) {
      const alternative = index < 0 ? named.at(index)! : candidates[index]!.alternative;
      const from = index < 0 ? json.endOf(json.contentOf(at)) : at;
      const step = this.readAs(alternative, from, index < 0 ? undefined : enclosing);
      const end = typeof step === 'number' ? step : ((yield step) as number);
      if (end !== NO_MATCH) {
        if (index >= 0 && candidates[index]!.hasLaterRival && this.notes.ambiguous === undefined)
          yield* this.#lookForRival(candidates.slice(index), at, start, enclosing);
        return end;
      }
      const error = this.error as MatchError | undefined;
      if (error !== undefined && (index < 0 || error.progress > 0 || choice.alternatives.length === 1))
        errors.push(index < 0 ? after(from - at, error) : error);
      output.position = start;
      this.notes = notes;
      this.error = undefined;
    }
    const best = bestOfChoice(errors);
    this.error = best && withinType(choice.plan.type, best);
    return this.#readOtherwise(choice, at);
  }

  /** Notes it if a later alternative gives other CBOR than the first has. */
  *#lookForRival(
    [first, ...later]: ReturnType<Choice['candidatesFor']>,
    at: number,
    start: number,
    enclosing: Enclosing,
  ): Task<void> {
    const { output, notes, needsMatching } = this;
    const { position: end } = output;
    const ambiguous = { ...notes, ambiguous: at };
    let hasRival = false;
    for (const { alternative } of later) {
      if (alternative.isForJson || alternative.isApartFrom(first!.alternative)) continue;
      this.notes = ambiguous;
      const step = this.readAs(alternative, at, enclosing);
      const isRead = (typeof step === 'number' ? step : ((yield step) as number)) !== NO_MATCH;
      hasRival =
        isRead &&
        Buffer.compare(output.bytes.subarray(start, end), output.bytes.subarray(end, output.position)) !== 0;
      output.position = end;
      if (hasRival) break;
    }
    this.notes = hasRival ? ambiguous : notes;
    this.needsMatching = needsMatching;
  }

  /** It saves looking for other readings where the type has nothing that they could be. */
  #mayMeanOther({ kinds }: Choice, at: number): boolean {
    const kind = this.json.kindAt(at);
    const isLenient = this.leniency > Leniency.None;
    if (kind === Kind.Text) return this.mode.quotesBigints || (isLenient && (kinds & Kinds.Bytes) !== 0);
    if (kind === Kind.Simple) return this.json.bytes[at] === Initial.Null && (kinds & Kinds.Simple) !== 0;
    if (kind === Kind.Float) return isLenient;
    return (
      kind !== Kind.Array && kind !== Kind.Map && (kinds & (Kinds.Tag | (isLenient ? Kinds.Float : 0))) !== 0
    );
  }

  #readOtherwise(choice: Choice, at: number): number {
    if (!this.#mayMeanOther(choice, at)) return NO_MATCH;
    const { json, mode, leniency } = this;
    const item = { document: json, offset: at };
    for (const encoded of otherReadings(item, mode, leniency))
      if (this.writeAsAny(choice, encoded)) return json.endOf(at);
    if (
      leniency < Leniency.Rounding ||
      !roundings(item, mode).some((encoded) => this.writeAsAny(choice, encoded))
    )
      return NO_MATCH;
    this.#note({ rounded: at });
    return json.endOf(at);
  }

  #embed({ embedding }: Alternative, start: number): boolean {
    const { output } = this;
    const content = this.written(start);
    const isSequence = embedding!.constraint.control === 'cborseq';
    if (isSequence && (content.kindAt(start) !== Kind.Array || content.isIndefiniteAt(start))) return false;
    const skipped = isSequence ? content.contentOf(start) - start : 0;
    this.matcher.budget.spend((output.position - start) >> 6);
    replaceHead(output, start, skipped, Kind.Bytes, output.position - start - skipped);
    // Nothing has checked the content for repeated keys, or the string against its own type.
    this.needsMatching = true;
    return true;
  }

  #isValidTag(start: number): boolean {
    const { source, budget } = this.written(start);
    const tag = this.written(start).argumentAt(start);
    // In a Gordian Envelope, tag 24 takes any content.
    if (!hasContentRule(tag) || tag === Tag.EmbeddedItem) return true;
    // An edit that repeats an element must be refused, and not turn a set into an array.
    if (tag === Tag.Set && this.context.naming.style.isExact) return true;
    budget.spend(source.length >> 4);
    const errors =
      validateQuickly(source, this.mode) === undefined ? findErrors(source, this.mode, 1, 1) : [];
    this.tagError = errors[0]?.message ?? this.tagError;
    return errors.length === 0;
  }

  #note(notes: Notes | undefined): void {
    if (notes !== undefined) this.notes = { ...notes, ...this.notes };
  }
}
