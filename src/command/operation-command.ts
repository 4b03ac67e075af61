import { join } from 'node:path';
import type { Command } from 'commander';
import { Type } from 'typebox';
import { TagwireError } from '../core/errors.js';
import type { Limits } from '../core/limits.js';
import { deferKernel } from '../kernel/kernel.js';
import type { Operation, OperationRequest } from '../operations/operation.js';
import { limitsOf, SHARED_SETTINGS } from '../operations/options/settings.js';
import type { RequestSchema } from '../operations/schemas/request-schema.js';
import { filesOf } from '../operations/schemas/text.js';
import { addFileFlags, filesOfFlags, readFileFlags } from './file-members.js';
import { addOptionFlags, addSettingFlags, readFlags } from './flags.js';
import { STANDARD_INPUT, statInput } from './input.js';
import type { KeptFiles } from './kept-files.js';
import { keyFormatOf } from './key-files.js';
import { addKeyFlags, type KeyFlags, readKeyFlags } from './key-flags.js';
import type { Exit } from './messages.js';
import { addPayloadFlag, optionsForPayload } from './payload-only.js';
import { runOperation } from './run-operation.js';

const { keys: _keys, ...SETTINGS_BUT_KEYS } = SHARED_SETTINGS;
const SETTINGS = Type.Object(SETTINGS_BUT_KEYS);
/** The plain path handles this much in less time than the kernel takes to start. */
const PLAIN_BYTES = 2 ** 12;

type Settings = Limits & { readonly maxBodyBytes: number; readonly schemas?: string };

/** The flags that are no options of the operation. */
interface CommandFlags {
  readonly output?: string;
  readonly force?: boolean;
  readonly outDir?: string;
  readonly schema?: readonly string[];
  readonly payloadOnly?: boolean;
}

/** Makes a command run an operation. */
export function defineCommand(command: Command, operation: Operation): void {
  const { summary, description, options, requestObject } = operation;
  command
    .summary(summary)
    .description(`${summary}. ${description}`)
    .option(
      '-o, --output <file>',
      'Write the output to this file, whole or not at all. Its name can choose the format.',
    )
    .option('--force', 'Let the output replace a private or secret key, or a file that the command reads.');
  if (requestObject === undefined) {
    command
      .argument('[files...]', 'Files or folders. Default: standard input.')
      .option(
        '--out-dir <folder>',
        "Write each output into this folder, named after its input, with its format's extension.",
      );
  } else
    command.argument('[file]', `The ${requestObject.subject}, or a request object. Default: standard input.`);
  addOptionFlags(command, options);
  addKeyFlags(command, requestObject);
  addFileFlags(command, requestObject);
  addPayloadFlag(command, operation);
  addSettingFlags(command.optionsGroup('Settings:'), SETTINGS);
  command.action(async () => {
    endOnSignals();
    deferKernel(PLAIN_BYTES);
    process.exitCode = await run(command, operation);
  });
}

/** In a container it is the first process, which a signal does not end by itself. */
function endOnSignals(): void {
  if (process.pid !== 1) return;
  const { signals } = process.getBuiltinModule('node:os').constants;
  for (const signal of ['SIGINT', 'SIGTERM'] as const)
    process.on(signal, () => setImmediate(() => process.exit(128 + signals[signal])));
}

async function run(command: Command, operation: Operation): Promise<Exit> {
  const { output, outDir, payloadOnly = false } = command.opts<CommandFlags>();
  const settings = readFlags(command, SETTINGS) as unknown as Settings;
  const { request, schema } = await readRequest(command, operation, settings);
  const maxBytes = settings.maxBodyBytes;
  const paths = command.args;
  const [inputPath = STANDARD_INPUT] = paths;
  const isBatch =
    operation.requestObject === undefined &&
    (outDir !== undefined ||
      paths.length > 1 ||
      (inputPath !== STANDARD_INPUT && statInput(inputPath, operation.name).isDirectory()));
  if (!isBatch) {
    if (output !== undefined && output !== '-') {
      const kept = await keptFilesOf(command, operation, request);
      if (operation.isConversion !== true) kept.keepRead(inputPath, 'input');
      await kept.check(output);
    }
    return runOperation(operation, { request, schema, maxBytes, payloadOnly, inputPath, outputPath: output });
  }
  if (output !== undefined)
    throw new TagwireError(
      'bad-request',
      '-o is for one input. For several files or a folder, give --out-dir alone.',
    );
  const { runBatch } = await import('./batch/run-batch.js');
  const kept = await keptFilesOf(command, operation, request);
  return runBatch(operation, { request, schema, maxBytes, paths, kept, outDir });
}

/** The files that the flags and the variables make a command read. */
async function keptFilesOf(
  command: Command,
  { requestObject }: Operation,
  { schema }: OperationRequest,
): Promise<KeptFiles> {
  const { KeptFiles } = await import('./kept-files.js');
  const { force = false, key = [], keys = [], schemas } = command.opts<CommandFlags & KeyFlags & Settings>();
  const kept = new KeptFiles(force);
  for (const path of [...key, ...keys]) kept.keepRead(path, 'key');
  for (const [name, path] of filesOfFlags(command, requestObject)) kept.keepRead(path, name);
  if (schema === undefined) return kept;
  for (const path of [...filesOf(schema), ...(schema.modules?.values() ?? [])].flatMap(
    ({ fileName }) => fileName ?? [],
  )) {
    kept.keepRead(path, 'schema');
    // A schema from the folder knows only its own name.
    if (schemas !== undefined) kept.keepRead(join(schemas, path), 'schema');
  }
  return kept;
}

async function readRequest(
  command: Command,
  operation: Operation,
  settings: Settings,
): Promise<{ request: OperationRequest; schema: RequestSchema | undefined }> {
  const { name, requestObject } = operation;
  const { output, schema: schemaNames, payloadOnly } = command.opts<CommandFlags>();
  const options: OperationRequest['options'] = {
    ...(name === 'keys convert' && keyFormatOf(output)),
    ...readFlags(command, operation.options),
  };
  const { keyring, members } = await readKeyFlags(command, requestObject);
  const schema =
    schemaNames &&
    (await import('./schema-files.js')).findSchema(schemaNames, settings.schemas, options.rule);
  const request = {
    operation: name,
    options: payloadOnly === true ? optionsForPayload(options) : options,
    limits: limitsOf(settings),
    schema: schema?.text,
    keyring,
    members: { ...readFileFlags(command, requestObject), ...members },
  };
  return { request, schema };
}
