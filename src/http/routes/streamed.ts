import type { ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import { TLSSocket } from 'node:tls';
import { Loss } from '../../formats/loss.js';
import type { Handler } from '../../operations/handler.js';
import { type Execute, type Send, SequenceStream } from '../../operations/stream/sequence-stream.js';
import type { StreamShare } from '../memory/stream-room.js';
import { logProblem } from '../monitoring/logging.js';
import { aborted, decodedChunks, freeing } from '../request/body.js';
import { problemFor, STATUSES } from '../response/problem.js';
import { lossHeader, onGone, responseHeaders, startResponse, warningHeader } from '../response/send.js';
import { closeLingering, drainBody } from '../server/lingering.js';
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
  const send: Send = async (bytes) => {
    if (!response.headersSent) {
      const { from, to, part } = stream.conversion;
      const headers = responseHeaders(from.name, to.name);
      const trailers = part?.ignoresTrailing ? 'Tagwire-Loss, Tagwire-Warning' : 'Tagwire-Loss';
      startResponse(
        reply,
        response.useChunkedEncodingByDefault ? [...headers, 'trailer', trailers] : headers,
      );
    }
    if (!reservation.hasResult) share.holdOutput(bytes.length);
    await write(response, socket, bytes);
    context.sent += bytes.length;
  };
  // Until the response has begun, a problem document says more than some items and a cut.
  const stream: SequenceStream = new SequenceStream(
    handler,
    maxItemBytes,
    execute,
    send,
    () => !response.headersSent,
  );
  const share = context.service.streams.admit();
  streaming.add(socket);
  try {
    await stream.run(countedChunks(context, stream, share));
    response.addTrailers({
      ...(stream.losses !== Loss.None && { 'tagwire-loss': lossHeader(stream.losses) }),
      ...(stream.warnings.length > 0 && { 'tagwire-warning': warningHeader(stream.warnings) }),
    });
    response.end();
  } catch (caught) {
    if (!response.headersSent) {
      if (stream.warnings.length > 0) reply.header('tagwire-warning', warningHeader(stream.warnings));
      throw caught;
    }
    const { code } = problemFor(caught, reply);
    logProblem(reply, STATUSES[code], code);
    cutOff(context, socket);
  } finally {
    streaming.delete(socket);
    share.release();
    reservation.release();
  }
}

async function* countedChunks(
  context: RequestContext,
  stream: SequenceStream,
  share: StreamShare,
): AsyncGenerator<Buffer> {
  const { message, reservation } = context;
  for await (const chunk of freeing(
    message,
    decodedChunks(message, Infinity, share.reserveDecoder.bind(share)),
  )) {
    context.received += chunk.length;
    while (!share.tryToTake(chunk.length)) await context.whileBusy(nextRelease(context));
    yield chunk;
    reservation.holdResult(0);
    share.keep(stream.pendingBytes);
  }
}

/** It fails if the client leaves first. */
function nextRelease({ reply, service }: RequestContext): Promise<void> {
  return new Promise((resolve, reject) => {
    const stopWatching = onGone(reply.raw, () => {
      reject(aborted());
    });
    void service.budget.whenReleased().then(stopWatching).then(resolve);
  });
}

/** Ends a response so that the client can tell that it is not whole. */
function cutOff({ message, reply }: RequestContext, socket: Socket): void {
  if (reply.raw.chunkedEncoding && !socket.destroyed) {
    // The last chunk is missing. A reset would also discard the items that are still on their way.
    drainBody(message);
    closeLingering(socket);
  }
  // Without chunks only a reset tells. With TLS, its missing goodbye does.
  else if (socket.destroyed || socket instanceof TLSSocket) socket.destroy();
  else socket.resetAndDestroy();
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
