import { vi } from 'vitest';

/** No wait in a test should ever reach this, however slow the machine. It only ends one that would never be over. */
export const PATIENCE_MILLISECONDS = 100_000;

/** Runs `check` until it no longer throws, and gives its result. */
export const eventually = (check, timeout = PATIENCE_MILLISECONDS) =>
  vi.waitFor(check, { timeout, interval: 5 });
