import type { IncomingMessage } from 'node:http';
import type { FastifyReply } from 'fastify';
import { Output } from '../../core/buffers/output.js';
import type { Limits } from '../../core/limits.js';
import type { Handler } from '../../operations/handler.js';
import type { OperationResult } from '../../operations/operation.js';
import type { Problem } from '../../operations/problem.js';
import type { Traffic } from '../monitoring/metrics.js';
import { decodedChunks } from '../request/body.js';
import { type ByteBudget, Reservation } from '../request/budget.js';
import { problemFor, sendProblem } from '../response/problem.js';
import { sendResponse } from '../response/send.js';
import { flushWrites } from '../response/write-batch.js';
import type { AppSettings } from '../settings.js';
import type { Executor } from '../threads/executor.js';

/** What all requests share. */
export interface Service {
  readonly settings: AppSettings;
  readonly limits: Limits;
  readonly executor: Executor;
  readonly budget: ByteBudget;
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
  chunks(maxBytes: number): AsyncGenerator<Buffer> {
    return decodedChunks(this.message, maxBytes, (length) => {
      this.received += length;
      this.reservation.grow(length);
    });
  }

  /** While the service has the turn, a silent connection is not idle. A listener keeps Node from closing it. */
  async execute(handler: Handler, input: Output, output: Output = this.output): Promise<OperationResult> {
    const response = this.reply.raw;
    response.on('timeout', stayOpen);
    flushWrites();
    try {
      return await this.service.executor.execute(handler, input, output);
    } finally {
      response.off('timeout', stayOpen);
    }
  }

  respond(result: OperationResult): void {
    if (result.problem !== undefined) {
      if (result.from !== undefined) this.reply.header('tagwire-from', result.from);
      this.#sendProblem(result.problem);
      return;
    }
    const { position } = this.output;
    sendResponse(
      this.reply.raw,
      this.output,
      result,
      this.reservation,
      this.service.settings.transferSeconds,
    );
    this.reply.hijack();
    this.sent = position;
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

  #sendProblem(problem: Problem): void {
    this.output.release();
    this.reservation.release();
    sendProblem(this.reply, problem);
  }
}
