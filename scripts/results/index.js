import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { libraryResults } from './library.js';
import { commandResults, routeResults } from './operations.js';

/** By name, what the built package at `root` gives for fixed inputs, with only the options that a job needs. */
export async function resultsOf(root) {
  const { bin, exports } = JSON.parse(readFileSync(resolve(root, 'package.json'), 'utf8'));
  const modules = {};
  for (const [name, { node, default: plain }] of Object.entries(exports))
    if (plain !== undefined)
      modules[`tagwire${name.slice(1)}`] = await import(pathToFileURL(resolve(root, node ?? plain)).href);
  const app = await modules['tagwire/server'].createApp({ logLevel: 'silent' });
  try {
    return {
      ...(await libraryResults(modules)),
      ...(await routeResults((request) => app.inject(request))),
      ...(await commandResults(resolve(root, bin.tagwire))),
    };
  } finally {
    await app.close();
  }
}
