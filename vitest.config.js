import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    reporters: ['dot'],
    include: ['test/**/*.test.ts'],
    setupFiles: ['test/support/setup.ts'],
    testTimeout: 60_000,
    // Code that tests run in another process, a thread or a browser is not counted.
    coverage: {
      include: ['src/**/*.ts'],
      exclude: ['src/playground/**', 'src/kernel/assembly/**'],
      reporter: ['text', 'html'],
      skipFull: true,
    },
  },
});
