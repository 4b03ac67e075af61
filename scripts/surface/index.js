import { commandsOf } from './commands.js';
import { routesOf } from './routes.js';
import { libraryOf } from './types.js';

/** All that a user can name in the built package at `root`. */
export async function surfaceOf(root) {
  const [command, library, service] = await Promise.all([commandsOf(root), libraryOf(root), routesOf(root)]);
  return { steps: () => new Map(Object.entries({ command, library, service })) };
}
