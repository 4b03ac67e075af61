import { type FastifyReply, type FastifyRequest, LogController } from 'fastify';

/** Logs one line for every `sample` successful requests. Refusals are logged where they are sent. */
export class SampledLog extends LogController {
  #untilNext = 1;

  constructor(readonly sample: number) {
    super({ disableRequestLogging: true });
  }

  override requestCompleted(
    error: Error | null | undefined,
    request: FastifyRequest,
    reply: FastifyReply,
  ): void {
    if (error) reply.log.error({ reqId: request.id, err: error }, 'answer failed');
    if (error || reply.statusCode >= 400 || --this.#untilNext > 0) return;
    this.#untilNext = this.sample;
    const { statusCode: status, elapsedTime: milliseconds } = reply;
    reply.log.info(
      { reqId: request.id, route: request.routeOptions.url, status, milliseconds, sample: this.sample },
      'answered',
    );
  }
}
