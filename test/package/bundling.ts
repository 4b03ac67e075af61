import { build } from 'esbuild';
import { PROJECT } from '../support/installed.js';

/** It fails on an import of one of Node's modules. */
export async function bundleForBrowser(contents, options = {}, resolveDir = PROJECT) {
  const stdin = { contents, resolveDir };
  const settings = { bundle: true, minify: true, format: 'esm', platform: 'browser', write: false } as const;
  return (await build({ stdin, ...settings, ...options })).outputFiles[0].text;
}
