import { writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { machine, printTargets, type Target } from '../report.js';
import { cddlTargets } from './cddl.js';
import { coseTargets } from './cose.js';
import { gordianTargets } from './gordian.js';
import { transcodeTargets } from './transcode.js';
import { typedTargets } from './typed.js';

const { values: flags, positionals } = parseArgs({
  options: { corpus: { type: 'string' }, only: { type: 'string' }, json: { type: 'string' } },
  allowPositionals: true,
});

const SUITES: Record<string, () => Target[]> = {
  transcode: () => transcodeTargets(flags),
  typed: typedTargets,
  cddl: cddlTargets,
  cose: coseTargets,
  gordian: gordianTargets,
};

const names = positionals.length > 0 ? positionals : Object.keys(SUITES);
if (!names.every((name) => name in SUITES))
  throw new Error(`The suites are ${Object.keys(SUITES).join(', ')}.`);
console.log(machine());
const targets = names.flatMap((name) => SUITES[name]!());
if (targets.length > 0) printTargets(targets);
if (flags.json !== undefined)
  writeFileSync(flags.json, JSON.stringify({ machine: machine(), targets }, null, 2));
