import type { Source } from '../buffers/source.js';
import { amend, asTagwireError, type TagwireError, undefinedOnError } from '../errors.js';
import type { Limits } from '../limits.js';
import { Initial, Kind } from '../wire/constants.js';
import { itemEnd, Scanner, scannerAt } from '../wire/scanner.js';

/** A path that would be longer is left out, so that an error cannot be as large as its input. */
export const MAX_PATH_LENGTH = 16_384;

export function pointerSegment(name: string): string {
  return `/${name.replaceAll('~', '~0').replaceAll('/', '~1')}`;
}

/** The path of these keys and indices. It stops at the first that makes it too long, and gives undefined. */
export function pathOf(names: Iterable<string | number>): string | undefined {
  let path = '';
  for (const name of names) {
    path += pointerSegment(String(name).slice(0, MAX_PATH_LENGTH));
    if (path.length > MAX_PATH_LENGTH) return undefined;
  }
  return path;
}

/** The segment of a path for the key at `offset`. Undefined ends the path there. */
export type KeyNamer = (source: Source, offset: number, limits: Limits) => string | undefined;

/** One open array, map or tag, and which of its items is being read. */
interface Step {
  readonly kind: Kind;
  index: number;
  keyOffset: number;
}

/** Finds the paths of items from their offsets, after the fact, so that no fast path has to track them. */
export class PathFinder {
  readonly #scanner: Scanner;
  readonly #steps: Step[];
  /** The outermost map whose key is being read. */
  #keyHolder: Step | undefined;
  /** The end of the last pair whose key was found too long. Nothing within that pair has a path. */
  #longPairEnd = 0;

  constructor(
    source: Source,
    limits: Limits,
    isSequence: boolean,
    readonly nameOf: KeyNamer,
    /** A quick way to the end of the pair at an offset. It is a parameter, so that a browser need not load one. */
    readonly pairEnd?: (offset: number) => number,
  ) {
    this.#scanner = new Scanner(source, limits);
    this.#steps = [{ kind: isSequence ? Kind.Array : Kind.Top, index: 0, keyOffset: 0 }];
  }

  /** Offsets must come in ascending order. An offset within a string gives the string's path. */
  pathAt(offset: number): string | undefined {
    this.#advanceTo(offset);
    if (offset < this.#longPairEnd) return undefined;
    let path = '';
    for (const { kind, index, keyOffset } of this.#steps) {
      if (kind !== Kind.Array && kind !== Kind.Map) continue;
      const start = this.#keyStart(keyOffset);
      if (kind === Kind.Map && this.#isTooLong(start)) return undefined;
      const name = kind === Kind.Map ? this.#nameAt(start) : String(index);
      if (name !== undefined) path += pointerSegment(name);
      if (path.length > MAX_PATH_LENGTH) return undefined;
      // A pointer cannot lead into a key, nor past one that has no name.
      if (name === undefined || (kind === Kind.Map && index % 2 === 0)) break;
    }
    return path;
  }

  #keyStart(keyOffset: number): number {
    return keyOffset < 0 ? this.#scanner.position : keyOffset;
  }

  #advanceTo(offset: number): void {
    const scanner = this.#scanner;
    const steps = this.#steps;
    while (offset >= this.#longPairEnd && (scanner.position < offset || scanner.isAtCountedEnd)) {
      const isItem = !scanner.isAtCountedEnd && scanner.source.at(scanner.position) !== Initial.Break;
      if (isItem && !this.#startsBefore(offset)) return;
      const kind = scanner.next();
      if (kind === Kind.End) steps.pop();
      const step = steps.at(-1)!;
      if (kind !== Kind.End && scanner.isKey) {
        step.keyOffset = scanner.offset;
        this.#keyHolder ??= step;
      }
      if (scanner.depth === steps.length) steps.push({ kind, index: 0, keyOffset: -1 });
      else if (++step.index % 2 === 0) step.keyOffset = -1;
      else if (step === this.#keyHolder) this.#keyHolder = undefined;
      this.#noteLongKey();
    }
  }

  /** Once the key being read is too long for a path, an offset within its pair needs no further steps. */
  #noteLongKey(): void {
    const { position } = this.#scanner;
    const start = this.#keyHolder?.keyOffset ?? position;
    if (position - start <= MAX_PATH_LENGTH || start < this.#longPairEnd) return;
    this.#longPairEnd = this.pairEnd?.(start) ?? 0;
  }

  /** False if the offset is that of a chunk of the next item. */
  #startsBefore(offset: number): boolean {
    const { source, position, limits } = this.#scanner;
    const initial = source.at(position);
    if (initial !== Initial.IndefiniteBytes && initial !== Initial.IndefiniteText) return true;
    return undefinedOnError(() => scannerAt(source, position, limits).position <= offset) ?? false;
  }

  /** Reads no further than a path can be long, so that a huge key costs each error little. */
  #isTooLong(offset: number): boolean {
    const { source, limits } = this.#scanner;
    if (source.end - offset <= MAX_PATH_LENGTH) return false;
    try {
      itemEnd(source.range(offset, offset + MAX_PATH_LENGTH), offset, limits);
      return false;
    } catch (caught) {
      return asTagwireError(caught).code === 'truncated';
    }
  }

  /** The damage being located may be within the key. */
  #nameAt(offset: number): string | undefined {
    return undefinedOnError(() => this.nameOf(this.#scanner.source, offset, this.#scanner.limits));
  }
}

/** The error with the path that belongs to its offset. */
export function withPathFrom(error: TagwireError, paths: PathFinder): TagwireError {
  if (error.offset === undefined || error.path !== undefined) return error;
  if (error.code === 'trailing-bytes') return error;
  return amend(error, { path: paths.pathAt(error.offset) });
}
