import { OPERATION_GROUPS, OPERATIONS } from '../../operations/table.js';

/** By the first word of a subcommand. The build precomputes it, so that `tagwire --help` loads no operation. */
export const SUMMARIES: Readonly<Record<string, string>> = Object.fromEntries(
  OPERATIONS.map(({ name, summary }) => {
    const [word = name] = name.split(' ', 1);
    return [word, OPERATION_GROUPS[word] ?? summary];
  }),
);
