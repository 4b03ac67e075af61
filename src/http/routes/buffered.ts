import { createInputBuffer, Output } from '../../core/buffers/output.js';
import { Source } from '../../core/buffers/source.js';
import { gather } from '../../operations/gather.js';
import type { Handler } from '../../operations/handler.js';
import type { OperationResult } from '../../operations/operation.js';
import { fitsEventLoop, isQuick } from '../jobs/event-loop.js';
import { freeing, isEncoded, readBody } from '../request/body.js';
import { flushWrites } from '../response/write-batch.js';
import type { RequestContext } from './context.js';

/** Serves a request whose whole body is the input. */
export function serveBuffered(context: RequestContext, handler: Handler): void {
  if (isEncoded(context.message)) context.watch(serveCompressed(context, handler));
  else
    readBody(context.message, context.service.settings.maxBodyBytes, context, (body) => {
      if (body instanceof Output) serveGathered(context, handler, body);
      else serveChunk(context, handler, body);
    });
}

/** The usual case: a body that came in one chunk is converted where it is, with no promise and no copy. */
function serveChunk(context: RequestContext, handler: Handler, chunk: Buffer): void {
  context.received = chunk.length;
  try {
    const { eventLoop } = context.service;
    let result: OperationResult | undefined;
    if (isQuick(handler, chunk.length)) {
      result = eventLoop.runQuick(handler, Source.of(chunk), context.output);
    } else if (eventLoop.hasTime && fitsEventLoop(handler, chunk.length)) {
      flushWrites();
      result = eventLoop.run(handler, Source.of(chunk), context.output);
    }
    if (result !== undefined) {
      context.respond(result);
      return;
    }
    context.reservation.grow(chunk.length);
    const body = createInputBuffer();
    body.append(chunk);
    serveGathered(context, handler, body);
  } catch (caught) {
    context.fail(caught);
  }
}

function serveGathered(context: RequestContext, handler: Handler, body: Output): void {
  context.received = body.position;
  context.watch(executeAndRelease(context, handler, body));
}

async function executeAndRelease(context: RequestContext, handler: Handler, body: Output): Promise<void> {
  try {
    context.respond(await context.execute(handler, body));
  } finally {
    body.release();
  }
}

async function serveCompressed(context: RequestContext, handler: Handler): Promise<void> {
  const { maxBodyBytes } = context.service.settings;
  const body = createInputBuffer();
  try {
    await gather(freeing(context.message, context.chunks(maxBodyBytes)), body, maxBodyBytes);
    context.respond(await context.execute(handler, body));
  } finally {
    body.release();
  }
}
