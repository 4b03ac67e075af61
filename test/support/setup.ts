import { afterEach, expect } from 'vitest';
import { pool } from '../../src/core/buffers/pool.js';
import { eventually } from './eventually.js';

// With this variable, each process of Node takes three times as long to start. No test connects to another host.
delete process.env.NODE_EXTRA_CA_CERTS;
// Vitest asks for 100 frames, which tests that provoke thousands of errors pay for.
Error.stackTraceLimit = 10;

// Whatever a test does, every pooled buffer must come back.
afterEach(() => eventually(() => expect(pool.stats.outstanding).toBe(0), 30_000));
