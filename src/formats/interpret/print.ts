import type { Output } from '../../core/buffers/output.js';
import type { Source } from '../../core/buffers/source.js';
import { amend, asTagwireError } from '../../core/errors.js';
import { tooDeep } from '../../core/limits.js';
import { shortestFloatText } from '../../core/notation/shortest-float.js';
import type {
  ArrayItems,
  PackedNumbers,
  Readable,
  ReadableArray,
  ReadableDocument,
} from '../../core/tags/readable.js';
import { Tag, tagDefinition } from '../../core/tags/registry.js';
import { Char } from '../../core/text/constants.js';
import { OpenEnvelopes, readableOf, unmetTagRule, wrongContent } from '../../core/validity/tag-content.js';
import { Kind } from '../../core/wire/constants.js';
import { Scanner } from '../../core/wire/scanner.js';
import { requireUnlimitedTime } from '../../core/work-limits.js';
import { Spelling } from '../../kernel/abi.js';
import type { Helper } from '../../kernel/kernel.js';
import { type BytesSpelling, checkForJson, JsonPrinter } from '../json/from-cbor.js';
import { Loss } from '../loss.js';
import type { Mode } from '../mode.js';
import { elementsInOrder } from './array-order.js';
import { Document } from './document.js';

const UNSUITED_HINT = 'Without interpret=true, the tag is dropped and its content is converted as it is.';

/** Printing that yields whatever has to be printed before it can go on. So nesting needs no recursion. */
interface Task {
  readonly document: Document;
  readonly steps: Iterator<Task, void>;
}

/** Like `cborToJson`, but with the readable forms of tags and floats. */
export function cborToReadableJson(source: Source, output: Output, mode: Mode, terminator: Char): number {
  checkForJson(source, mode);
  leaveEventLoop(mode);
  return printReadable(source, output, mode, terminator);
}

/** The same for CBOR that needs no check. */
export function printReadable(source: Source, output: Output, mode: Mode, terminator: Char): number {
  const document = new Document(source, mode);
  const printer = new ReadablePrinter(document, output, mode.limits.maxDepth);
  runToEnd({ document, steps: printer.items(terminator) });
  return printer.losses;
}

/** Prints the tags that the kernel hands over. Its task is the spelling of byte strings at that place. */
export function readableHelper(source: Source, mode: Mode): Helper | undefined {
  return mode.interprets === 'nothing' ? undefined : createHelper(source, mode);
}

/** Its closure would cost a plain conversion an allocation, if it were made in the function above. */
function createHelper(source: Source, mode: Mode): Helper {
  let document: Document | undefined;
  const helper = {
    seen: Loss.None as number,
    handle(offset: number, spelling: Spelling, depth: number, output: Output): number {
      leaveEventLoop(mode);
      document ??= new Document(source, mode);
      const bytes = spelling === Spelling.Text ? 'text' : (spelling as number);
      const printer = new ReadablePrinter(document, output, mode.limits.maxDepth - depth, bytes);
      printer.item.restartAt(offset);
      runToEnd({ document, steps: printer.nextItem() });
      helper.seen |= printer.losses;
      return printer.item.position;
    },
  };
  return helper;
}

/** A few bytes can have a readable form that takes long to write. A schema's decimal fractions cannot. */
function leaveEventLoop({ interprets }: Mode): void {
  if (interprets === 'all') requireUnlimitedTime();
}

function runToEnd(first: Task): void {
  const tasks = [first];
  JsonPrinter.reset();
  for (let task = tasks.at(-1); task !== undefined; task = tasks.at(-1)) {
    try {
      const next = task.steps.next();
      if (next.done) tasks.pop();
      else tasks.push(next.value);
    } catch (caught) {
      throw task.document.locate(asTagwireError(caught));
    }
  }
}

/** The digits of the float that the scanner has just read, for its own width. Undefined if it is not finite. */
export function readableFloat({ source, offset, position }: Scanner): string | undefined {
  return shortestFloatText(source.view, offset + 1, position - offset - 1);
}

class ReadablePrinter extends JsonPrinter {
  readonly #envelopes = new OpenEnvelopes();
  /** What the last step has left to print. */
  #pending: Task | undefined;

  constructor(
    readonly document: Document,
    output: Output,
    maxDepth: number,
    spelling?: BytesSpelling,
  ) {
    super(new Scanner(document.cbor, { ...document.limits, maxDepth }), output, document.mode, spelling);
  }

  /** Prints the document, with `terminator` after each item of a sequence. */
  *items(terminator: Char): Generator<Task, void> {
    while (!this.item.isDone) {
      yield* this.nextItem();
      if (this.mode.isSequence) this.output.byte(terminator);
    }
  }

  *nextItem(): Generator<Task, void> {
    const { item } = this;
    do {
      this.step();
      if (item.kind === Kind.End) this.#envelopes.close(item);
      const pending = this.#pending;
      this.#pending = undefined;
      if (pending !== undefined) yield pending;
    } while (item.depth > 0);
  }

  protected override value(depth: number): void {
    const { item } = this;
    const { offset } = item;
    const readable = item.kind === Kind.Tag && this.#envelopes.isLeaf(item) ? undefined : this.#readable();
    if (readable === undefined) {
      super.value(depth);
      return;
    }
    this.#loseTag();
    const levelsLeft = item.limits.maxDepth - item.depth;
    if (readable.kind === 'text') this.string(readable.text);
    else if (readable.kind === 'integer') this.integer(readable.text);
    else if (readable.kind === 'array') this.#array(readable, offset, levelsLeft, this.spellingAt(depth));
    else if (readable.kind === 'document')
      this.#defer(this.#embedded(readable, offset, levelsLeft, this.spellingAt(depth)));
    else this.output.ascii(readable.text);
    while (item.depth > depth) item.next();
  }

  protected override readableName(): string | undefined {
    const readable = this.#readable();
    if (readable === undefined || !('text' in readable)) return undefined;
    this.#loseTag();
    return readable.text;
  }

  #readable(): Readable | undefined {
    const { item, document } = this;
    const { kind, argument, source, position, offset } = item;
    if (
      this.mode.interprets === 'decimal-fractions' &&
      (kind !== Kind.Tag || argument !== Tag.DecimalFraction)
    )
      return undefined;
    if (kind === Kind.Float) {
      const text = readableFloat(item);
      return text === undefined ? undefined : { kind: 'fraction', text };
    }
    if (kind !== Kind.Tag || tagDefinition(argument)?.readable === undefined) return undefined;
    const tag = { argument, source, position, offset, limits: document.limits };
    const expected = unmetTagRule(tag);
    if (expected !== undefined)
      throw amend(wrongContent(tag, expected), {
        hint: this.mode.interprets === 'all' ? UNSUITED_HINT : undefined,
      });
    return readableOf(tag);
  }

  /** Where a schema says that a decimal fraction is a number, the number is all of it. */
  #loseTag(): void {
    if (this.item.kind === Kind.Tag && this.mode.interprets === 'all') this.loseTag();
  }

  #defer(steps: Task['steps']): void {
    this.#pending = { document: this.document, steps };
  }

  #array(array: ReadableArray, offset: number, levelsLeft: number, spelling: BytesSpelling): void {
    const { dimensions, elements } = array;
    // The outermost array takes the level of the tag.
    const levelsWithin = levelsLeft + 1 - dimensions.length;
    if (levelsWithin < 0) throw tooDeep(this.document.limits, offset);
    if (elements.kind === 'items') this.#defer(this.#arrayItems(array, elements, levelsWithin, spelling));
    else for (const index of elementsInOrder(array, this.output)) this.#number(elements, index, offset);
  }

  #number(numbers: PackedNumbers, index: number, offset: number): void {
    const text = numbers.textAt(index);
    if (text === undefined) this.nullInPlaceOfValue(offset);
    else if (numbers.kind === 'integers') this.integer(text);
    else this.output.ascii(text);
  }

  *#arrayItems(
    array: ReadableArray,
    { start, count }: ArrayItems,
    maxDepth: number,
    spelling: BytesSpelling,
  ): Generator<Task, void> {
    const printer = new ReadablePrinter(this.document, this.output, maxDepth, spelling);
    const { item } = printer;
    item.restartAt(start);
    const offsets = new Uint32Array(count).map(() => {
      const { position } = item;
      item.skip();
      return position;
    });
    for (const index of elementsInOrder(array, this.output)) {
      item.restartAt(offsets[index]!);
      yield* printer.nextItem();
    }
    this.losses |= printer.losses;
  }

  *#embedded(
    readable: ReadableDocument,
    offset: number,
    maxDepth: number,
    spelling: BytesSpelling,
  ): Generator<Task, void> {
    const { output } = this;
    const document = this.document.open(readable, offset, maxDepth);
    const printer = new ReadablePrinter(document, output, maxDepth, spelling);
    const { isSequence } = document.mode;
    if (isSequence) output.byte(Char.OpenBracket);
    yield { document, steps: printer.items(Char.Comma) };
    this.losses |= printer.losses;
    if (!isSequence) return;
    if (document.cbor.length > 0) output.position--;
    output.byte(Char.CloseBracket);
  }
}
