import { setTimeout as sleep } from 'node:timers/promises';
import type { DestinationStream } from 'pino';

const MAX_WAITING_BYTES = 2 ** 20;
const FLUSH_MILLISECONDS = 1000;
const POLL_MILLISECONDS = 20;

/**
 * Standard output, for logs. A line that cannot be written is dropped: a full disk or pipe must not stop the service.
 * Each line is a write of its own, because a pipe that several workers share keeps only short writes in one piece.
 */
class LogStream implements DestinationStream {
  droppedLines = 0;
  readonly #waiting: string[] = [];
  #waitingBytes = 0;
  #isWatching = false;

  write(line: string): void {
    // The callback hears of each error too.
    if (!this.#isWatching) process.stdout.on('error', () => undefined);
    this.#isWatching = true;
    if (this.#waitingBytes > MAX_WAITING_BYTES) {
      this.droppedLines++;
      return;
    }
    this.#waiting.push(line);
    this.#waitingBytes += line.length;
    this.#writeWaiting();
  }

  /** Waits a moment for the reader, and says whether it has taken all lines. */
  async flush(): Promise<boolean> {
    const isDone = (): boolean => this.#waitingBytes + process.stdout.writableLength === 0;
    const deadline = performance.now() + FLUSH_MILLISECONDS;
    while (!isDone() && performance.now() < deadline) await sleep(POLL_MILLISECONDS);
    return isDone();
  }

  #writeWaiting(): void {
    // Node would join the lines that wait in its own buffer.
    while (this.#waiting.length > 0 && process.stdout.writableLength === 0) {
      const line = this.#waiting.shift()!;
      this.#waitingBytes -= line.length;
      process.stdout.write(line, this.#onWritten);
    }
  }

  readonly #onWritten = (error?: Error | null): void => {
    if (error) this.droppedLines++;
    this.#writeWaiting();
  };
}

export const standardLog = new LogStream();
