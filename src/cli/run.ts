import { CommanderError } from 'commander';
import { TagwireError } from '../core/errors.js';
import { problemOf } from '../operations/problem.js';
import { OPERATIONS } from '../operations/table.js';
import { withPlainSwitches } from './flags.js';
import { Exit, say, sayProblem } from './messages.js';
import { createProgram } from './program.js';

function report(caught: unknown): Exit {
  if (caught instanceof CommanderError) return caught.exitCode === 0 ? Exit.Success : Exit.Misuse;
  if (caught instanceof TagwireError) {
    sayProblem(problemOf(caught));
    return ['bad-request', 'bad-schema', 'bad-key', 'unsupported-media-type'].includes(caught.code)
      ? Exit.Misuse
      : Exit.Refused;
  }
  // The reader has seen enough, as `head` does.
  if ((caught as NodeJS.ErrnoException).code === 'EPIPE') return Exit.Success;
  say(caught instanceof Error ? caught.message : String(caught));
  return Exit.Misuse;
}

try {
  const args = withPlainSwitches(
    process.argv.slice(2),
    OPERATIONS.map(({ options }) => options),
  );
  await createProgram().parseAsync(args, { from: 'user' });
} catch (caught) {
  process.exitCode = report(caught);
}
