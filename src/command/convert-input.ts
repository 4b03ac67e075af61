import { createInputBuffer, Output } from '../core/buffers/output.js';
import { Char } from '../core/text/constants.js';
import type { Format } from '../formats/format.js';
import { Loss, lossKinds } from '../formats/loss.js';
import { canStream } from '../formats/stream/joiner.js';
import { type FormatName, FORMATS } from '../formats/table.js';
import type { Warning } from '../formats/warnings.js';
import { inputTooLarge } from '../operations/gather.js';
import type { Handler } from '../operations/handler.js';
import type { Inspection } from '../operations/inspect/report.js';
import type { OperationResult } from '../operations/operation.js';
import { ProblemError } from '../operations/problem.js';
import { kindOfInput } from './input-kind.js';
import { asFlags, type Say } from './messages.js';
import { binaryToTerminal, type Sink } from './sink.js';
import { utf8Text } from '#platform/bytes';

/** A longer sequence is streamed even unasked, if that gives the same bytes. */
const MAX_GATHERED_SEQUENCE_BYTES = 8 * 2 ** 20;
const LINE_FEED = Uint8Array.of(Char.LineFeed);
const RAISE_HINT = 'Raise --max-body-bytes.';
const STREAM_HINT = `${RAISE_HINT} A sequence of any length can be read with --stream, and an array with --stream --each.`;

/** What is said on standard error after the output. */
export type Notes = Pick<OperationResult, 'to' | 'losses' | 'tags'>;

/** One input, and where its output goes. */
export interface Job {
  readonly handler: Handler;
  readonly chunks: AsyncIterator<Buffer>;
  readonly sink: Sink;
  readonly maxBytes: number;
  /** For warnings, which are said whether or not the job succeeds. */
  readonly say: Say;
  /** Called if the content had to tell the input's format. */
  readonly onDetected?: (format: FormatName) => void;
}

export function sayNotes({ losses, tags }: Notes, say: Say): void {
  if (losses !== Loss.None) say(`loss: ${lossKinds(losses).join(',')}`);
  if (tags !== undefined) say(`tags: ${tags}`);
}

/** One that was made an error is said as that. */
function sayWarnings(warnings: readonly Warning[], { handler, say }: Job): void {
  if (handler.request.options.warnings === 'reject') return;
  for (const { code, detail } of warnings) say(`warning: ${code}: ${asFlags(detail)}`);
}

export function checkSink(sink: Sink, format: Format): void {
  if (!format.isText && sink.isTerminal)
    throw binaryToTerminal('Redirect it, give -o FILE, or use --to hex.');
}

function streamsAutomatically({ request, conversion, isOfGroup }: Handler): boolean {
  return (
    'stream' in request.options &&
    !isOfGroup &&
    conversion !== undefined &&
    (request.operation === 'validate' ? conversion.mode.isSequence : conversion.to.isSequence) &&
    (conversion.part?.ignoresTrailing !== true || conversion.part.readsSequence) &&
    canStream(conversion)
  );
}

export async function convertInput(job: Job): Promise<Notes> {
  const { handler, chunks, sink, maxBytes, onDetected } = job;
  const input = createInputBuffer();
  const output = new Output(handler.request.limits);
  // The elements of an array can refer to each other in ways that a stream cannot follow, so it is the last resort.
  const maxGathered =
    streamsAutomatically(handler) && handler.request.options.each !== true
      ? Math.min(MAX_GATHERED_SEQUENCE_BYTES, maxBytes)
      : maxBytes;
  try {
    if (handler.request.options.stream === true) return await stream(job, input);
    for (let next = await chunks.next(); next.done !== true; next = await chunks.next()) {
      input.append(next.value);
      if (input.position <= maxGathered) continue;
      if (streamsAutomatically(handler)) return await stream(job, input);
      throw inputTooLarge(maxBytes, 'stream' in handler.request.options ? STREAM_HINT : RAISE_HINT);
    }
    const { request } = handler;
    const { requestObject } = handler.operation;
    const isForReading =
      request.operation === 'inspect' && sink.isTerminal && request.options.to === undefined;
    const kind =
      requestObject && (request.options.input ?? kindOfInput(input.source(), requestObject, request));
    const settled = isForReading ? { pretty: true } : kind && { input: kind };
    const chosen = settled ? handler.with({ options: { ...request.options, ...settled } }) : handler;
    const result = chosen.run(input.source(), output);
    const isDetected = chosen.conversion === undefined && result.from !== undefined;
    if (isDetected && !isForReading) onDetected?.(result.from!);
    sayWarnings(result.warnings, job);
    if (result.problem !== undefined) throw new ProblemError(result.problem);
    if (isForReading) {
      const { renderInspection } = await import('./inspection-view.js');
      process.stdout.write(
        renderInspection(JSON.parse(utf8Text(output.written())) as Inspection, sink.hasColor),
      );
      return result;
    }
    const format = FORMATS[result.to];
    checkSink(sink, format);
    if (format.isText && output.position > 0 && output.bytes[output.position - 1] !== Char.LineFeed)
      output.byte(Char.LineFeed);
    await sink.write(output.written(), format);
    return result;
  } finally {
    input.release();
    output.release();
    await chunks.return?.();
  }
}

async function stream(job: Job, gathered: Output): Promise<Notes> {
  const { handler, chunks: rest, sink, maxBytes } = job;
  const { SequenceStream } = await import('../operations/stream/sequence-stream.js');
  const sequence = new SequenceStream(
    handler,
    maxBytes,
    (batchHandler, input, output) => batchHandler.run(input.source(), output),
    (bytes) => sink.write(bytes, handler.conversion!.to),
  );
  async function* chunks(): AsyncGenerator<Uint8Array> {
    yield gathered.written();
    yield* { [Symbol.asyncIterator]: () => rest };
  }
  const { to } = sequence.conversion;
  try {
    await sequence.run(chunks());
    if (to.isText && !to.isSequence) await sink.write(LINE_FEED, to);
  } finally {
    sayWarnings(sequence.warnings, job);
  }
  return { to: to.name, losses: sequence.losses, tags: undefined };
}
