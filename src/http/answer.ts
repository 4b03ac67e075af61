import type { ServerResponse } from 'node:http';
import type { Output } from '../core/output.js';
import { FORMAT_NAMES, type FormatName } from '../formats/format.js';
import { Loss, lossKinds } from '../formats/loss.js';
import type { Outcome } from '../operations/plan.js';
import { contentTypeOf } from './negotiation.js';

/** Up to this size an answer goes out as a Latin-1 string, which Node joins with the headers in one write. */
const MAX_JOINED_BYTES = 4096;

const CONTENT_TYPES = Object.fromEntries(FORMAT_NAMES.map((name) => [name, contentTypeOf(name)]));

export function answerHeaders(from: FormatName, to: FormatName): string[] {
  return ['content-type', CONTENT_TYPES[to]!, 'tagwire-from', from];
}

export function lossHeader(losses: number): string {
  return lossKinds(losses).join(',');
}

/** Sends the output, and returns its buffer to the pool once the socket is done with it. */
export function sendAnswer(
  response: ServerResponse,
  output: Output,
  { from, to, losses, tags }: Outcome,
): void {
  const headers = answerHeaders(from!, to);
  headers.push('content-length', String(output.position));
  if (losses !== Loss.None) headers.push('tagwire-loss', lossHeader(losses));
  if (tags !== undefined) headers.push('tagwire-tags', tags);
  response.writeHead(200, headers);

  if (output.position <= MAX_JOINED_BYTES) {
    response.end(output.bytes.toString('latin1', 0, output.position), 'latin1');
    output.release();
  } else if (hasLiveSocket(response)) {
    response.on('close', () => {
      output.release();
    });
    response.end(output.written());
  } else {
    response.end(output.copy());
    output.release();
  }
}

/** A response that waits behind another on its connection, or whose client has left, may never emit `close`. */
function hasLiveSocket({ socket }: ServerResponse): boolean {
  return socket !== null && !socket.destroyed;
}
