import { existsSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { Char } from '../core/text/ascii.js';
import { type Limits, resolveLimits } from '../core/limits.js';
import { Output } from '../core/buffers/output.js';
import type { Format, FormatName } from '../formats/format.js';
import { Loss, lossKinds } from '../formats/loss.js';
import { formatOfFileName, FORMATS } from '../formats/table.js';
import { readKeyring } from '../keys/keyring.js';
import { inputTooLarge } from '../operations/gather.js';
import type { Inspection } from '../operations/inspect/report.js';
import type { Operation, Remarks } from '../operations/operation.js';
import { type Order, Plan } from '../operations/handler.js';
import { RefusalError } from '../operations/problem.js';
import { readSchemaFile, SchemaCatalog } from '../operations/schemas/catalog.js';
import type { SchemaText } from '../operations/schemas/text.js';
import { INPUT_LIMITS } from '../operations/options/settings.js';
import { canStream, SequenceStream } from '../operations/stream/sequence-stream.js';
import { kindOfInput } from './input-kind.js';
import { renderInspection } from './inspection-view.js';
import { say } from './messages.js';
import { optionsForPayload, payloadSink } from './payload-only.js';
import { Progress } from './progress.js';
import { binaryToTerminal, openSink, type Sink } from './sink.js';

/** A longer sequence is streamed even unasked, if that gives the same bytes. */
const MAX_GATHERED_SEQUENCE_BYTES = 8 * 2 ** 20;
const LINE_FEED = Uint8Array.of(Char.LineFeed);

export interface Invocation {
  readonly options: Order['options'];
  readonly settings: Limits & {
    readonly maxBodyBytes: number;
    readonly schemas?: string;
    readonly keys?: string;
  };
  readonly members: Order['members'];
  /** Whether the answer is a report's payload alone. */
  readonly payloadOnly: boolean;
  readonly inputPath: string | undefined;
  readonly outputPath: string | undefined;
}

export async function runOperation(operation: Operation, invocation: Invocation): Promise<void> {
  const { settings, members, payloadOnly, inputPath = '-', outputPath } = invocation;
  const options = payloadOnly ? optionsForPayload(invocation.options) : invocation.options;
  const from = formatOfFileName(inputPath)?.name;
  const schema = options.schema === undefined ? undefined : findSchema(options.schema, settings.schemas);
  const keyring =
    operation.request && settings.keys !== undefined ? { keys: readKeyring(settings.keys) } : undefined;
  const plan = new Plan({
    operation: operation.name,
    options,
    limits: resolveLimits(settings),
    from,
    accepted: formatsForFile(outputPath, operation.targets),
    schema,
    keyring,
    members,
  });
  if (inputPath === '-' && process.stdin.isTTY) say('reading standard input; end it with Ctrl-D');
  const file = inputPath === '-' ? undefined : await open(inputPath);
  const input: AsyncIterable<Buffer> = file?.createReadStream() ?? process.stdin;
  const progress = new Progress((await file?.stat())?.size ?? 0);
  const opened = await openSink(outputPath, operation.isSecret);
  const sink = payloadOnly ? payloadSink(opened) : opened;
  let remarks: Remarks | undefined;
  try {
    // A request can decide the format of its answer.
    if (plan.conversion !== undefined && operation.request === undefined) checkSink(sink, plan.conversion.to);
    // The line would get in the way of what is typed or shown on the same terminal.
    const isWatched =
      process.stderr.isTTY && !sink.isTerminal && (file !== undefined || !process.stdin.isTTY);
    const chunks = isWatched ? progress.watch(input) : input[Symbol.asyncIterator]();
    remarks = await answer(operation, plan, chunks, sink, settings.maxBodyBytes);
  } catch (caught) {
    // A verdict is the answer that was asked for, good or bad.
    if (
      caught instanceof RefusalError &&
      caught.refusal.valid === false &&
      outputPath === undefined &&
      options.to !== 'cbor'
    ) {
      await sink.write(
        Buffer.from(`${JSON.stringify(caught.refusal, null, options.pretty === true ? 2 : 0)}\n`),
      );
    }
    throw caught;
  } finally {
    progress.clear();
    await sink.close(remarks !== undefined);
  }
  if (remarks.losses !== Loss.None) say(`loss: ${lossKinds(remarks.losses).join(',')}`);
  if (remarks.tags !== undefined) say(`tags: ${remarks.tags}`);
}

function findSchema(nameOrFile: string, folder: string | undefined): SchemaText {
  const catalog = new SchemaCatalog(folder);
  const isFile = !catalog.has(nameOrFile) && (/[./\\]/.test(nameOrFile) || existsSync(nameOrFile));
  return isFile ? readSchemaFile(nameOrFile) : catalog.get(nameOrFile);
}

/** A file's name chooses the format, as `Accept` does. A sequence stays one, unless `--to` says otherwise. */
function formatsForFile(path: string | undefined, targets: readonly FormatName[]): Order['accepted'] {
  const named = formatOfFileName(path ?? '')?.name;
  if (named === undefined || !targets.includes(named)) return undefined;
  const forSequence = named === 'cbor' ? 'cbor-seq' : named === 'json' ? 'ndjson' : named;
  return Object.fromEntries(targets.map((usual) => [usual, FORMATS[usual].isSequence ? forSequence : named]));
}

function checkSink(sink: Sink, format: Format): void {
  if (!format.isText && sink.isTerminal)
    throw binaryToTerminal('Redirect it, give -o FILE, or use --to hex.');
}

function streamsUnasked({ order, conversion }: Plan): boolean {
  return (
    'stream' in order.options && conversion !== undefined && conversion.to.isSequence && canStream(conversion)
  );
}

async function answer(
  { request }: Operation,
  plan: Plan,
  chunks: AsyncIterator<Buffer>,
  sink: Sink,
  maxBytes: number,
): Promise<Remarks> {
  const input = new Output(INPUT_LIMITS);
  const output = new Output(plan.order.limits);
  const maxGathered = streamsUnasked(plan) ? Math.min(MAX_GATHERED_SEQUENCE_BYTES, maxBytes) : maxBytes;
  try {
    if (plan.order.options.stream === true) return await stream(plan, input, chunks, sink, maxBytes);
    for (let next = await chunks.next(); next.done !== true; next = await chunks.next()) {
      input.append(next.value);
      if (input.position <= maxGathered) continue;
      if (streamsUnasked(plan)) return await stream(plan, input, chunks, sink, maxBytes);
      throw inputTooLarge(maxBytes);
    }
    const { order } = plan;
    const isForReading = order.operation === 'inspect' && sink.isTerminal && order.options.to === undefined;
    const kind = request && (order.options.input ?? kindOfInput(input.source(), request, order));
    const settled = isForReading ? { pretty: true } : kind && { input: kind };
    const chosen = settled ? new Plan({ ...order, options: { ...order.options, ...settled } }) : plan;
    const outcome = chosen.run(input.source(), output);
    const isDetected = chosen.conversion === undefined && outcome.from !== undefined;
    if (isDetected && process.stderr.isTTY && !isForReading) say(`read as ${outcome.from!}`);
    if (outcome.refusal !== undefined) throw new RefusalError(outcome.refusal);
    if (isForReading) {
      process.stdout.write(renderInspection(JSON.parse(output.written().toString()) as Inspection));
      return outcome;
    }
    const format = FORMATS[outcome.to];
    checkSink(sink, format);
    if (format.isText && output.position > 0 && output.bytes[output.position - 1] !== Char.LineFeed)
      output.byte(Char.LineFeed);
    await sink.write(output.written());
    return outcome;
  } finally {
    input.release();
    output.release();
    await chunks.return?.();
  }
}

async function stream(
  plan: Plan,
  gathered: Output,
  rest: AsyncIterator<Buffer>,
  sink: Sink,
  maxItemBytes: number,
): Promise<Remarks> {
  const sequence = new SequenceStream(
    plan,
    maxItemBytes,
    (batchPlan, input, output) => batchPlan.run(input.source(), output),
    (bytes) => sink.write(bytes),
  );
  async function* chunks(): AsyncGenerator<Uint8Array> {
    yield gathered.written();
    yield* { [Symbol.asyncIterator]: () => rest };
  }
  await sequence.run(chunks());
  const { to } = sequence.conversion;
  if (to.isText && !to.isSequence) await sink.write(LINE_FEED);
  return { losses: sequence.losses, tags: undefined, to: to.name };
}
