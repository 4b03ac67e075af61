import type { Output } from '../../core/buffers/output.js';
import { Source } from '../../core/buffers/source.js';
import { isDigit } from '../../core/text/ascii.js';
import { Char } from '../../core/text/constants.js';
import { hasContentRule } from '../../core/validity/tag-content.js';
import { Info, Kind } from '../../core/wire/constants.js';
import { headLength, writeHead } from '../../core/wire/head.js';
import { isBignumTag } from '../../core/wire/integer.js';
import { Loss } from '../../formats/loss.js';
import type { Mode } from '../../formats/mode.js';
import { pairsOf, runsOf } from '../match/derivation.js';
import { Document } from '../match/document.js';
import type { Matcher } from '../match/matcher.js';
import { testLayout } from '../match/one-pass.js';
import { NO_MATCH } from '../match/plan.js';
import { asArray } from '../match/sequence.js';
import type { Task } from '../match/tasks.js';
import { type Alternative, type Choice, Form, Kinds } from './choice.js';
import type { ArrayForm, MapForm, NamedLayout, Row, Slot } from './containers.js';
import { replaceHead, type Step } from './encoded.js';
import { hasShortestHead, hasUsualEncoding, isJsonValue, isPlainJson, isShortScalar } from './plain.js';
import type { Context } from './reader.js';
import { encodeLabel } from './scalars.js';

/** Whether what was written from `start` on is read back with this tag. */
export type KeepsTag = (choice: Choice, start: number, tag: number) => boolean;

/** Each of them is read back with all that is within it, so this bounds how often an item is read. */
const MAX_NESTED_TAG_CHOICES = 32;

/**
 * Writes an item that is known to match, with the schema's names, as the CBOR whose plain conversion is the named JSON.
 * Each step gives where its item ends.
 */
export class Writer {
  /** Grows with each part that may not come back as it is. While it is 0, nothing needs to be read back. */
  doubts = 0;
  /** The first item that comes back as the same data with another head, or in another width. */
  reencodedAt: number | undefined;
  /** What was left out that nothing can put back. */
  losses: number = Loss.None;
  /** The items of the input whose JSON may be read as another alternative. */
  readonly rivalled = new Set<number>();
  /** Whether a tag was left out that could be named, and one that does not take all content. */
  hasTagChoice = false;
  hasTagRule = false;
  readonly matcher: Matcher;
  readonly mode: Mode;
  #tagChoices = 0;
  /** The byte string of the input that stands for whatever is embedded in it. */
  #embeddingAt = 0;

  /** With `keepsTag`, a tag that would be taken for another alternative becomes an object with its rule's name. */
  constructor(
    readonly context: Context,
    readonly output: Output,
    readonly keepsTag?: KeepsTag,
  ) {
    this.matcher = context.matcher;
    this.mode = context.mode;
  }

  run(choice: Choice, document: Document, at: number): number {
    const step = this.write(choice, document, at);
    return typeof step === 'number' ? step : this.matcher.tasks.run(step);
  }

  write(choice: Choice, document: Document, at: number): Step {
    if (choice.copiedKinds & (1 << document.kindAt(at)))
      return isShortScalar(document.bytes[at]!)
        ? this.#copy(document, at)
        : this.writeScalar(undefined, document, at);
    return this.writeAs(choice, choice.alternativeFor(this.matcher, document, at), document, at);
  }

  protected writeAs(choice: Choice, alternative: Alternative, document: Document, at: number): Step {
    const { form } = alternative;
    const kind = document.kindAt(at);
    this.matcher.budget.spend(1);
    if (choice.alternatives.length > 1 && choice.hasRival(alternative)) {
      this.doubts++;
      this.rivalled.add(document.level === 0 ? at : this.#embeddingAt);
    }
    if (form === Form.AsItIs || form === Form.Bytes) {
      const name = kind <= Kind.Negative ? choice.enumeration?.names.find(document, at) : undefined;
      if (name !== undefined) return this.#writeName(name, document, at);
      const isScalar = form === Form.Bytes || kind < Kind.Bytes || kind === Kind.Text || kind > Kind.Tag;
      return isScalar ? this.writeScalar(alternative, document, at) : this.writeOpen(document, at);
    }
    if (form === Form.Tag && isBignumTag(document.argumentAt(at))) return this.writeOpen(document, at);
    if (!hasShortestHead(document, at)) this.noteEncoding(document, at);
    if (form === Form.Array) return this.#array(alternative.array, document, at);
    if (form === Form.Map) return this.#map(alternative.map, document, at);
    if (form === Form.Embedding) return this.#embedded(alternative, document, at);
    if (!alternative.isImplied) {
      this.losses |= Loss.Tags;
      this.doubts++;
    }
    const hasRule = hasContentRule(document.argumentAt(at));
    this.hasTagRule ||= hasRule;
    // The check of the whole item does not look into byte strings.
    if (hasRule && document.level > 0) this.doubts++;
    const mayBeNamed = alternative.tagName !== undefined && choice.namesTags;
    this.hasTagChoice ||= mayBeNamed;
    if (alternative.isImplied && !choice.isCircular && !(mayBeNamed && this.keepsTag !== undefined))
      return this.write(alternative.content, document, document.contentOf(at));
    return this.#tag(choice, alternative, document, at);
  }

  /** Without an alternative, the scalar is the same under all that there are. */
  protected writeScalar(alternative: Alternative | undefined, document: Document, at: number): number {
    if (!isJsonValue(document, at, this.mode)) this.doubts++;
    else if (!hasUsualEncoding(document, at, this.mode, alternative?.floatInfo))
      this.noteEncoding(document, at);
    return this.#copy(document, at);
  }

  /** Within a byte string, other bytes are other data. */
  protected noteEncoding({ level }: Document, at: number): void {
    if (level > 0) this.doubts++;
    this.reencodedAt ??= level > 0 ? this.#embeddingAt : at;
  }

  /** For an item of which the schema says no more. */
  protected writeOpen(document: Document, at: number): Step {
    if (!isPlainJson(document, at, this.mode)) this.doubts++;
    return this.#copy(document, at);
  }

  /** `name` is an encoded item. Without one, the key is written as it is without a schema. */
  protected writeKey(name: Uint8Array | undefined, document: Document, at: number): number {
    if (name !== undefined) return this.#writeName(name, document, at);
    return this.#copy(document, at);
  }

  #copy(document: Document, at: number): number {
    const end = document.endOf(at);
    this.output.append(document.bytes, at, end);
    return end;
  }

  #writeName(name: Uint8Array, document: Document, at: number): number {
    if (!hasShortestHead(document, at) || document.kindAt(at) === Kind.Tag) this.doubts++;
    this.output.append(name);
    return document.endOf(at);
  }

  *#array(form: ArrayForm, document: Document, at: number): Task<number> {
    const { output, matcher } = this;
    const { position: start } = output;
    const { isRecord } = form;
    let left = document.argumentAt(at);
    let next = document.contentOf(at);
    let names = 0;
    const searched = form.rows === null ? this.#searchRow(form, document, at) : undefined;
    const row = searched?.row ?? this.#rowOf(form.rows!, document, next);
    const counts = searched?.counts;
    if (!form.isUnambiguous) this.doubts++;
    // The count of an object is filled in later, and must not move what follows it.
    const info = row.length < Info.OneByte ? undefined : Info.FourBytes;
    if (isRecord) writeHead(output, Kind.Map, 0, info);
    else writeHead(output, Kind.Array, left);
    for (let index = 0; index < row.length && left > 0; index++) {
      const slot = row[index]!;
      let count = counts?.[index] ?? Math.min(slot.max, left);
      if (counts === undefined && slot.min < slot.max && index < row.length - 1) {
        const most = count;
        count = 0;
        for (let end = next; count < most && (end = matcher.test(slot.plan, document, end)) !== NO_MATCH;)
          count++;
      }
      if (isRecord && count > 0) {
        names++;
        output.append(slot.name!);
        if (slot.max > 1) writeHead(output, Kind.Array, count);
      }
      for (left -= count; count > 0; count--) {
        const step = this.write(slot.value, document, next);
        next = typeof step === 'number' ? step : ((yield step) as number);
      }
    }
    if (isRecord) replaceHead(output, start, headLength(info ?? 0), Kind.Map, names, info);
    return document.isIndefiniteAt(at) ? next + 1 : next;
  }

  #rowOf(rows: readonly Row[], document: Document, first: number): Row {
    for (let index = 0; index < rows.length - 1; index++)
      if (this.matcher.test(rows[index]![0]!.plan, document, first) !== NO_MATCH) return rows[index]!;
    return rows[rows.length - 1]!;
  }

  /** The members that take elements, and how many each takes. */
  #searchRow(form: ArrayForm, document: Document, at: number): { row: Row; counts: readonly number[] } {
    const runs = runsOf(this.matcher, form.type, { document, offset: at });
    const [row, counts]: [Slot[], number[]] = [[], []];
    const end = document.contentEndOf(at);
    for (let next = document.contentOf(at), run = 0; next < end; next = document.endOf(next)) {
      if (next === runs[run + 1]?.offset) run++;
      const slot = form.slotOf(runs[run]!.member);
      if (slot !== row.at(-1)) counts[row.push(slot) - 1] = 0;
      counts[row.length - 1]!++;
    }
    return { row, counts };
  }

  #map(form: MapForm, document: Document, at: number): Task<number> {
    const layout = this.#layoutOf(form, document, at);
    if (layout === undefined || !form.isUnambiguous) this.doubts++;
    writeHead(this.output, Kind.Map, document.argumentAt(at));
    return layout === undefined
      ? this.#searchedMap(form, document, at)
      : this.#plainMap(layout, document, at);
  }

  /** Undefined if two keys are meant for one field, or could get one name. */
  #layoutOf({ layouts }: MapForm, document: Document, at: number): NamedLayout | undefined {
    if (layouts === null || this.mode.keepsDuplicates) return undefined;
    const first = layouts[0];
    if (layouts.length === 1 && first!.isExclusive) return first;
    for (const each of layouts) {
      const end = testLayout(this.matcher, each.layout, document, at);
      if (end !== NO_MATCH) return end < 0 || this.#hasTakenName(each, document, at) ? undefined : each;
    }
    return undefined;
  }

  /** Whether a wildcard takes a pair whose key is, or looks like, that of a field. */
  #hasTakenName({ slots, byLabel, byName, wildcards }: NamedLayout, document: Document, at: number): boolean {
    if (wildcards.length === 0 || slots.length === 0) return false;
    const end = document.contentEndOf(at);
    for (let key = document.contentOf(at); key < end; key = document.endOf(document.endOf(key))) {
      const field = byLabel.find(document, key);
      const kind = document.kindAt(key);
      if (field !== undefined) {
        if (this.matcher.test(slots[field.index]!.plan, document, document.endOf(key)) === NO_MATCH)
          return true;
      } else if (
        kind === Kind.Text
          ? byName.find(document, key)
          : kind > Kind.Negative || byName.has(String(document.labelAt(key)))
      ) {
        return true;
      }
    }
    return false;
  }

  *#plainMap({ slots, byLabel, wildcards }: NamedLayout, document: Document, at: number): Task<number> {
    let next = document.contentOf(at);
    for (let left = document.argumentAt(at); left > 0; left--) {
      const field = slots.length === 0 ? undefined : byLabel.find(document, next);
      const slot = field === undefined ? this.#wildcardOf(wildcards, document, next) : slots[field.index]!;
      if (!(field?.comesBack ?? (wildcards.length === 1 && this.#comesBack(slot.key, document, next))))
        this.doubts++;
      const step = this.write(slot.value, document, this.writeKey(field?.name, document, next));
      next = typeof step === 'number' ? step : ((yield step) as number);
    }
    return document.isIndefiniteAt(at) ? next + 1 : next;
  }

  #wildcardOf(wildcards: readonly Slot[], document: Document, key: number): Slot {
    if (wildcards.length === 1) return wildcards[0]!;
    return wildcards.find((slot) => {
      const value = this.matcher.test(slot.key.plan, document, key);
      return value !== NO_MATCH && this.matcher.test(slot.plan, document, value) !== NO_MATCH;
    })!;
  }

  /** Whether the usual name of a key is surely read as that key. */
  #comesBack({ kinds }: Choice, document: Document, at: number): boolean {
    if (!hasShortestHead(document, at)) return false;
    const kind = document.kindAt(at);
    if (kind === Kind.Bytes) return kinds === Kinds.Bytes;
    if (kind !== Kind.Text) return kind <= Kind.Negative && kinds !== Kinds.All;
    const first = document.bytes[document.contentOf(at)]!;
    return (
      first !== Char.Dollar && ((kinds & Kinds.Number) === 0 || !(isDigit(first) || first === Char.Minus))
    );
  }

  *#searchedMap({ type }: MapForm, document: Document, at: number): Task<number> {
    const { naming } = this.context;
    const pairs = pairsOf(this.matcher, type, { document, offset: at });
    // A key whose name is taken keeps its label.
    const taken = new Set(pairs.flatMap(({ label }) => (label === undefined ? [] : String(label))));
    for (const { key, value, label, taker } of pairs) {
      const name = label === undefined ? undefined : naming.keyNamesOf(taker!.member).byLabel.get(label);
      const isFree = name !== undefined && taken.size < taken.add(name).size;
      this.writeKey(isFree ? encodeLabel(name) : undefined, document, key.offset);
      const step = this.write(naming.choiceOf(taker!.member.value), document, value.offset);
      if (typeof step !== 'number') yield step;
    }
    return document.endOf(at);
  }

  *#embedded({ embedding, content }: Alternative, document: Document, at: number): Task<number> {
    const { budget } = this.matcher;
    if (document.level === 0) this.#embeddingAt = at;
    const payload = Source.of(document.payloadAt(at));
    const source = embedding!.constraint.control === 'cborseq' ? asArray(payload, budget.limits) : payload;
    const step = this.write(content, new Document(source, false, budget, document.level + 1), 0);
    if (typeof step !== 'number') yield step;
    return document.endOf(at);
  }

  *#tag(choice: Choice, { tagName, content }: Alternative, document: Document, at: number): Task<number> {
    const { output } = this;
    const { position: start } = output;
    const mayBeNamed = tagName !== undefined && choice.namesTags && this.#tagChoices < MAX_NESTED_TAG_CHOICES;
    this.#tagChoices += Number(mayBeNamed);
    const step = this.write(content, document, document.contentOf(at));
    const end = typeof step === 'number' ? step : ((yield step) as number);
    this.#tagChoices -= Number(mayBeNamed);
    if (!mayBeNamed || this.keepsTag?.(choice, start, document.argumentAt(at)) !== false) return end;
    const written = Buffer.from(output.written().subarray(start));
    output.position = start;
    writeHead(output, Kind.Map, 1);
    output.append(encodeLabel(tagName));
    output.append(written);
    return end;
  }
}
