import type { Source } from '../../core/buffers/source.js';
import { positionAt } from '../../formats/text/position.js';
import type { Problem } from '../problem.js';

/** How much of a stream lies before the current batch, so that an error can give its place in the whole. */
export class StreamPosition {
  /** Undefined once offsets no longer count the sender's bytes. */
  offset: number | undefined = 0;
  #items = 0;
  #line = 1;
  #column = 1;

  /** `root` is the path of the array whose elements the items are. */
  constructor(readonly root: string) {}

  pass(batch: Source, items: number, isText: boolean): void {
    if (this.offset !== undefined) this.offset += batch.length;
    this.#items += items;
    if (!isText) return;
    const { line, column } = positionAt(batch, batch.end);
    this.#column = line === 1 ? this.#column + column - 1 : column;
    this.#line += line - 1;
  }

  /** `start` is where the sender's bytes begin in the batch. */
  locate(problem: Problem, start: number): Problem {
    const { offset, line, column, path, errors } = problem;
    return {
      ...problem,
      ...(errors && { errors: errors.map((error) => this.locate(error, start)) }),
      offset: offset === undefined || this.offset === undefined ? undefined : this.offset + offset - start,
      line: line === undefined ? undefined : this.#line + line - 1,
      column: column !== undefined && line === 1 ? this.#column + column - 1 : column,
      path: path?.replace(/^\/(\d+)/, (_, index: string) => `${this.root}/${this.#items + Number(index)}`),
    };
  }
}
