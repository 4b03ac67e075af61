import type { FastifyBaseLogger } from 'fastify';
import type { MemoryPlan } from '../memory/plan.js';
import { systemLimit } from '../memory/system-limit.js';
import type { AppSettings } from '../settings.js';

/** Logs the limits that are in force, which the memory may have lowered. */
export function logLimits(log: FastifyBaseLogger, settings: AppSettings, plan: MemoryPlan): void {
  const ofSystem = systemLimit();
  const { maxMemory = ofSystem, maxInFlightBytes } = settings;
  const limits = Object.entries(settings).filter(([name]) => /^max|Seconds$|^threads$/.test(name));
  const ofPlan = maxMemory > 0 && {
    bodyBytes: Math.min(plan.bodyBytes, maxInFlightBytes),
    workBytes: plan.workBytes,
  };
  log.info({ ...Object.fromEntries(limits), maxMemory, ...ofPlan }, 'limits');
  if (ofSystem > 0 && (maxMemory === 0 || maxMemory > ofSystem))
    log.warn({ maxMemory, systemLimit: ofSystem }, 'max-memory allows more than the system does');
}
