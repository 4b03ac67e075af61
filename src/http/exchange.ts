import type { FastifyReply } from 'fastify';
import { TagwireError } from '../core/errors.js';
import { Output } from '../core/output.js';
import { Source } from '../core/source.js';
import { gather } from '../operations/gather.js';
import { type Outcome, Plan } from '../operations/plan.js';
import { INPUT_LIMITS } from '../operations/settings.js';
import { sendAnswer } from './answer.js';
import { type BodyReceiver, decodedChunks, isEncoded, readBody } from './body.js';
import { readForm } from './multipart.js';
import type { RequestPlan } from './plan-cache.js';
import { refusalFor, sendProblem } from './problem.js';
import { streamAnswer } from './stream-answer.js';
import type { Executor } from './threads/executor.js';

/** One request to an operation, from its body to its answer. It owns the pooled buffers on the way. */
export class Exchange implements BodyReceiver {
  #plan: Plan;
  readonly #output: Output;

  constructor(
    readonly reply: FastifyReply,
    readonly asked: RequestPlan,
    readonly executor: Executor,
  ) {
    this.#plan = asked.plan;
    this.#output = new Output(asked.plan.order.limits);
  }

  start(maxBytes: number): void {
    const request = this.reply.request.raw;
    if (this.#plan.order.options.stream === true) this.#watch(this.#stream(maxBytes));
    else if (this.asked.isMultipart || isEncoded(request)) this.#watch(this.#decode(maxBytes));
    else readBody(request, maxBytes, this);
  }

  receive(body: Buffer | Output): void {
    if (body instanceof Output) {
      this.#watch(this.#execute(body));
      return;
    }
    try {
      this.#answer(this.#plan.run(Source.brief(body), this.#output));
    } catch (caught) {
      this.fail(caught);
    }
  }

  fail(error: unknown): void {
    this.#output.release();
    sendProblem(this.reply, refusalFor(error, this.reply));
  }

  #watch(work: Promise<void>): void {
    work.catch((error: unknown) => {
      this.fail(error);
    });
  }

  async #stream(maxItemBytes: number): Promise<void> {
    if (this.asked.isMultipart)
      throw new TagwireError('bad-request', 'A stream cannot be sent as multipart.');
    await streamAnswer(this.reply, this.#plan, maxItemBytes, this.executor.execute);
  }

  async #decode(maxBytes: number): Promise<void> {
    const chunks = decodedChunks(this.reply.request.raw, maxBytes);
    const body = new Output(INPUT_LIMITS);
    try {
      if (this.asked.isMultipart) {
        await this.#readForm(chunks, body);
      } else {
        await gather(chunks, body, maxBytes);
      }
      await this.#execute(body);
    } finally {
      body.release();
    }
  }

  async #readForm(chunks: AsyncIterable<Buffer>, body: Output): Promise<void> {
    const { order } = this.#plan;
    const form = await readForm(chunks, this.asked.contentType!, this.asked.parts, body);
    if (form.schema && order.schema)
      throw new TagwireError('bad-request', 'The schema is given twice: by name, and as a part.');
    this.#plan = new Plan({
      ...order,
      from: order.options.from ?? form.declaredFormat(),
      schema: form.schema ?? order.schema,
    });
  }

  async #execute(body: Output): Promise<void> {
    try {
      this.#answer(await this.executor.execute(this.#plan, body, this.#output));
    } finally {
      body.release();
    }
  }

  #answer(outcome: Outcome): void {
    if (outcome.refusal === undefined) {
      sendAnswer(this.reply.hijack().raw, this.#output, outcome);
      return;
    }
    this.#output.release();
    if (outcome.from !== undefined) this.reply.header('tagwire-from', outcome.from);
    sendProblem(this.reply, outcome.refusal);
  }
}
