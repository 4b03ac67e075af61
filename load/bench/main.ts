import { writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { machine, reportTargets, type Target } from '../report.js';
import { nameTargets } from './cddl-names.js';
import { cddlTargets } from './cddl.js';
import { codecTargets } from './codec.js';
import { coseTargets } from './cose.js';
import { gordianTargets } from './gordian.js';
import { growthTargets } from './growth.js';
import { pathTargets } from './paths.js';
import { startTargets } from './start.js';
import { typedTargets } from './typed.js';
import { validationTargets } from './validation.js';
import { valueTargets } from './values.js';

const { values: flags, positionals } = parseArgs({
  options: {
    corpus: { type: 'string' },
    only: { type: 'string' },
    against: { type: 'string' },
    json: { type: 'string' },
  },
  allowPositionals: true,
});

const SUITES: Record<string, () => Target[] | Promise<Target[]>> = {
  transcode: () => codecTargets(flags),
  paths: () => pathTargets(flags),
  validation: () => validationTargets(flags.corpus),
  growth: growthTargets,
  values: () => valueTargets(flags.corpus),
  typed: typedTargets,
  cddl: () => cddlTargets(flags.against),
  names: () => nameTargets(flags.against),
  cose: coseTargets,
  gordian: gordianTargets,
  start: startTargets,
};

const names = positionals.length > 0 ? positionals : Object.keys(SUITES);
if (!names.every((name) => name in SUITES))
  throw new Error(`The suites are ${Object.keys(SUITES).join(', ')}.`);
console.log(machine());
const targets: Target[] = [];
for (const name of names) targets.push(...(await SUITES[name]!()));
reportTargets(targets);
if (flags.json !== undefined)
  writeFileSync(flags.json, JSON.stringify({ machine: machine(), targets }, null, 2));
