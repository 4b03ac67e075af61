import { availableParallelism } from 'node:os';
import { resolve } from 'node:path';
import { defineConfig } from 'vitest/config';

/**
 * Tests import `src/`, and get the build, which Node loads by itself. Through Vitest's own loader the codec runs several
 * times slower, so that serves only to measure coverage.
 */
const ON_THE_BUILD = {
  alias: [{ find: /^(\.\.\/)+src\//, replacement: `${resolve('dist')}/` }],
  server: { deps: { external: [/\/dist\//] } },
};

export const COMMON = {
  setupFiles: ['test/support/setup.ts'],
  // The files of one worker share their modules, so a test must undo what it changes in them.
  isolate: false,
  maxWorkers: Math.min(availableParallelism(), 8),
  // These only end what hangs. No test may rely on the machine's speed.
  testTimeout: 150_000,
  hookTimeout: 150_000,
};

/** These start many processes, which takes the longer the more memory a worker has used. So they get workers of their own. */
const STARTING_PROCESSES = [
  'test/{cli,keys,package,release}/*.test.ts',
  'test/*.test.ts',
  'test/http/{job-processes,option-delivery,recovery}.test.ts',
];
/** The kernel does the passes of formats/, so it is these that can tell it from the plain path. */
const USING_THE_KERNEL = [
  'test/{core,formats,operations,references}/*.test.ts',
  'test/http/{detection,part,transcode,wrap}.test.ts',
];
const COMPARING_THE_KERNEL = [
  'test/kernel/*.test.ts',
  'test/fuzz/kernel.test.ts',
  'test/formats/json-numbers.test.ts',
];

/** Property tests make much garbage. */
const ROOMY_NURSERY = ['--min-semi-space-size=32', '--max-semi-space-size=32'];

const project = (name, settings) => ({
  test: { name, ...COMMON, ...(!process.argv.includes('--coverage') && ON_THE_BUILD), ...settings },
});

export default defineConfig({
  test: {
    reporters: ['default', './scripts/report-skipped.js'],
    projects: [
      project('main', {
        include: ['test/**/*.test.ts'],
        exclude: ['test/{browser,runtimes}/**', ...STARTING_PROCESSES],
        execArgv: ROOMY_NURSERY,
      }),
      project('main-processes', { include: STARTING_PROCESSES }),
      project('browser', { include: ['test/browser/*.test.ts'] }),
      project('kernel-off', {
        include: USING_THE_KERNEL,
        env: { TAGWIRE_KERNEL: 'off' },
        execArgv: ROOMY_NURSERY,
      }),
      project('kernel-assertions', {
        include: COMPARING_THE_KERNEL,
        globalSetup: ['test/kernel/build-with-assertions.js'],
        execArgv: ['--conditions=tagwire-assertions'],
      }),
    ],
    // Code that tests run in another process or a browser is not counted.
    coverage: {
      include: ['src/**/*.ts'],
      exclude: ['src/playground/**', 'src/kernel/assembly/**'],
      reporter: ['text', 'html'],
      skipFull: true,
    },
  },
});
