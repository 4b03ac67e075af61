import { withOutput } from '../../core/buffers/output.js';
import { Source } from '../../core/buffers/source.js';
import { asTagwireError } from '../../core/errors.js';
import { diagnosticName } from '../../core/notation/diagnostic.js';
import { Kind } from '../../core/wire/constants.js';
import { writeString } from '../../core/wire/head.js';
import { isBignumTag, normalInteger } from '../../core/wire/integer.js';
import { spellBytes } from '../../formats/base/text-bytes.js';
import { Document, type Item } from '../match/document.js';
import { NO_MATCH } from '../match/plan.js';
import type { Task } from '../match/tasks.js';
import { type Alternative, type Choice, Form } from './choice.js';
import { isSame } from './differences.js';
import { type Draft, joined, moved, type Remembered, split } from './draft.js';
import { bytesAt, encodeHead, itemsWithin, type Step } from './encoded.js';
import { ExactReader } from './exact-reader.js';
import { writeBare, writeLiteral, writeTyped } from './literal.js';
import { isPlainJson, isPlainScalar } from './plain.js';
import { encodeLabel, Leniency } from './scalars.js';
import { encodingOf, opening, wrapperAt } from './wrappers.js';
import { Writer } from './writer.js';
import { utf8Bytes } from '#platform/bytes';

/** An item that is being written, and how things stood before it. */
interface Node {
  readonly choice: Choice;
  readonly alternative: Alternative;
  readonly item: Item;
  readonly start: number;
  readonly doubts: number;
  readonly firstBound: number;
  readonly firstKnown: number;
}

const AS_WRITTEN = { leniency: Leniency.None, checksTags: true, explains: false };
/** Wrapping one item can change which member takes the next, so it may take a few rounds. */
const MAX_PINNING_ROUNDS = 4;

/**
 * Writes JSON that comes back byte for byte. An item that is in doubt is read back as soon as it is written, when all
 * within it is known to be right, and gets the first wrapper with which it comes back. It writes only JSON's own types.
 */
export class ExactWriter extends Writer {
  /** Where the JSON of each item starts and ends, for those whose container is still open. */
  readonly #bounds: number[] = [];
  readonly #known: Remembered[] = [];

  override write(choice: Choice, document: Document, at: number): Step {
    const { doubts, output } = this;
    const { position: start } = output;
    if (choice.copiedKinds & (1 << document.kindAt(at)) && isPlainScalar(document, at, this.mode)) {
      const end = document.endOf(at);
      output.append(document.bytes, at, end);
      this.#bounds.push(start, output.position);
      return end;
    }
    const alternative = choice.alternativeFor(this.matcher, document, at);
    const item = { document, offset: at };
    const node = {
      choice,
      alternative,
      item,
      start,
      doubts,
      firstBound: this.#bounds.length,
      firstKnown: this.#known.length,
    };
    const step = this.writeAs(choice, alternative, document, at);
    return typeof step === 'number' ? this.#finish(node, step) : this.#finishLater(node, step);
  }

  protected override writeScalar(
    alternative: Alternative | undefined,
    document: Document,
    at: number,
  ): number {
    if (!isPlainScalar(document, at, this.mode, alternative?.floatInfo)) this.doubts++;
    this.#writeBare({ document, offset: at });
    return document.endOf(at);
  }

  protected override noteEncoding(): void {
    this.doubts++;
  }

  protected override writeOpen(document: Document, at: number): Step {
    if (isPlainJson(document, at, this.mode)) return super.writeOpen(document, at);
    this.doubts++;
    this.matcher.tasks.run(writeLiteral({ document, offset: at }, this.output, this.mode));
    return document.endOf(at);
  }

  protected override writeKey(name: Uint8Array | undefined, document: Document, at: number): number {
    const { position: start } = this.output;
    if (name === undefined) this.#writeText(this.#usualName({ document, offset: at }));
    else super.writeKey(name, document, at);
    this.#bounds.push(start, this.output.position);
    return document.endOf(at);
  }

  *#finishLater(node: Node, task: Task<number>): Task<number> {
    return this.#finish(node, (yield task) as number);
  }

  #finish(node: Node, end: number): number {
    const { output } = this;
    const { alternative, start } = node;
    // A wrapper of its content stands in the same place, and could be taken for its own.
    const isDoubtful =
      this.doubts > node.doubts ||
      (alternative.isImplied && wrapperAt(this.#documentOf(output.source(start)), start) !== undefined);
    if (isDoubtful) this.#settle(node);
    this.doubts = node.doubts;
    this.#bounds.length = node.firstBound;
    this.#bounds.push(start, output.position);
    return end;
  }

  #settle(node: Node): void {
    const { output } = this;
    const { choice, alternative, item, start } = node;
    const written = {
      json: Buffer.from(output.written().subarray(start)),
      known: moved(this.#known.splice(node.firstKnown), -start),
    };
    const { json, known } =
      this.#firstToComeBack(node, written) ?? joined([opening('$literal'), this.#literalOf(item)]);
    output.position = start;
    output.append(json);
    if (alternative.form === Form.AsItIs || alternative.form === Form.Bytes) return;
    const covered = Number(alternative.form === Form.Array || alternative.form === Form.Map);
    for (const part of known)
      if (part.covers + covered < 2)
        this.#known.push({ ...part, start: part.start + start, covers: part.covers + covered });
    this.#known.push({ choice, start, length: json.length, cbor: bytesAt(item), covers: 0 });
  }

  #firstToComeBack(node: Node, written: Draft): Draft | undefined {
    for (const wrappers of this.#wrappersFor(node)) {
      const bodies = this.#bodiesFor(node, written);
      for (let body = bodies.next(); body.done !== true;) {
        const draft = wrappers.length === 0 ? body.value : joined([...wrappers, body.value]);
        const back = this.#readBack(node.choice, draft);
        if (back !== undefined && isSame(node.item, back)) return draft;
        body = bodies.next(back);
      }
    }
    return undefined;
  }

  /** What may stand around the item, from the least up. */
  *#wrappersFor({ choice, alternative, item }: Node): Generator<Uint8Array[]> {
    const { form, tagName } = alternative;
    const isOpen = this.#isOpen(alternative, item);
    const encoding = isOpen ? undefined : encodingOf(item, this.mode, alternative.floatInfo);
    const encoded = encoding === undefined ? [] : [opening('$encoding', encoding)];
    const isTag = form === Form.Tag && !isOpen;
    if (!isTag || encoding === undefined) yield encoded;
    if (isTag && encoding === undefined && choice.namesTags && tagName !== undefined)
      yield [opening(tagName)];
    const own = isTag
      ? [opening('$tags', [item.document.exactArgumentAt(item.offset)])]
      : form === Form.Embedding
        ? [opening('$embedded')]
        : [];
    if (own.length > 0) yield [...encoded, ...own];
    else if (
      item.document.kindAt(item.offset) !== Kind.Tag &&
      choice.inReadingOrder.some((each) => each.form === Form.Tag)
    )
      yield [opening('$tags', []), ...encoded];
    if (choice.alternatives.length > 1)
      yield [opening('$alternative', choice.alternatives.indexOf(alternative)), ...encoded, ...own];
  }

  /** Whether it was written as a literal. */
  #isOpen({ form }: Alternative, { document, offset }: Item): boolean {
    const kind = document.kindAt(offset);
    if (form === Form.Tag) return isBignumTag(document.argumentAt(offset));
    return form === Form.AsItIs && kind >= Kind.Bytes && kind <= Kind.Tag && kind !== Kind.Text;
  }

  /** The ways to write the item itself. After each it hears what came back. */
  *#bodiesFor(node: Node, written: Draft): Generator<Draft, void, Item | undefined> {
    const { alternative, item } = node;
    const { document, offset } = item;
    const { form } = alternative;
    const kind = document.kindAt(offset);
    if (form === Form.Array || form === Form.Map) {
      yield* this.#containerBodies(node, written);
      return;
    }
    const number = kind === Kind.Tag ? document.numberAt(offset) : undefined;
    if (
      number !== undefined &&
      document.argumentAt(document.contentOf(offset)) <= this.mode.limits.maxIntegerBytes
    )
      yield joined([
        encodeLabel(
          this.mode.quotesBigints && typeof normalInteger(number) === 'bigint' ? String(number) : number,
        ),
      ]);
    yield written;
    if (form <= Form.Bytes && kind !== Kind.Text && !this.#isOpen(alternative, item))
      yield this.#typedOf(item);
  }

  /** An item that the wrong member takes is pinned: it gets a wrapper that says what it is. */
  *#containerBodies(
    { alternative, item, start, firstBound }: Node,
    written: Draft,
  ): Generator<Draft, void, Item | undefined> {
    const isMap = alternative.form === Form.Map;
    let back = isMap && this.#hasRepeatedName(written) ? undefined : yield written;
    // Nothing within it is to blame if it came back as another kind.
    if (back !== undefined && back.document.kindAt(0) !== item.document.kindAt(item.offset)) return;
    const children = itemsWithin(item);
    const parts = split(
      written,
      this.#bounds.slice(firstBound).map((bound) => bound - start),
    );
    const originals = children.map((_, index) => parts[2 * index + 1]!);
    for (const hasPairs of isMap ? [false, true] : [false]) {
      const current = [...originals];
      const pins = children.map(() => 0);
      const assembled = (): Draft =>
        joined(
          hasPairs
            ? this.#pairsOf(children, current)
            : parts.map((part, index) => (index % 2 === 1 ? current[index >> 1]! : part)),
        );
      if (hasPairs) back = yield assembled();
      for (
        let round = 0;
        round < MAX_PINNING_ROUNDS && back?.document.kindAt(0) === item.document.kindAt(item.offset);
        round++
      ) {
        const others = itemsWithin(back);
        const wrong = [...children.keys()].filter(
          (index) => index < others.length && !isSame(children[index]!, others[index]!),
        );
        const wrongKeys = wrong.filter((index) => isMap && index % 2 === 0);
        if (wrong.length === 0 || wrongKeys.some((index) => pins[index]! > 0)) break;
        for (const index of wrongKeys.length > 0 ? wrongKeys : wrong) {
          const child = children[index]!;
          current[index] =
            wrongKeys.length > 0
              ? joined([encodeLabel(this.#usualName(child))])
              : this.#pinned(child, originals[index]!, pins[index]!);
          pins[index]!++;
        }
        const draft = assembled();
        back = isMap && !hasPairs && this.#hasRepeatedName(draft) ? undefined : yield draft;
      }
    }
  }

  /** The reader does not look for that, since no text of JSON gets past its parser with one. */
  #hasRepeatedName({ json }: Draft): boolean {
    const document = this.#documentOf(Source.of(json));
    const keys = itemsWithin({ document, offset: 0 }).filter((_, index) => index % 2 === 0);
    return new Set(keys.map(({ offset }) => document.textAt(offset))).size < keys.length;
  }

  #pairsOf(children: readonly Item[], drafts: readonly Draft[]): (Draft | Uint8Array)[] {
    const pairs = children.flatMap((child, index) =>
      index % 2 === 0 ? [encodeHead(Kind.Array, 2), this.#literalOf(child)] : [drafts[index]!],
    );
    return [opening('$map'), encodeHead(Kind.Array, children.length / 2), ...pairs];
  }

  #pinned(item: Item, written: Draft, earlierPins: number): Draft {
    const { document, offset } = item;
    const kind = document.kindAt(offset);
    if (earlierPins > 0 || kind === Kind.Text || encodingOf(item, this.mode) !== undefined)
      return joined([opening('$literal'), this.#literalOf(item)]);
    if (kind < Kind.Array || kind > Kind.Tag) return this.#typedOf(item);
    return joined([opening('$tags', kind === Kind.Tag ? [document.exactArgumentAt(offset)] : []), written]);
  }

  #readBack(choice: Choice, { json, known }: Draft): Item | undefined {
    const { budget } = this.matcher;
    budget.spend(4 + known.length + (json.length >> 6));
    return withOutput(budget.limits, (output) => {
      const parts = new Map(known.map((part) => [part.start, part]));
      const reader = new ExactReader(
        this.context,
        this.#documentOf(Source.of(json)),
        output,
        AS_WRITTEN,
        parts,
      );
      const end = unlessMisspelled(() => reader.run(choice, 0));
      return end === NO_MATCH
        ? undefined
        : { document: this.#documentOf(Source.of(reader.cut(0))), offset: 0 };
    });
  }

  #writeBare(item: Item): void {
    const { output, mode } = this;
    const { document, offset } = item;
    const isQuoted = mode.quotesBigints && typeof document.integerAt(offset) === 'bigint';
    if (isQuoted || document.kindAt(offset) === Kind.Bytes) this.#writeText(this.#usualName(item));
    else if (!writeBare(item, output, mode)) writeTyped(item, output);
  }

  #writeText(text: string): void {
    writeString(this.output, Kind.Text, utf8Bytes(text));
  }

  /** As plain JSON writes the item where it must be a string. */
  #usualName({ document, offset }: Item): string {
    const { bytes, limits } = this.mode;
    const kind = document.kindAt(offset);
    if (kind === Kind.Bytes)
      return spellBytes(document.payloadAt(offset), bytes === 'hex' || bytes === 'text' ? 'base16' : bytes);
    if (kind === Kind.Text) return document.textAt(offset);
    return kind <= Kind.Negative
      ? String(document.numberAt(offset))
      : diagnosticName(document.source, offset, limits);
  }

  #literalOf(item: Item): Draft {
    return this.#aside(() => {
      this.matcher.tasks.run(writeLiteral(item, this.output, this.mode));
    });
  }

  #typedOf(item: Item): Draft {
    return this.#aside(() => {
      writeTyped(item, this.output);
    });
  }

  /** What is written after the end of the output, and taken out of it again. */
  #aside(write: () => void): Draft {
    const { output } = this;
    const { position: start } = output;
    write();
    const json = Buffer.from(output.written().subarray(start));
    output.position = start;
    return { json, known: [] };
  }

  #documentOf(source: Source): Document {
    return new Document(source, false, this.matcher.budget);
  }
}

/** The data may have a map that looks like a wrapper, and is refused as one. */
function unlessMisspelled(read: () => number): number {
  try {
    return read();
  } catch (caught) {
    if (asTagwireError(caught).code !== 'syntax') throw caught;
    return NO_MATCH;
  }
}
