import { TagwireError } from '../../core/errors.js';
import { abridged } from '../../core/text/escape.js';
import { formatOfFileName } from '../../formats/table.js';
import { Handler } from '../../operations/handler.js';
import type { Operation, OperationRequest } from '../../operations/operation.js';
import type { RequestSchema } from '../../operations/schemas/request-schema.js';
import { convertInput, type Notes, sayNotes } from '../convert-input.js';
import { openInput, STANDARD_INPUT } from '../input.js';
import type { KeptFiles } from '../kept-files.js';
import { Exit, say, type Say, sayFailure } from '../messages.js';
import { Progress } from '../progress.js';
import type { Sink } from '../sink.js';
import { Descriptor, isTerminal } from '../terminal.js';
import { failedVerdict, writeVerdict } from '../verdict.js';
import { type ListedFile, Listing } from './listing.js';
import { OutputFolder } from './output-folder.js';

const MAX_NAME_LENGTH = 200;

/** Without a folder for its reports, `validate` only says which files fail. */
const NOWHERE: Sink = {
  isTerminal: false,
  hasColor: false,
  write: () => Promise.resolve(),
  close: () => Promise.resolve(),
};

export interface Batch {
  /** It lacks what the names of the files say. */
  readonly request: OperationRequest;
  readonly schema: RequestSchema | undefined;
  readonly maxBytes: number;
  readonly paths: readonly string[];
  readonly kept: KeptFiles;
  readonly outDir: string | undefined;
}

/** Runs an operation on each of several files. One that fails does not stop the others. */
export async function runBatch(operation: Operation, batch: Batch): Promise<Exit> {
  checkBatch(operation, batch);
  const { request, schema, maxBytes, paths, kept, outDir } = batch;
  // An option that is wrong for every file is reported once.
  const handler = new Handler(operation, request, schema);
  const takesAll = request.options.from !== undefined;
  const { files, skipped } = new Listing(paths, { commandName: operation.name, takesAll, outDir });
  const inputs = [...skipped, ...files.map(({ path }) => path)];
  const folder = outDir === undefined ? undefined : new OutputFolder(outDir, inputs, kept);
  const progress = new Progress(files.reduce((sum, { size }) => sum + size, 0));
  const isWatched = isTerminal(Descriptor.Error);
  const failed: string[] = [];
  let status = Exit.Success;
  for (const [index, file] of files.entries()) {
    const name = abridged(file.path, MAX_NAME_LENGTH);
    const sayOfFile = (message: string): void => {
      progress.clear();
      say(message.startsWith(`${name}: `) ? message : `${name}: ${message}`);
    };
    const watch: Watch = (chunks) =>
      isWatched ? progress.watch(chunks, `file ${index + 1} of ${files.length}, `) : chunks;
    try {
      sayNotes(
        await runFile(handler, maxBytes, file, folder?.sinkFor(file) ?? NOWHERE, watch, sayOfFile),
        sayOfFile,
      );
    } catch (caught) {
      status = Math.max(status, sayFailure(caught, sayOfFile));
      failed.push(name);
    }
  }
  progress.clear();
  if (skipped.length > 0)
    say(
      `skipped ${counted(skipped.length)} with no known extension, such as ${skipped[0]!}; --from reads all`,
    );
  if (failed.length > 0) say(`${failed.length} of ${counted(files.length)} failed: ${failed.join(', ')}`);
  else say(`${counted(files.length)} ${operation.name === 'validate' ? 'valid' : `written to ${outDir!}`}`);
  return status;
}

const counted = (count: number): string => `${count} ${count === 1 ? 'file' : 'files'}`;

function checkBatch({ name }: Operation, { request, paths, outDir }: Batch): void {
  if (paths.length === 0 || paths.includes(STANDARD_INPUT))
    throw new TagwireError('bad-request', 'Standard input cannot go with --out-dir or with other files.');
  if (outDir === undefined && (name !== 'validate' || request.options.to !== undefined))
    throw new TagwireError('bad-request', 'Several files or a folder need --out-dir DIR for their outputs.');
}

type Watch = (chunks: AsyncIterableIterator<Buffer>) => AsyncIterator<Buffer>;

async function runFile(
  common: Handler,
  maxBytes: number,
  { path, error }: ListedFile,
  sink: Sink,
  watch: Watch,
  sayOfFile: Say,
): Promise<Notes> {
  if (error !== undefined) throw error;
  const handler = common.with({ from: formatOfFileName(path)?.name, isFromFileName: true });
  const input = openInput(path);
  let isWhole = false;
  try {
    const notes = await convertInput({
      handler,
      chunks: watch(input.chunks),
      sink,
      maxBytes,
      say: sayOfFile,
    });
    isWhole = true;
    return notes;
  } catch (caught) {
    const verdict = failedVerdict(caught);
    if (verdict !== undefined) await writeVerdict(verdict, common.request.options, sink);
    isWhole = verdict !== undefined;
    throw caught;
  } finally {
    input.close();
    await sink.close(isWhole);
  }
}
