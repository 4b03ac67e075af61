// A client may close its side of a connection once it has sent its request, and still wait for the response.
import type { Server, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import { Server as TlsServer } from 'node:tls';

const START_OF_ANY_RESPONSE = 'HTTP/1.1 ';
const PROBE_MILLISECONDS = 100;

/** The response that has the connection now. */
export function responseOn(socket: Socket): ServerResponse | undefined {
  return (socket as { _httpMessage?: ServerResponse | null })._httpMessage ?? undefined;
}

export function allowHalfClose(server: Server): void {
  Object.assign(server, { httpAllowHalfOpen: true });
  server.on(server instanceof TlsServer ? 'secureConnection' : 'connection', (socket: Socket) => {
    socket.allowHalfOpen = true;
    socket.once('end', () => {
      if (responseOn(socket) !== undefined) probe(socket);
    });
  });
}

/**
 * A client that has left looks the same, until a write to it fails. So that its work can be stopped, the bytes that every
 * response starts with go ahead one by one, and are left out when the response follows.
 */
function probe(socket: Socket): void {
  const write = socket.write.bind(socket) as (...args: unknown[]) => boolean;
  let sent = 0;
  const timer = setInterval(() => {
    if (socket.writable && responseOn(socket)?.headersSent === false && sent < START_OF_ANY_RESPONSE.length)
      write(START_OF_ANY_RESPONSE[sent++]);
    else clearInterval(timer);
  }, PROBE_MILLISECONDS).unref();
  socket.write = (data: string | Uint8Array, ...rest: unknown[]): boolean => {
    clearInterval(timer);
    socket.write = write;
    return write(sent === 0 ? data : data.slice(sent), ...rest);
  };
}
