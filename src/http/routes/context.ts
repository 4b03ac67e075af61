import type { IncomingMessage } from 'node:http';
import type { FastifyReply } from 'fastify';
import { Output } from '../../core/buffers/output.js';
import type { Limits } from '../../core/limits.js';
import type { Handler } from '../../operations/handler.js';
import type { OperationResult } from '../../operations/operation.js';
import type { Problem } from '../../operations/problem.js';
import type { SchemaCatalog } from '../../operations/schemas/catalog.js';
import { type EventLoop, fitsEventLoop } from '../jobs/event-loop.js';
import type { Scheduler } from '../jobs/scheduler.js';
import { type ByteBudget, Reservation } from '../memory/budget.js';
import type { StreamRoom } from '../memory/stream-room.js';
import type { Traffic } from '../monitoring/metrics.js';
import { declaredLength, decodedChunks } from '../request/body.js';
import { problemFor, sendProblem } from '../response/problem.js';
import { MAX_JOINED_BYTES, onGone, sendResponse, sendThroughHooks, warningHeader } from '../response/send.js';
import { flushWrites } from '../response/write-batch.js';
import type { AppSettings } from '../settings.js';

/** What all requests share. */
export interface Service {
  readonly settings: AppSettings;
  readonly limits: Limits;
  readonly eventLoop: EventLoop;
  readonly scheduler: Scheduler;
  readonly budget: ByteBudget;
  readonly streams: StreamRoom;
  /** A reload replaces it. */
  schemas: SchemaCatalog;
  /** Whether responses must pass Fastify's `onSend` hooks. Else they are written directly, which is faster. */
  hasSendHooks: boolean;
}

const stayOpen = (): void => undefined;

/** What one request holds until its response has gone out: the output's buffer, and a share of the budget. */
export class RequestContext implements Traffic {
  received = 0;
  sent = 0;
  readonly reservation: Reservation;
  readonly output: Output;

  constructor(
    readonly reply: FastifyReply,
    readonly service: Service,
  ) {
    this.reservation = new Reservation(service.budget);
    this.output = new Output(service.limits);
  }

  get message(): IncomingMessage {
    return this.reply.request.raw;
  }

  /** The chunks of the body after decompression, each counted against the budget. */
  async *chunks(maxBytes: number): AsyncGenerator<Buffer> {
    const { message, reservation } = this;
    declaredLength(message, maxBytes, reservation);
    for await (const chunk of decodedChunks(message, maxBytes, reservation.grow.bind(reservation))) {
      this.received += chunk.length;
      reservation.grow(chunk.length);
      yield chunk;
    }
  }

  /** Runs the handler on the event loop if that takes little, and else in a job process. */
  async execute(handler: Handler, input: Output, output: Output = this.output): Promise<OperationResult> {
    flushWrites();
    if (!fitsEventLoop(handler, input.position)) return this.#executeAsJob(handler, input, output, false);
    const result = await this.service.eventLoop.runInTurn(handler, input.source(), output);
    return result ?? this.#executeAsJob(handler, input, output, true);
  }

  /** While the service has the turn, a silent connection is not idle. A listener keeps Node from closing it. */
  async whileBusy<Result>(work: Promise<Result>): Promise<Result> {
    const response = this.reply.raw.on('timeout', stayOpen);
    try {
      return await work;
    } finally {
      response.off('timeout', stayOpen);
    }
  }

  respond(result: OperationResult): void {
    if (result.problem !== undefined) {
      if (result.from !== undefined) this.reply.header('tagwire-from', result.from);
      if (result.warnings.length > 0) this.reply.header('tagwire-warning', warningHeader(result.warnings));
      this.#sendProblem(result.problem);
      return;
    }
    const { reply, output, reservation, service } = this;
    const { position } = output;
    reservation.releaseBody();
    // The result of a job is counted already, and so is never refused for lack of room.
    if (position > MAX_JOINED_BYTES && !reservation.hasResult) reservation.grow(position);
    const send = service.hasSendHooks ? sendThroughHooks : sendResponse;
    send(reply, output, result, reservation, service.settings.transferSeconds);
    this.sent = position;
  }

  onGathering(): void {
    this.service.eventLoop.yieldToConnections(this.message);
  }

  fail(error: unknown): void {
    this.#sendProblem(problemFor(error, this.reply));
  }

  /** Responds with the error if the work fails. */
  watch(work: Promise<void>): void {
    work.catch((error: unknown) => {
      this.fail(error);
    });
  }

  async #executeAsJob(
    handler: Handler,
    input: Output,
    output: Output,
    wasInterrupted: boolean,
  ): Promise<OperationResult> {
    const { reservation } = this;
    const isAdmitted = handler.request.stream !== undefined;
    if (isAdmitted) reservation.holdResult(0);
    else reservation.expect(0);
    const client = new AbortController();
    const stopWatching = onGone(this.reply.raw, () => {
      client.abort();
    });
    try {
      const work = { handler, input, output, reservation, signal: client.signal, wasInterrupted, isAdmitted };
      return await this.whileBusy(this.service.scheduler.run(work));
    } finally {
      stopWatching();
    }
  }

  #sendProblem(problem: Problem): void {
    this.output.release();
    this.reservation.release();
    sendProblem(this.reply, problem);
  }
}
