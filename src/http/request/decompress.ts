import { spawn } from 'node:child_process';
import { Readable, type Transform, type Writable } from 'node:stream';
import { createBrotliDecompress, createGunzip, createInflate, type Zlib } from 'node:zlib';
import { TagwireError } from '../../core/errors.js';

type Chunks = AsyncGenerator<Buffer>;

export interface Decoding {
  /** Whether the input may go on for any length of time. */
  readonly isStream: boolean;
  readonly hasLeft: () => boolean;
  /** Hears of memory that decoding takes, and throws if there is no room for it. */
  readonly reserve: (bytes: number) => void;
}

/** Each chunk is a trip to the thread pool, and the default of 16 KiB makes many. */
const OPTIONS = { chunkSize: 2 ** 17 };

/** By the name of the `Content-Encoding`. */
export const DECODERS = new Map<string, (encoded: Chunks, decoding: Decoding) => Chunks>([
  ['gzip', (encoded) => decodeWith(createGunzip(OPTIONS), encoded)],
  ['x-gzip', (encoded) => decodeWith(createGunzip(OPTIONS), encoded)],
  ['deflate', (encoded) => decodeWith(createInflate(OPTIONS), encoded)],
  ['br', decodeBrotli],
]);

/** The window that most encoders use. Node's threads would keep the memory of a larger one for good. */
const MAX_SHARED_WINDOW_BYTES = 2 ** 22;

/** It exits with 0 only if its input is exactly one stream. */
const BROTLI_PROGRAM = `
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => undefined);
  const decoder = require('node:zlib').createBrotliDecompress({ chunkSize: 2 ** 16 });
  let size = 0;
  process.stdin.on('data', (chunk) => (size += chunk.length)).pipe(decoder).pipe(process.stdout);
  process.on('exit', (status) => (process.exitCode = status || Number(decoder.bytesWritten < size)));`;

/** Lets bodies be decoded one at a time. */
class Turns {
  #last: Promise<void> = Promise.resolve();
  #waiting = 0;

  constructor(readonly maxWaiting: number) {}

  /** Gives the function that ends the turn. */
  async take(): Promise<() => void> {
    if (this.#waiting === this.maxWaiting)
      throw new TagwireError('overloaded', 'Too many compressed bodies are waiting. Try again shortly.');
    this.#waiting++;
    const end = await new Promise<() => void>((begin) => {
      this.#last = this.#last.then(() => new Promise(begin));
    });
    this.#waiting--;
    return end;
  }
}

const TURNS = { inWorker: new Turns(1024), inProcess: new Turns(32) };

function damaged(): TagwireError {
  return new TagwireError('malformed', 'The body is not what its Content-Encoding says, or is cut short.');
}

/** Writes the chunks to a decoder. If they fail, so does its output. */
function feed(encoded: Chunks, input: Writable, output: Readable): Readable {
  const source = Readable.from(encoded, { objectMode: false }).on('error', (error) => output.destroy(error));
  source.pipe(input.on('error', () => undefined));
  return source;
}

async function* decodeWith(decoder: Transform & Zlib, encoded: Chunks): Chunks {
  let encodedSize = 0;
  const source = feed(encoded, decoder, decoder).on('data', (chunk: Buffer) => (encodedSize += chunk.length));
  try {
    yield* decoder;
  } catch (caught) {
    throw caught instanceof TagwireError ? caught : damaged();
  } finally {
    source.destroy();
  }
  // A decoder ends without an error at the first byte that is not part of its stream.
  if (decoder.bytesWritten < encodedSize + source.readableLength)
    throw new TagwireError('malformed', 'More data follows the end of the compressed body.');
}

/** A few bytes can fill the window. So a stream reserves its own, and whole bodies take turns once they have arrived. */
async function* decodeBrotli(encoded: Chunks, { isStream, hasLeft, reserve }: Decoding): Chunks {
  const arrived: Buffer[] = [];
  let endTurn: (() => void) | undefined;
  try {
    for (let next = await encoded.next(); next.done !== true; next = await encoded.next()) {
      arrived.push(next.value);
      if (isStream) break;
      reserve(next.value.length);
    }
    // The most that the first byte can ask for (RFC 7932 section 9.1).
    const first = arrived[0]?.[0] ?? 0;
    const windowBytes = 2 ** (first & 1 ? 17 + ((first >> 1) & 7) : 16);
    const needsProcess = windowBytes > MAX_SHARED_WINDOW_BYTES;
    if (isStream) reserve(windowBytes);
    else endTurn = await (needsProcess ? TURNS.inProcess : TURNS.inWorker).take();
    if (hasLeft()) throw damaged();
    const all = joined(arrived, encoded);
    yield* needsProcess ? decodeInProcess(all) : decodeWith(createBrotliDecompress(OPTIONS), all);
  } finally {
    endTurn?.();
    void encoded.return(undefined);
  }
}

async function* joined(first: readonly Buffer[], rest: Chunks): Chunks {
  yield* first;
  yield* rest;
}

async function* decodeInProcess(encoded: Chunks): Chunks {
  const child = spawn(process.execPath, ['-e', BROTLI_PROGRAM], {
    stdio: ['pipe', 'pipe', 'ignore'],
    windowsHide: true,
    // What a preloaded module prints would become a part of the body.
    env: { ...process.env, NODE_EXTRA_CA_CERTS: undefined, NODE_OPTIONS: undefined },
  }).on('error', () => undefined);
  const failed = new TagwireError(
    'overloaded',
    'The process that decompresses has failed. Try again shortly.',
  );
  if (child.pid === undefined) throw failed;
  const exit = new Promise<number | null>((resolve) => child.on('exit', resolve));
  const source = feed(encoded, child.stdin, child.stdout);
  try {
    yield* child.stdout;
    const status = await exit;
    if (status !== 0) throw status === null ? failed : damaged();
  } finally {
    source.destroy();
    child.kill('SIGKILL');
    await exit;
  }
}
