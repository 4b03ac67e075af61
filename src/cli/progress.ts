const QUIET_MILLISECONDS = 1000;
const REDRAW_MILLISECONDS = 200;
const CLEAR_LINE = '\r\x1b[K';
const MEGABYTE = 1e6;

/** A line on standard error that says how much of the input has been read. A short job shows none. */
export class Progress {
  #isShown = false;

  /** `total` is 0 if the size is not known. */
  constructor(readonly total: number) {}

  async *watch(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    let due = performance.now() + QUIET_MILLISECONDS;
    let read = 0;
    for await (const chunk of chunks) {
      read += chunk.length;
      if (performance.now() >= due) {
        due = performance.now() + REDRAW_MILLISECONDS;
        const share = this.total > 0 ? ` (${Math.floor((100 * read) / this.total)}%)` : '';
        process.stderr.write(`${CLEAR_LINE}tagwire: ${(read / MEGABYTE).toFixed(1)} MB read${share}`);
        this.#isShown = true;
      }
      yield chunk;
    }
  }

  clear(): void {
    if (this.#isShown) process.stderr.write(CLEAR_LINE);
  }
}
