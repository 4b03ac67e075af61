import { Argument, Command } from 'commander';
import { SERVER_SETTINGS, type ServerSettings } from '../http/settings.js';
import { VERSION } from '../operations/version.js';
import { addSettingFlags, readFlags } from './flags.js';
import { completionScript, type Shell, SHELLS } from './help/completion.js';
import { examplesSection } from './help/examples.js';
import { SUMMARIES } from './help/summaries.js';
import { checkVariables, suggestNearNames } from './near-misses.js';
import { defineCommand } from './operation-command.js';
import { loadOperations } from './subcommands.js';

type Define = (command: Command) => void | Promise<void>;

/** Each top-level command, with its summary and what gives it its flags and subcommands. */
const COMMANDS: readonly (readonly [word: string, summary: string, define: Define])[] = [
  ...Object.entries(SUMMARIES).map(([word, summary]) => [word, summary, defineOperations] as const),
  ['serve', 'Run the HTTP service', defineServe],
  ['completion', 'Print a script that completes commands and flags', defineCompletion],
];

/** With a word, only the command of that name is defined, and so only its code is loaded. */
export async function createProgram(wanted?: string): Promise<Command> {
  const program = new Command('tagwire')
    .description('Transcodes, validates and wraps CBOR. Each command has its own --help, with examples.')
    .version(VERSION)
    .configureHelp({ subcommandTerm: (command) => command.name() })
    .addHelpText('afterAll', ({ command }) => examplesSection(command))
    .hook('preAction', checkVariables)
    .exitOverride();
  for (const [word, summary, define] of COMMANDS) {
    const command = program.command(word).description(summary);
    if (wanted === undefined || word === wanted) await define(command);
  }
  suggestNearNames(program);
  return program;
}

async function defineOperations(command: Command): Promise<void> {
  for (const operation of await loadOperations(command.name())) {
    const [, verb] = operation.name.split(' ');
    defineCommand(verb === undefined ? command : command.command(verb), operation);
  }
  if (command.name() === 'keys') (await import('./generate-key.js')).addGenerateKey(command);
}

function defineServe(command: Command): void {
  addSettingFlags(command, SERVER_SETTINGS);
  command.action(async () => {
    const settings = readFlags(command, SERVER_SETTINGS) as ServerSettings;
    // Loaded here, so that --help does not wait for Fastify.
    const server = await import('../http/server/serve.js');
    await server.serve(settings);
  });
}

function defineCompletion(command: Command): void {
  command.addArgument(new Argument('<shell>', 'The shell.').choices(SHELLS)).action(async (shell: Shell) => {
    process.stdout.write(completionScript(shell, await createProgram()));
  });
}
