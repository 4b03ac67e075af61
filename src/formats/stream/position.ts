import type { Source } from '../../core/buffers/source.js';
import type { ErrorDetails } from '../../core/errors.js';
import { positionAt } from '../text/position.js';

/** How much of a stream lies before the current batch, so that an error can give its place in the whole. */
export class StreamPosition {
  /** Undefined once offsets no longer count the sender's bytes. */
  offset: number | undefined = 0;
  #items = 0;
  #line = 1;
  #column = 1;

  /** `root` is the path of the array whose elements the items are. The sender's bytes begin at `start` of each batch. */
  constructor(
    readonly root: string,
    readonly start: number,
  ) {}

  pass(batch: Source, items: number, isText: boolean): void {
    if (this.offset !== undefined) this.offset += batch.end - this.start;
    this.#items += items;
    if (!isText) return;
    const { line, column } = positionAt(batch.range(this.start), batch.end);
    this.#column = line === 1 ? this.#column + column - 1 : column;
    this.#line += line - 1;
  }

  /** The place in the whole input of an error in the current batch. */
  placeOf({ offset, line, column, path }: ErrorDetails): ErrorDetails {
    return {
      offset:
        offset === undefined || this.offset === undefined ? undefined : this.offset + offset - this.start,
      line: line === undefined ? undefined : this.#line + line - 1,
      column: column !== undefined && line === 1 ? this.#column + column - 1 : column,
      path: path?.replace(/^\/(\d+)/, (_, index: string) => `${this.root}/${this.#items + Number(index)}`),
    };
  }
}
