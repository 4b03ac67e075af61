import { CommanderError } from 'commander';
import { withPlainSwitches } from './flags.js';
import { Exit, sayFailure } from './messages.js';
import { createProgram } from './program.js';
import { loadOperations } from './subcommands.js';

function statusAfter(caught: unknown): Exit {
  if (caught instanceof CommanderError) return caught.exitCode === 0 ? Exit.Success : Exit.Misuse;
  // The reader has seen enough, as `head` does.
  if ((caught as NodeJS.ErrnoException).code === 'EPIPE') return Exit.Success;
  return sayFailure(caught);
}

async function run(args: readonly string[]): Promise<void> {
  const word = args.find((arg) => arg !== 'help' && !arg.startsWith('-')) ?? '';
  const schemas = (await loadOperations(word)).map(({ options }) => options);
  const program = await createProgram(word);
  await program.parseAsync(withPlainSwitches(args, schemas), { from: 'user' });
}

run(process.argv.slice(2)).catch((caught: unknown) => {
  process.exitCode = statusAfter(caught);
});
