import { parseArgs } from 'node:util';
import { machine, reportTargets, type Target } from '../report.js';
import { limitsDrill } from './limits.js';
import { memoryDrill } from './memory.js';
import { overloadDrill } from './overload.js';
import { replicasDrill } from './replicas.js';
import { soakDrill } from './soak.js';

const { values: flags, positionals } = parseArgs({
  options: { seconds: { type: 'string', default: '600' } },
  allowPositionals: true,
});

const DRILLS: Record<string, () => Promise<Target[]>> = {
  replicas: replicasDrill,
  overload: overloadDrill,
  limits: limitsDrill,
  'memory-256': () => memoryDrill(256, { bytes: 7.5e6, items: 90_000 }),
  memory: () => memoryDrill(1024, { bytes: 60e6, items: 1_500_000 }),
  soak: () => soakDrill(Number(flags.seconds)),
};

const names = positionals.length > 0 ? positionals : Object.keys(DRILLS);
if (!names.every((name) => name in DRILLS))
  throw new Error(`The drills are ${Object.keys(DRILLS).join(', ')}.`);
console.log(machine());
const targets: Target[] = [];
for (const name of names) targets.push(...(await DRILLS[name]!()));
reportTargets(targets);
