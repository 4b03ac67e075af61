import type { ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import { TLSSocket } from 'node:tls';
import { Loss } from '../../formats/loss.js';
import type { Handler } from '../../operations/handler.js';
import { type Execute, SequenceStream } from '../../operations/stream/sequence-stream.js';
import { logProblem } from '../monitoring/logging.js';
import { aborted } from '../request/body.js';
import { problemFor, STATUSES } from '../response/problem.js';
import { lossHeader, responseHeaders, startResponse } from '../response/send.js';
import { streaming } from '../server/transport.js';
import type { RequestContext } from './context.js';

/** Serves `stream=true`. It throws only while a problem document can still be sent. */
export async function serveStreamed(context: RequestContext, handler: Handler): Promise<void> {
  const { reply, reservation } = context;
  const response = reply.raw;
  const { socket } = context.message;
  if (handler.conversion !== undefined) reply.header('tagwire-from', handler.conversion.from.name);
  const execute: Execute = (batchHandler, input, output) => context.execute(batchHandler, input, output);
  const maxItemBytes = context.service.settings.maxBodyBytes;
  const stream: SequenceStream = new SequenceStream(handler, maxItemBytes, execute, async (bytes) => {
    if (!response.headersSent) {
      const headers = responseHeaders(stream.conversion.from.name, stream.conversion.to.name);
      startResponse(
        reply,
        response.useChunkedEncodingByDefault ? [...headers, 'trailer', 'Tagwire-Loss'] : headers,
      );
    }
    await write(response, socket, bytes);
    context.sent += bytes.length;
    // What was read before this piece of the response is no longer held.
    reservation.release();
  });
  streaming.add(socket);
  try {
    await stream.run(context.chunks(Infinity));
    if (stream.losses !== Loss.None) response.addTrailers({ 'tagwire-loss': lossHeader(stream.losses) });
    response.end();
  } catch (caught) {
    if (!response.headersSent) throw caught;
    const { code } = problemFor(caught, reply);
    logProblem(reply, STATUSES[code], code);
    // Without chunks only a reset tells a cut response from a whole one. With TLS, its missing goodbye does.
    if (response.chunkedEncoding || socket.destroyed || socket instanceof TLSSocket) socket.destroy();
    else socket.resetAndDestroy();
  } finally {
    streaming.delete(socket);
    reservation.release();
  }
}

/** Settles when the socket no longer needs the bytes: that is the back-pressure. */
function write(response: ServerResponse, socket: Socket, bytes: Uint8Array): Promise<void> {
  return new Promise((resolve, reject) => {
    const onClose = (): void => {
      reject(aborted());
    };
    if (socket.destroyed) {
      onClose();
      return;
    }
    socket.once('close', onClose);
    response.write(bytes, (error) => {
      socket.off('close', onClose);
      if (error) onClose();
      else resolve();
    });
  });
}
