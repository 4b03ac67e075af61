import { closeSync, fstatSync, openSync, read, readFileSync, readSync, type Stats, statSync } from 'node:fs';
import { TagwireError } from '../core/errors.js';
import { abridged, excerpt } from '../core/text/escape.js';
import { Descriptor, isTerminal } from './terminal.js';

export const STANDARD_INPUT = '-';

const CHUNK_BYTES = 2 ** 16;
const MAX_PATH_LENGTH = 200;
/** It ends in an extension, and has none of the punctuation of JSON or diagnostic notation. */
const FILE_NAME = /^[^{}[\]"':]*\.[a-z][\w-]{0,9}$/i;
/** What the system says of a name that leads to no file. */
const NO_FILE_CODES = ['ENOENT', 'ENAMETOOLONG', 'ENOTDIR'];

export interface Input {
  readonly chunks: AsyncIterableIterator<Buffer>;
  /** It is 0 if it is not known. */
  readonly size: number;
  readonly isTerminal: boolean;
  close(): void;
}

/** What an argument names. If that is nothing, the argument may be data that was pasted. */
export function statInput(path: string, commandName: string): Stats {
  try {
    return statSync(path);
  } catch (caught) {
    if (!NO_FILE_CODES.includes((caught as NodeJS.ErrnoException).code ?? '')) throw caught;
    if (FILE_NAME.test(path) || path.endsWith('/'))
      throw new TagwireError('bad-request', `There is no file or folder ${abridged(path, MAX_PATH_LENGTH)}.`);
    const data = abridged(path) === path ? path.replaceAll("'", String.raw`'\''`) : '...';
    throw new TagwireError('bad-request', `There is no file ${excerpt(path)}.`, {
      hint: `An argument names a file. To give the data itself, pipe it to standard input: echo '${data}' | tagwire ${commandName}`,
    });
  }
}

/** Node's error for reading a folder does not name it. */
export function readWholeFile(path: string): Buffer {
  if (statSync(path).isDirectory()) throw new TagwireError('bad-request', `${path} is a folder, not a file.`);
  return readFileSync(path);
}

export function openInput(path: string): Input {
  if (path === STANDARD_INPUT) {
    const isTyped = isTerminal(Descriptor.Input);
    // A read that waits would keep the first process of a container from ending on a signal.
    const chunks = isTyped || process.pid === 1 ? process.stdin[Symbol.asyncIterator]() : readStandardInput();
    return { chunks, size: 0, isTerminal: isTyped, close: () => undefined };
  }
  const file = openSync(path, 'r');
  return {
    chunks: readChunks(file),
    size: fstatSync(file).size,
    isTerminal: false,
    close() {
      closeSync(file);
    },
  };
}

/** Setting up `process.stdin` takes longer than a small job, so it is left for a pipe that cannot be read directly. */
async function* readStandardInput(): AsyncGenerator<Buffer> {
  try {
    yield* readChunks(Descriptor.Input);
  } catch (caught) {
    if (!['EAGAIN', 'EOF'].includes((caught as NodeJS.ErrnoException).code ?? '')) throw caught;
    yield* process.stdin;
  }
}

async function* readChunks(descriptor: number): AsyncGenerator<Buffer> {
  for (;;) {
    const chunk = await readChunk(descriptor);
    if (chunk.length === 0) return;
    yield chunk;
  }
}

function readChunk(descriptor: number): Buffer | Promise<Buffer> {
  const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
  // A read in the background starts Node's threads, which is slow. It is needed only to hear a signal meanwhile.
  if (process.listenerCount('SIGTERM') === 0) return chunk.subarray(0, readSync(descriptor, chunk));
  return new Promise((resolve, reject) => {
    read(descriptor, chunk, 0, CHUNK_BYTES, null, (error, length) => {
      if (error) reject(error);
      else resolve(chunk.subarray(0, length));
    });
  });
}
