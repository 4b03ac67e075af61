import type { FastifyReply } from 'fastify';
import { TagwireError } from '../../core/errors.js';
import { Output } from '../../core/buffers/output.js';
import { Source } from '../../core/buffers/source.js';
import { gather } from '../../operations/gather.js';
import { type Outcome, Plan } from '../../operations/handler.js';
import type { Refusal } from '../../operations/problem.js';
import { INPUT_LIMITS } from '../../operations/options/settings.js';
import { sendAnswer } from '../response/send.js';
import { type BodyReceiver, decodedChunks, isEncoded, readBody } from '../request/body.js';
import { type ByteBudget, Lease } from '../request/budget.js';
import type { Traffic } from '../monitoring/metrics.js';
import { readForm } from '../request/form.js';
import { flushOutbox } from '../response/write-batch.js';
import type { RequestPlan } from '../request/handler-cache.js';
import { refusalFor, sendProblem } from '../response/problem.js';
import type { AppSettings } from '../settings.js';
import { streamAnswer } from './streamed.js';
import { type Executor, runInline } from '../threads/executor.js';
import { streaming } from '../server/transport.js';

/** On the fast path, so few bytes take no longer than a write. */
const MAX_BRIEF_BYTES = 4096;

const stayOpen = (): void => undefined;

/** What all exchanges share. */
export interface Resources {
  readonly settings: AppSettings;
  readonly executor: Executor;
  readonly budget: ByteBudget;
}

/** One request to an operation, from its body to its answer. It owns the pooled buffers on the way. */
export class Exchange implements BodyReceiver, Traffic {
  received = 0;
  sent = 0;
  readonly lease: Lease;
  readonly #output: Output;

  constructor(
    readonly reply: FastifyReply,
    readonly asked: RequestPlan,
    readonly resources: Resources,
  ) {
    this.lease = new Lease(resources.budget);
    this.#output = new Output(asked.order.limits);
  }

  start(): void {
    const maxBytes = this.resources.settings.maxBodyBytes;
    const request = this.reply.request.raw;
    const { order, plan } = this.asked;
    if (order.options.stream === true) this.#watch(this.#stream(maxBytes));
    else if (plan === undefined || isEncoded(request)) this.#watch(this.#decode(maxBytes));
    else readBody(request, maxBytes, this);
  }

  receive(body: Buffer | Output): void {
    const plan = this.asked.plan!;
    this.received = body instanceof Output ? body.position : body.length;
    if (body instanceof Output) {
      this.#watch(this.#execute(plan, body));
      return;
    }
    try {
      if (plan.pace !== 'fast' || body.length > MAX_BRIEF_BYTES) flushOutbox();
      const outcome = runInline(plan, Source.brief(body), this.#output);
      if (outcome !== undefined) {
        this.#answer(outcome);
        return;
      }
      this.lease.grow(body.length);
      const copy = new Output(INPUT_LIMITS);
      copy.append(body);
      this.#watch(this.#execute(plan, copy));
    } catch (caught) {
      this.fail(caught);
    }
  }

  fail(error: unknown): void {
    this.#refuse(refusalFor(error, this.reply));
  }

  #watch(work: Promise<void>): void {
    work.catch((error: unknown) => {
      this.fail(error);
    });
  }

  async #stream(maxItemBytes: number): Promise<void> {
    const { plan } = this.asked;
    if (plan === undefined) throw new TagwireError('bad-request', 'A stream cannot be sent as multipart.');
    const { raw: request } = this.reply.request;
    const { socket } = request;
    streaming.add(socket);
    try {
      await streamAnswer(
        this.reply,
        plan,
        decodedChunks(request, Infinity, (length) => {
          this.#count(length);
        }),
        maxItemBytes,
        (batchPlan, input, output) => this.#compute(batchPlan, input, output),
        (length) => {
          this.sent += length;
          // What was read before this piece of the answer is no longer held.
          this.lease.release();
        },
      );
    } finally {
      streaming.delete(socket);
      this.lease.release();
    }
  }

  async #decode(maxBytes: number): Promise<void> {
    const chunks = decodedChunks(this.reply.request.raw, maxBytes, (length) => {
      this.#count(length);
    });
    const body = new Output(INPUT_LIMITS);
    try {
      let { plan } = this.asked;
      if (plan === undefined) plan = await this.#readForm(chunks, body);
      else await gather(chunks, body, maxBytes);
      await this.#execute(plan, body);
    } finally {
      body.release();
    }
  }

  async #readForm(chunks: AsyncIterable<Buffer>, body: Output): Promise<Plan> {
    const { order } = this.asked;
    const form = await readForm(
      chunks,
      this.asked.contentType!,
      this.asked.parts,
      body,
      this.resources.settings,
    );
    if (form.schema && order.schema)
      throw new TagwireError('bad-request', 'The schema is given twice: by name, and as a part.');
    // Only an operation that takes a request object has a keyring.
    const isRaw = form.isRaw && order.keyring !== undefined;
    return new Plan({
      ...order,
      options: isRaw ? { input: 'raw', ...order.options } : order.options,
      from: order.options.from ?? form.declaredFormat(),
      schema: form.schema ?? order.schema,
    });
  }

  async #execute(plan: Plan, body: Output): Promise<void> {
    try {
      this.#answer(await this.#compute(plan, body, this.#output));
    } finally {
      body.release();
    }
  }

  /** While the service has the turn, a silent connection is not idle. A listener keeps Node from closing it. */
  async #compute(plan: Plan, input: Output, output: Output): Promise<Outcome> {
    const response = this.reply.raw;
    response.on('timeout', stayOpen);
    flushOutbox();
    try {
      return await this.resources.executor.execute(plan, input, output);
    } finally {
      response.off('timeout', stayOpen);
    }
  }

  #count(length: number): void {
    this.received += length;
    this.lease.grow(length);
  }

  #answer(outcome: Outcome): void {
    if (outcome.refusal === undefined) {
      const { position } = this.#output;
      sendAnswer(this.reply.raw, this.#output, outcome, this.lease, this.resources.settings.transferSeconds);
      this.reply.hijack();
      this.sent = position;
      return;
    }
    if (outcome.from !== undefined) this.reply.header('tagwire-from', outcome.from);
    this.#refuse(outcome.refusal);
  }

  #refuse(refusal: Refusal): void {
    this.#output.release();
    this.lease.release();
    sendProblem(this.reply, refusal);
  }
}
