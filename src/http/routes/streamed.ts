import type { FastifyReply } from 'fastify';
import type { ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import { TLSSocket } from 'node:tls';
import { Loss } from '../../formats/loss.js';
import type { Plan } from '../../operations/handler.js';
import { type Execute, SequenceStream } from '../../operations/stream/sequence-stream.js';
import { answerHeaders, lossHeader } from '../response/send.js';
import { aborted } from '../request/body.js';
import { logRefusal } from '../monitoring/logging.js';
import { refusalFor, STATUSES } from '../response/problem.js';

/** Answers `stream=true`. It throws only while a problem document can still be sent. */
export async function streamAnswer(
  reply: FastifyReply,
  plan: Plan,
  chunks: AsyncGenerator<Buffer>,
  maxItemBytes: number,
  execute: Execute,
  onWritten: (length: number) => void,
): Promise<void> {
  const {
    raw: response,
    request: { raw: request },
  } = reply;
  const stream: SequenceStream = new SequenceStream(plan, maxItemBytes, execute, (bytes) => {
    if (!response.headersSent) {
      const headers = answerHeaders(stream.conversion.from.name, stream.conversion.to.name);
      reply.hijack();
      response.writeHead(
        200,
        response.useChunkedEncodingByDefault ? [...headers, 'trailer', 'Tagwire-Loss'] : headers,
      );
    }
    return write(response, request.socket, bytes).then(() => {
      onWritten(bytes.length);
    });
  });
  try {
    await stream.run(chunks);
    if (stream.losses !== Loss.None) response.addTrailers({ 'tagwire-loss': lossHeader(stream.losses) });
    response.end();
  } catch (caught) {
    if (!response.headersSent) {
      reply.header('tagwire-from', stream.conversion.from.name);
      throw caught;
    }
    const { code } = refusalFor(caught, reply);
    logRefusal(reply, STATUSES[code], code);
    // Without chunks only a reset tells a cut answer from a whole one. With TLS, its missing goodbye does.
    const { socket } = request;
    if (response.chunkedEncoding || socket.destroyed || socket instanceof TLSSocket) socket.destroy();
    else socket.resetAndDestroy();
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
