import type { IncomingMessage } from 'node:http';
import { createInputBuffer, type Output } from '../../core/buffers/output.js';
import { TagwireError } from '../../core/errors.js';
import { excerpt } from '../../core/text/escape.js';
import { inputTooLarge } from '../../operations/gather.js';
import { freeBodyChunk } from '../memory/allocator.js';
import type { Reservation } from '../memory/budget.js';
import { DECODERS, type Decoding } from './decompress.js';

/** Room is reserved for at most this many times what has arrived, whatever length was declared. */
const MAX_ADVANCE = 8;

/** A body of up to this size is likely to come in one chunk, and is then never held. */
const SMALL_BODY_BYTES = 2 ** 16;

export interface BodyOwner {
  readonly reservation: Reservation;
  /** Hears of each chunk of a body that has several. */
  onGathering(): void;
  fail(error: unknown): void;
}

export function isEncoded({ headers }: IncomingMessage): boolean {
  const encoding = headers['content-encoding'];
  return encoding !== undefined && encoding !== '' && encoding.toLowerCase() !== 'identity';
}

export function aborted(): TagwireError {
  return new TagwireError('truncated', 'The connection closed before the exchange was complete.');
}

/** Infinity if there is none. It throws for a body that cannot be taken, before any of it is read. */
export function declaredLength(
  { headers }: IncomingMessage,
  maxBytes: number,
  reservation: Reservation,
): number {
  const declared = Number(headers['content-length'] ?? Infinity);
  if (declared > maxBytes && declared !== Infinity) throw inputTooLarge(maxBytes);
  if (declared > SMALL_BODY_BYTES && declared !== Infinity) reservation.expect(declared);
  return declared;
}

/**
 * Reads a body that is not compressed. It uses events, so that a small request makes no promise.
 * `receive` gets the one chunk that is the whole body, or a pooled buffer that it must release.
 */
export function readBody(
  request: IncomingMessage,
  maxBytes: number,
  owner: BodyOwner,
  receive: (body: Buffer | Output) => void,
): void {
  const declared = declaredLength(request, maxBytes, owner.reservation);
  let gathered: Output | undefined;
  let isSettled = false;

  const fail = (error: unknown): void => {
    isSettled = true;
    request.off('data', onData);
    gathered?.release();
    owner.fail(error);
  };
  const onEnd = (): void => {
    if (isSettled) return;
    isSettled = true;
    receive(gathered ?? createInputBuffer());
  };
  const onData = (chunk: Buffer): void => {
    if (isSettled) return;
    if (chunk.length === declared) {
      isSettled = true;
      receive(chunk);
      return;
    }
    if (gathered === undefined) {
      gathered = createInputBuffer();
      request.on('close', () => {
        if (!isSettled) fail(aborted());
      });
    }
    const size = gathered.position + chunk.length;
    try {
      if (size > maxBytes) throw inputTooLarge(maxBytes);
      owner.reservation.grow(chunk.length);
      if (size > gathered.capacity && declared !== Infinity) {
        gathered.reserve(Math.min(declared, MAX_ADVANCE * size) - gathered.position);
      }
      gathered.append(chunk);
      freeBodyChunk(request, chunk, 1);
      owner.onGathering();
    } catch (caught) {
      fail(caught);
    }
  };
  request.on('data', onData).on('end', onEnd);
}

/** The body's chunks after `Content-Encoding`, of at most `maxBytes` before and after it. A stream has no such limit. */
export async function* decodedChunks(
  request: IncomingMessage,
  maxBytes: number,
  reserve: Decoding['reserve'],
): AsyncGenerator<Buffer> {
  const chunks = atMost(maxBytes, rawChunks(request));
  if (!isEncoded(request)) {
    yield* chunks;
    return;
  }
  const encoding = request.headers['content-encoding']!;
  const decode = DECODERS.get(encoding.toLowerCase());
  if (decode === undefined) {
    const message = `The Content-Encoding ${excerpt(encoding)} is not gzip, deflate or br.`;
    throw new TagwireError('unsupported-media-type', message);
  }
  const hasLeft = (): boolean => request.socket.destroyed;
  yield* atMost(maxBytes, decode(chunks, { isStream: maxBytes === Infinity, hasLeft, reserve }));
}

/** For a reader that is done with each chunk when it asks for the next. */
export async function* freeing(
  request: IncomingMessage,
  chunks: AsyncIterable<Buffer>,
): AsyncGenerator<Buffer> {
  for await (const chunk of chunks) {
    yield chunk;
    freeBodyChunk(request, chunk, 1);
  }
}

async function* atMost(maxBytes: number, chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let size = 0;
  for await (const chunk of chunks) {
    if ((size += chunk.length) > maxBytes) throw inputTooLarge(maxBytes);
    yield chunk;
  }
}

async function* rawChunks(request: IncomingMessage): AsyncGenerator<Buffer> {
  try {
    // Stopping early must leave the connection open, for the error to be sent.
    yield* request.iterator({ destroyOnReturn: false });
  } catch {
    throw aborted();
  }
}
