import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe } from 'vitest';

const folder = process.env.TAGWIRE_VECTORS ?? '../shared/vectors';

/** Skips without the public vectors, unless TAGWIRE_VECTORS names them: then their absence fails. */
export const describeVectors = describe.skipIf(
  process.env.TAGWIRE_VECTORS === undefined && !existsSync(folder),
);

export const readVector = (path) => readFileSync(join(folder, path));

export const listVectors = (subfolder, extension) =>
  readdirSync(join(folder, subfolder), { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith(extension))
    .map((name) => join(subfolder, name));
