import type { ServerResponse } from 'node:http';
import type { Output } from '../../core/buffers/output.js';
import { Loss, lossKinds } from '../../formats/loss.js';
import { FORMAT_NAMES, type FormatName } from '../../formats/table.js';
import type { OperationResult } from '../../operations/operation.js';
import type { Reservation } from '../request/budget.js';
import { contentTypeOf } from '../request/negotiation.js';
import { endSoon } from './write-batch.js';

/** Up to this size a response is copied into a string, and its buffer is free at once. */
const MAX_JOINED_BYTES = 4096;

const CONTENT_TYPES = Object.fromEntries(FORMAT_NAMES.map((name) => [name, contentTypeOf(name)]));

export function responseHeaders(from: FormatName, to: FormatName, mediaType?: string): string[] {
  return ['content-type', mediaType ?? CONTENT_TYPES[to]!, 'tagwire-from', from];
}

export function lossHeader(losses: number): string {
  return lossKinds(losses).join(',');
}

/** Sends the output. Its buffer and its share of the budget are given back once the socket is done with it. */
export function sendResponse(
  response: ServerResponse,
  output: Output,
  { from, to, mediaType, losses, tags }: OperationResult,
  reservation: Reservation,
  maxSeconds: number,
): void {
  reservation.release();
  if (output.position > MAX_JOINED_BYTES) reservation.grow(output.position);
  const headers = responseHeaders(from!, to, mediaType);
  headers.push('content-length', String(output.position));
  if (losses !== Loss.None) headers.push('tagwire-loss', lossHeader(losses));
  if (tags !== undefined) headers.push('tagwire-tags', tags);
  response.writeHead(200, headers);

  if (output.position <= MAX_JOINED_BYTES) {
    endSoon(response, output.bytes.toString('latin1', 0, output.position));
    output.release();
    return;
  }
  // A response that waits behind another on its connection never emits `close` if the client leaves.
  const { socket } = response.req;
  const timer = setTimeout(() => socket.destroy(), 1000 * maxSeconds).unref();
  const release = (): void => {
    clearTimeout(timer);
    socket.off('close', release).setMaxListeners(socket.getMaxListeners() - 1);
    response.off('close', release);
    output.release();
    reservation.release();
  };
  socket.setMaxListeners(socket.getMaxListeners() + 1).on('close', release);
  response.on('close', release);
  if (socket.destroyed) release();
  else response.end(output.written());
}
