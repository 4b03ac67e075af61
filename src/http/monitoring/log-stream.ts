import { setTimeout as sleep } from 'node:timers/promises';
import type { DestinationStream } from 'pino';

const MAX_WAITING_BYTES = 2 ** 20;
const FLUSH_MILLISECONDS = 1000;
const POLL_MILLISECONDS = 20;

/** Standard output, for logs. A line that cannot be written is dropped: a full disk or pipe must not stop the service. */
class LogStream implements DestinationStream {
  droppedLines = 0;
  #isWatching = false;

  write(line: string): void {
    // The callback hears of each error too.
    if (!this.#isWatching) process.stdout.on('error', () => undefined);
    this.#isWatching = true;
    if (process.stdout.writableLength > MAX_WAITING_BYTES) this.droppedLines++;
    else process.stdout.write(line, this.#onWritten);
  }

  /** Waits a moment for the reader, and says whether it has taken all lines. */
  async flush(): Promise<boolean> {
    const deadline = performance.now() + FLUSH_MILLISECONDS;
    while (process.stdout.writableLength > 0 && performance.now() < deadline) await sleep(POLL_MILLISECONDS);
    return process.stdout.writableLength === 0;
  }

  readonly #onWritten = (error?: Error | null): void => {
    if (error) this.droppedLines++;
  };
}

export const standardLog = new LogStream();
