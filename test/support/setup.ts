import fc from 'fast-check';
import { afterEach, expect, vi } from 'vitest';
import { pool } from '../../src/core/buffers/pool.js';

fc.configureGlobal({ seed: 8949, numRuns: 300 });

// Whatever a test does, every pooled buffer must come back.
afterEach(() => vi.waitFor(() => expect(pool.stats.outstanding).toBe(0), { timeout: 10_000, interval: 5 }));
