// A socket that is closed with unread input is reset, and its peer then loses the response that it has not read yet.
import type { IncomingMessage } from 'node:http';
import type { Socket } from 'node:net';
import { freeBodyChunk } from '../memory/allocator.js';

/** How long the rest of a refused request is read and dropped. */
const LINGER_MILLISECONDS = 10_000;

/** Closes our side, and the other when the client does or the time is up. */
export function closeLingering(socket: Socket): void {
  const timer = setTimeout(() => socket.destroy(), LINGER_MILLISECONDS).unref();
  socket.once('close', () => {
    clearTimeout(timer);
  });
  socket.end();
}

/** Reads and drops what is left of a body, so that a client that first sends all of it gets to see the response. */
export function drainBody(request: IncomingMessage): void {
  if (request.complete || request.destroyed) return;
  const timer = setTimeout(() => request.complete || request.destroy(), LINGER_MILLISECONDS).unref();
  // With a listener, it starts to flow also if a reader lets go of it later.
  request
    .on('data', (chunk: Buffer) => {
      freeBodyChunk(request, chunk, 1);
    })
    .resume()
    .once('close', () => {
      clearTimeout(timer);
    });
  // Node calls this after the last response on a connection.
  const { socket } = request;
  socket.destroySoon = (): void => {
    closeLingering(socket);
  };
}
