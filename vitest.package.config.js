// For the package test: the tests of the library, on the entry points of an installed copy.
import { execFileSync } from 'node:child_process';
import { defineConfig } from 'vitest/config';
import { COMMON } from './vitest.config.js';

const installed = (name) =>
  execFileSync(process.execPath, ['--print', `require.resolve('${name}')`], {
    cwd: process.env.TAGWIRE_INSTALLED,
    encoding: 'utf8',
  }).trim();

export default defineConfig({
  test: {
    ...COMMON,
    include: ['test/{package,values,element,serial,runtimes}/*.test.ts', 'test/browser/library.test.ts'],
    // These call what no entry point exports, or do not use the package.
    exclude: ['test/serial/{document,fixed,rewrite,vectors}.test.ts', 'test/package/openapi-client.test.ts'],
    server: { deps: { external: [/\/dist\//] } },
    alias: [
      { find: /.*\/src\/index\.js$/, replacement: installed('tagwire') },
      { find: /.*\/src\/serial\/index\.js$/, replacement: installed('tagwire/serial') },
    ],
  },
});
