import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'vitest';

const folder = process.env.TAGWIRE_VECTORS ?? '../shared/vectors';

/** Skips without the public vectors, unless TAGWIRE_VECTORS names them: then their absence fails. */
export function describeVectors(name, defineTests) {
  // `describe.skip` would still call `defineTests`, which may list the vectors.
  if (process.env.TAGWIRE_VECTORS === undefined && !existsSync(folder)) test.skip(name, defineTests);
  else describe(name, defineTests);
}

export const readVector = (path) => readFileSync(join(folder, path));

export const listVectors = (subfolder, extension) =>
  readdirSync(join(folder, subfolder), { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith(extension))
    .map((name) => join(subfolder, name));
