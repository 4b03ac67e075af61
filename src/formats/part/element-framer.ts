import type { Source } from '../../core/buffers/source.js';
import { amend, asTagwireError, TagwireError } from '../../core/errors.js';
import type { ContainerSyntax, Framer, OpenContainer } from '../streaming.js';
import {
  ambiguousKey,
  MAX_NAMED_KEYS,
  noMembers,
  noSuchIndex,
  noSuchKey,
  notAnArray,
  pointerOf,
} from './errors.js';
import type { Part, Segment } from './options.js';

/** The walk pauses with true at the end of a span, and with false when it needs more input. */
type Walk<Result = void> = Generator<boolean, Result, void>;

/**
 * Frames the elements of one array, which a pointer leads to, as if they were a sequence. What surrounds them comes as
 * spans that are no data. Unlike other framers it throws, because no converter sees the syntax between the elements.
 */
export class ElementFramer implements Framer {
  isData = false;
  /** How many bytes have followed the document, with `trailing=ignore`. */
  ignoredLength = 0;
  readonly #walk: Walk;
  #input!: Source;
  #isComplete = false;
  /** Where the walk is, for errors. */
  #path = '';
  #index = -1;

  constructor(
    readonly syntax: ContainerSyntax,
    readonly part: Part,
  ) {
    this.#walk = this.#walkDocument();
  }

  get position(): number {
    return this.syntax.position;
  }

  set position(position: number) {
    this.syntax.position = position;
  }

  advance(input: Source): boolean {
    this.#input = input;
    try {
      return this.#walk.next().value === true;
    } catch (caught) {
      throw caught instanceof TagwireError ? this.#located(caught) : caught;
    }
  }

  end({ end }: Source): void {
    if (!this.#isComplete)
      throw this.#located(
        new TagwireError('truncated', 'The input ends before its item does.', { offset: end }),
      );
  }

  #located(error: TagwireError): TagwireError {
    return amend(error, { path: this.#index < 0 ? this.#path : `${this.#path}/${this.#index}` });
  }

  *#walkDocument(): Walk {
    const { segments, ignoresTrailing } = this.part;
    const levels: OpenContainer[] = [];
    for (const segment of segments) {
      const level = yield* this.#until(() => this.syntax.open(this.#input));
      if (typeof level === 'string')
        throw noMembers(segment, level, this.position, 'A stream does not step into embedded CBOR.');
      const names: string[] = [];
      if (!(yield* this.#seek(level, segment, names)))
        throw level.isMap ? noSuchKey(segment, names, level.count) : noSuchIndex(segment, level.count);
      this.#path = pointerOf(segments.slice(0, levels.push(level)));
    }
    yield* this.#walkElements();
    for (let level = levels.pop(); level !== undefined; level = levels.pop()) {
      const segment = segments[levels.length]!;
      this.#path = pointerOf(segments.slice(0, levels.length));
      if (yield* this.#seek(level, segment, [])) throw ambiguousKey(segment, true);
    }
    this.#isComplete = true;
    for (;;) {
      if (ignoresTrailing) this.#ignoreRest();
      else this.syntax.expectEnd(this.#input);
      yield true;
      yield false;
    }
  }

  #ignoreRest(): void {
    try {
      if (this.ignoredLength === 0) this.syntax.expectEnd(this.#input);
    } catch (caught) {
      asTagwireError(caught);
    }
    this.ignoredLength += this.#input.end - this.position;
    this.position = this.#input.end;
  }

  *#walkElements(): Walk {
    const { syntax } = this;
    const array = yield* this.#until(() => syntax.open(this.#input));
    if (typeof array === 'string' || array.isMap)
      throw notAnArray(typeof array === 'string' ? array : 'a map');
    yield true;
    this.isData = true;
    for (;;) {
      this.#index = array.count;
      // This loop runs for each element, so it starts no generator.
      const hasNext = syntax.hasNext(this.#input, array);
      if (hasNext === false) break;
      if (hasNext === undefined) {
        yield false;
        continue;
      }
      while (!syntax.passItem(this.#input)) yield false;
      yield true;
    }
    this.#index = -1;
    this.isData = false;
    yield true;
  }

  /** Goes to the next value with this name, or else past the end of the level. It notes the first keys in `names`. */
  *#seek(level: OpenContainer, segment: Segment, names: string[]): Walk<boolean> {
    const { syntax } = this;
    while (yield* this.#until(() => syntax.hasNext(this.#input, level))) {
      if (level.isMap) {
        const name = syntax.nameOf(yield* this.#readItem());
        yield* this.#until(() => syntax.passColon(this.#input) || undefined);
        if (name === segment.name) return true;
        if (names.length < MAX_NAMED_KEYS) names.push(name ?? '\ufffd');
      } else if (level.count - 1 === segment.index) {
        return true;
      }
      syntax.check(yield* this.#readItem());
    }
    return false;
  }

  *#readItem(): Walk<Source> {
    // The item starts a span, so its bytes are kept. They may move, but its length so far stays.
    yield true;
    let length = 0;
    for (; ; yield false) {
      const start = this.position;
      const isWhole = this.syntax.passItem(this.#input);
      length += this.position - start;
      if (isWhole) return this.#input.range(this.position - length, this.position);
    }
  }

  *#until<Result>(read: () => Result | undefined): Walk<Result> {
    for (;;) {
      const result = read();
      if (result !== undefined) return result;
      yield false;
    }
  }
}
