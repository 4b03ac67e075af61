import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'vitest';

const named = process.env.TAGWIRE_VECTORS;
const folder = named ?? ['../shared/vectors', 'vectors'].find(existsSync) ?? 'vectors';

/**
 * Skips unless these sets of public vectors are there. If TAGWIRE_VECTORS names their folder, their absence fails;
 * if it is empty, they are skipped.
 */
export function describeVectors(name, sets, defineTests) {
  const isMissing = named === undefined ? !sets.every((set) => existsSync(join(folder, set))) : named === '';
  // `describe.skip` would still call `defineTests`, which may list the vectors.
  if (isMissing) test.skip(name, defineTests);
  else describe(name, defineTests);
}

export const readVector = (path) => readFileSync(join(folder, path));

export const listVectors = (subfolder, extension) =>
  readdirSync(join(folder, subfolder), { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith(extension))
    .map((name) => join(subfolder, name));
