import { TagwireError } from '../core/errors.js';
import { type FormatName, formatOfFileName, FORMATS } from '../formats/table.js';
import { Handler } from '../operations/handler.js';
import type { Operation, OperationRequest } from '../operations/operation.js';
import type { RequestSchema } from '../operations/schemas/request-schema.js';
import { checkSink, convertInput, type Notes, sayNotes } from './convert-input.js';
import { openInput, STANDARD_INPUT, statInput } from './input.js';
import { keyFormOf } from './key-files.js';
import { Exit, say } from './messages.js';
import { sayWhatWasWritten } from './output-name.js';
import { payloadSink } from './payload-only.js';
import { Progress } from './progress.js';
import { openSink } from './sink.js';
import { Descriptor, isOutputMixedWithErrors, isTerminal } from './terminal.js';
import { failedVerdict, writeVerdict } from './verdict.js';

export interface Invocation {
  /** It lacks what the names of the files say. */
  readonly request: OperationRequest;
  readonly schema: RequestSchema | undefined;
  readonly maxBytes: number;
  /** Whether the output is a report's payload alone. */
  readonly payloadOnly: boolean;
  readonly inputPath: string;
  readonly outputPath: string | undefined;
}

/** Runs an operation on one input. */
export async function runOperation(operation: Operation, invocation: Invocation): Promise<Exit> {
  const { request, schema, maxBytes, payloadOnly, inputPath, outputPath } = invocation;
  const { options } = request;
  const from = formatOfFileName(inputPath)?.name;
  const accepted = formatsForFile(outputPath, operation.targets);
  const handler = new Handler(operation, { ...request, from, isFromFileName: true, accepted }, schema);
  if (inputPath !== STANDARD_INPUT && statInput(inputPath, operation.name).isDirectory())
    throw new TagwireError('bad-request', `${inputPath} is a folder, and ${operation.name} takes one file.`);
  const input = openInput(inputPath);
  if (input.isTerminal) say('reading standard input; end it with Ctrl-D');
  const progress = new Progress(input.size);
  const opened = await openSink(outputPath, operation.isSecret);
  const sink = payloadOnly ? payloadSink(opened) : opened;
  const isWatched = isTerminal(Descriptor.Error);
  // The line would get in the way of what is typed or shown on the same terminal.
  const showsProgress = isWatched && !sink.isTerminal && !input.isTerminal;
  let notes: Notes | undefined;
  try {
    // A request can decide the format of its output.
    if (handler.conversion !== undefined && operation.requestObject === undefined)
      checkSink(sink, handler.conversion.to);
    notes = await convertInput({
      handler,
      chunks: showsProgress ? progress.watch(input.chunks) : input.chunks,
      sink,
      maxBytes,
      say(message) {
        progress.clear();
        say(message);
      },
      onDetected(format) {
        progress.clear();
        if (isWatched) say(`read as ${format}`);
      },
    });
  } catch (caught) {
    const verdict = failedVerdict(caught);
    if (verdict === undefined || outputPath !== undefined || options.to === 'cbor') throw caught;
    // A program reads the report and a person the messages. Where both would meet, only one is written.
    const isMixed = isOutputMixedWithErrors();
    if (isMixed && options.to === undefined && options.pretty !== true) throw caught;
    await writeVerdict(verdict, options, sink);
    if (isMixed) return Exit.Refused;
    throw caught;
  } finally {
    progress.clear();
    input.close();
    await sink.close(notes !== undefined);
  }
  sayNotes(notes, say);
  if (!payloadOnly)
    sayWhatWasWritten(outputPath, FORMATS[notes.to], operation.isSecret ? keyFormOf(options) : undefined);
  return Exit.Success;
}

/** A file's name chooses the format, as `Accept` does. A sequence stays one, unless `--to` says otherwise. */
function formatsForFile(
  path: string | undefined,
  targets: readonly FormatName[],
): OperationRequest['accepted'] {
  const named = formatOfFileName(path ?? '')?.name;
  if (named === undefined || !targets.includes(named)) return undefined;
  const forSequence = FORMATS[named].asSequence?.name ?? named;
  return Object.fromEntries(targets.map((usual) => [usual, FORMATS[usual].isSequence ? forSequence : named]));
}
