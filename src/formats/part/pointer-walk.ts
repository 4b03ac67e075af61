import type { Source } from '../../core/buffers/source.js';
import { amend, type TagwireError } from '../../core/errors.js';
import { keyName, keyNameAsText } from '../../core/notation/path.js';
import { notWellFormed } from '../../core/validity/errors.js';
import { Info, Initial, Kind } from '../../core/wire/constants.js';
import { headLength, readArgument } from '../../core/wire/head.js';
import { describeKind } from '../../core/wire/kinds.js';
import { scannerAt } from '../../core/wire/scanner.js';
import { NOT_WELL_FORMED, skipItems } from '../../core/wire/skip.js';
import type { Mode } from '../mode.js';
import { ambiguousKey, MAX_NAMED_KEYS, noMembers, noSuchIndex, noSuchKey, pointerOf } from './errors.js';
import type { Segment } from './options.js';
import { equalBytes } from '#platform/bytes';

/** An array or a map that is being read. */
interface Level {
  readonly offset: number;
  readonly isMap: boolean;
  /** Its entries that are still to come; Infinity until a break. */
  remaining: number;
  /** The key that was last looked at. */
  keyStart: number;
  keyEnd: number;
}

/** Where a walk has led. It stops early at a byte string, which may hold the rest of the way. */
export interface Reached {
  readonly item: Source;
  /** The index of the first segment that is still to be followed. */
  readonly step: number;
}

/** Follows a pointer through CBOR in one pass, which also shows that all of it is well-formed. */
export class PointerWalk {
  /** Between walks, where the next item starts. */
  position: number;

  constructor(
    readonly source: Source,
    readonly mode: Mode,
    readonly onTag?: (tag: number) => void,
  ) {
    this.position = source.start;
  }

  /** Reads the next item, and gives what the segments from `first` on lead to within it. */
  follow(segments: readonly Segment[], first = 0): Reached {
    const levels: Level[] = [];
    const errorAt = (step: number, error: TagwireError): TagwireError =>
      amend(error, { path: pointerOf(segments.slice(0, step)) });
    let step = first;
    for (; step < segments.length; step++) {
      const segment = segments[step]!;
      const kind = this.#passTags();
      if (kind === Kind.Bytes) break;
      if (kind !== Kind.Array && kind !== Kind.Map) throw errorAt(step, this.#noMembers(segment));
      const level = this.#open(kind);
      if (!this.#seek(level, segment)) throw errorAt(step, this.#notFound(level, segment));
      levels.push(level);
    }
    const start = this.position;
    const item = this.source.range(start, this.#skip(1));
    for (let level = levels.pop(); level !== undefined; level = levels.pop()) {
      const segment = segments[first + levels.length]!;
      const { keyStart, keyEnd } = level;
      if (!level.isMap) this.#pass(level, Infinity);
      else if (this.#seek(level, segment)) {
        const isRepeated = equalBytes(
          this.source.buffer(keyStart, keyEnd),
          this.source.buffer(level.keyStart, level.keyEnd),
        );
        throw errorAt(first + levels.length, ambiguousKey(segment, isRepeated, level.keyStart));
      }
    }
    return { item, step };
  }

  /** For a source that is one well-formed item: its elements, if it is an array. */
  elements(): { readonly cbor: Source; readonly count: number } | undefined {
    if (this.#passTags() !== Kind.Array) return undefined;
    const level = this.#open(Kind.Array);
    const start = this.position;
    if (level.remaining !== Infinity) return { cbor: this.source.range(start), count: level.remaining };
    const count = this.#pass(level, Infinity);
    return { cbor: this.source.range(start, this.position - 1), count };
  }

  #skip(count: number): number {
    this.position = skipItems(this.source, this.position, count, this.mode.limits, this.onTag);
    if (this.position === NOT_WELL_FORMED) throw notWellFormed();
    return this.position;
  }

  /** Passes the head at `position`, and gives its argument; Infinity for an indefinite length. */
  #head(): number {
    const { source, position } = this;
    const info = source.at(position) & Initial.InfoMask;
    this.position += headLength(info);
    if (this.position > source.end || (info > Info.EightBytes && info < Info.Indefinite))
      throw notWellFormed();
    return info === Info.Indefinite ? Infinity : readArgument(source.view, position, info);
  }

  /** Gives the major type of what is beneath them. */
  #passTags(): Kind {
    for (;;) {
      const kind: Kind = this.source.at(this.position) >> 5;
      if (kind !== Kind.Tag) return kind;
      const tag = this.#head();
      if (tag === Infinity) throw notWellFormed();
      this.onTag?.(tag);
    }
  }

  #open(kind: Kind): Level {
    const offset = this.position;
    return { offset, isMap: kind === Kind.Map, remaining: this.#head(), keyStart: 0, keyEnd: 0 };
  }

  /** Passes the break, if it is what follows. */
  #hasNext(level: Level): boolean {
    if (level.remaining === Infinity && this.source.at(this.position) === Initial.Break) {
      this.position++;
      level.remaining = 0;
    }
    return level.remaining > 0 && level.remaining-- > 0;
  }

  /** Passes up to `count` elements of an array, and returns how many there were. */
  #pass(level: Level, count: number): number {
    let passed = 0;
    if (level.remaining === Infinity) {
      for (; passed < count && this.#hasNext(level); passed++) this.#skip(1);
    } else {
      passed = Math.min(count, level.remaining);
      level.remaining -= passed;
      this.#skip(passed);
    }
    return passed;
  }

  /** Goes to the next value with this name, or else past the end of the level. */
  #seek(level: Level, segment: Segment): boolean {
    if (!level.isMap) {
      this.#pass(level, segment.index < 0 ? Infinity : segment.index);
      return this.#hasNext(level);
    }
    while (this.#hasNext(level)) {
      level.keyStart = this.position;
      level.keyEnd = this.#skip(1);
      if (this.#isNamed(level, segment)) return true;
      this.#skip(1);
    }
    return false;
  }

  #isNamed({ keyStart, keyEnd }: Level, { name, utf8, index }: Segment): boolean {
    const { source } = this;
    const { bytes } = source;
    const kind: Kind = bytes[keyStart]! >> 5;
    const info = bytes[keyStart]! & Initial.InfoMask;
    if (kind === Kind.Unsigned && info < Info.EightBytes)
      return readArgument(source.view, keyStart, info) === index;
    if (kind !== Kind.Text || info === Info.Indefinite) return this.#hasName(keyStart, name);
    const text = keyStart + headLength(info);
    if (keyEnd - text !== utf8.length) return false;
    for (let at = 0; at < utf8.length; at++) if (bytes[text + at] !== utf8[at]) return false;
    return true;
  }

  /** With `bytes=text`, a byte string also goes by its text, as it then does in JSON and in errors. */
  #hasName(keyStart: number, name: string): boolean {
    const { source, mode } = this;
    if (mode.bytes === 'text' && keyNameAsText(source, keyStart, mode.limits) === name) return true;
    return keyName(source, keyStart, mode.limits, name.length + 1) === name;
  }

  #noMembers(segment: Segment): TagwireError {
    const { kind, offset } = scannerAt(this.source, this.position, this.mode.limits);
    const hint =
      kind === Kind.Text ? 'If the text holds CBOR, end the path there and use open=true.' : undefined;
    return noMembers(segment, describeKind(kind), offset, hint);
  }

  /** Reads the level once more, to say what is there. */
  #notFound({ offset, isMap }: Level, segment: Segment): TagwireError {
    this.position = offset;
    const level = this.#open(isMap ? Kind.Map : Kind.Array);
    if (!isMap) return noSuchIndex(segment, this.#pass(level, Infinity), offset);
    const nameOf = this.mode.bytes === 'text' ? keyNameAsText : keyName;
    const names: string[] = [];
    let count = 0;
    for (; this.#hasNext(level); this.#skip(2))
      if (count++ < MAX_NAMED_KEYS)
        names.push(nameOf(this.source, this.position, this.mode.limits) ?? '\ufffd');
    return noSuchKey(segment, names, count, offset);
  }
}
