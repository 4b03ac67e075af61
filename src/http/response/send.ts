import type { OutgoingHttpHeader, ServerResponse } from 'node:http';
import type { FastifyReply } from 'fastify';
import type { Output } from '../../core/buffers/output.js';
import { Loss, lossKinds } from '../../formats/loss.js';
import { FORMAT_NAMES, type FormatName } from '../../formats/table.js';
import { type Warning, warningKinds } from '../../formats/warnings.js';
import type { OperationResult } from '../../operations/operation.js';
import type { Reservation } from '../memory/budget.js';
import { contentTypeOf } from '../request/negotiation.js';
import { endSoon } from './write-batch.js';
import { latin1Text } from '#platform/bytes';

/** Up to this size a response is copied into a string, and its buffer is free at once. */
export const MAX_JOINED_BYTES = 4096;

const MAX_COPIED_BYTES = 2 ** 20;

const CONTENT_TYPES = Object.fromEntries(FORMAT_NAMES.map((name) => [name, contentTypeOf(name)]));

export function responseHeaders(from: FormatName, to: FormatName, mediaType?: string): string[] {
  return ['content-type', mediaType ?? CONTENT_TYPES[to]!, 'tagwire-from', from];
}

export function lossHeader(losses: number): string {
  return lossKinds(losses).join(',');
}

export function warningHeader(warnings: readonly Warning[]): string {
  return warningKinds(warnings).join(',');
}

/** Writes the status and the headers, with those that hooks have set, and takes the response out of Fastify's hands. */
export function startResponse(reply: FastifyReply, headers: OutgoingHttpHeader[]): void {
  const given = reply.getHeaders();
  for (const name in given) if (!headers.includes(name)) headers.push(name, given[name]!);
  reply.hijack();
  reply.raw.writeHead(200, headers);
}

/** Calls back once the response is closed or its client has left. It returns the function that stops the watch. */
export function onGone(response: ServerResponse, callback: () => void): () => void {
  // A response that waits behind another on its connection never emits `close` if the client leaves.
  const { socket } = response.req;
  let isWatching = true;
  const stop = (): void => {
    if (isWatching) socket.off('close', end).setMaxListeners(socket.getMaxListeners() - 1);
    isWatching = false;
    response.off('close', end);
  };
  const end = (): void => {
    stop();
    callback();
  };
  socket.setMaxListeners(socket.getMaxListeners() + 1).on('close', end);
  response.on('close', end);
  if (socket.destroyed) end();
  return stop;
}

function headersOf({ from, to, mediaType, losses, warnings, tags }: OperationResult): string[] {
  const headers = responseHeaders(from!, to, mediaType);
  if (losses !== Loss.None) headers.push('tagwire-loss', lossHeader(losses));
  if (warnings.length > 0) headers.push('tagwire-warning', warningHeader(warnings));
  if (tags !== undefined) headers.push('tagwire-tags', tags);
  return headers;
}

function releaseWhenSent(
  response: ServerResponse,
  output: Output,
  reservation: Reservation,
  maxSeconds: number,
): void {
  const timer = setTimeout(() => response.req.socket.destroy(), 1000 * maxSeconds).unref();
  onGone(response, () => {
    clearTimeout(timer);
    output.release();
    reservation.release();
  });
}

/** Sends the output. Its buffer and its share of the budget are given back once the socket is done with it. */
export function sendResponse(
  reply: FastifyReply,
  output: Output,
  result: OperationResult,
  reservation: Reservation,
  maxSeconds: number,
): void {
  const response = reply.raw;
  const headers = headersOf(result);
  headers.push('content-length', String(output.position));
  startResponse(reply, headers);
  if (output.position <= MAX_JOINED_BYTES) {
    endSoon(response, latin1Text(output.bytes, 0, output.position));
    output.release();
    reservation.release();
    return;
  }
  releaseWhenSent(response, output, reservation, maxSeconds);
  if (!response.req.socket.destroyed) response.end(output.written());
}

/** The same by way of Fastify. A hook may keep what it is given, so that memory never returns to the pool. */
export function sendThroughHooks(
  reply: FastifyReply,
  output: Output,
  result: OperationResult,
  reservation: Reservation,
  maxSeconds: number,
): void {
  const headers = headersOf(result);
  for (let index = 0; index < headers.length; index += 2) reply.header(headers[index]!, headers[index + 1]);
  const body = output.position <= MAX_COPIED_BYTES ? Buffer.from(output.written()) : output.detach();
  output.release();
  releaseWhenSent(reply.raw, output, reservation, maxSeconds);
  reply.send(body);
}
