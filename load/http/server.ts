// One server under test, in a process of its own, that measures itself on request.
import { devNull } from 'node:os';
import type { FastifyInstance } from 'fastify';
import { destination } from 'pino';
import { pool } from '#dist/core/buffers/pool.js';
import { startHeapMeter } from '../heap-meter.js';
import { cpuMicroseconds, peakBytes } from '../processes.js';
import { answerParent, type ServerKind, type ServerUse } from './protocol.js';

const kind = process.argv[2] as ServerKind;

async function createApp(): Promise<FastifyInstance> {
  // The entry point is a bundle, whose pool is not the one that is watched here.
  if (kind === 'tagwire') return (await import('#dist/http/index.js')).createApp({}, destination(devNull));
  const { cborXApp, echoApp } = await import('./baselines.js');
  return kind === 'echo' ? echoApp() : cborXApp();
}

function startMeters(): () => ServerUse {
  const cpu = cpuMicroseconds();
  const before = pool.stats;
  const stopHeapMeter = startHeapMeter();
  return () => {
    const used = cpuMicroseconds() - cpu;
    const hits = pool.stats.hits - before.hits;
    const takes = hits + pool.stats.misses - before.misses;
    return {
      ...stopHeapMeter(),
      cpuMicroseconds: used,
      poolHitRate: takes === 0 ? undefined : hits / takes,
      peakBytes: peakBytes(),
    };
  };
}

let stopMeters: (() => ServerUse) | undefined;
answerParent(async (command: 'listen' | 'start' | 'stop') => {
  if (command === 'listen') return (await createApp()).listen({ host: '127.0.0.1', port: 0 });
  if (command === 'stop') return stopMeters?.();
  stopMeters = startMeters();
  return undefined;
});
