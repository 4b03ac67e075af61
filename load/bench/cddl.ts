import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { transcode } from 'tagwire';
import { CddlSchema } from 'tagwire/cddl';
import { times } from '../data/random.js';
import { atLeast, atMost, printTable, type Target } from '../report.js';
import { buildCommit, schemaClassOf } from './builds.js';
import { PLACEMENTS, recordsCase, validateOrThrow } from './cddl-records.js';
import { race } from './measure.js';

/** The first is so small that its objects die young, which makes it cheap. Growth is judged on the others. */
const COUNTS = [10_000, 100_000, 400_000];
/** Quadratic time would give 4. */
const MAX_GROWTH_PER_ENTRY = 1.5;

const table = (count: number): object => Object.fromEntries(times(count, (index) => [`k${index}`, index]));

const CASES: [name: string, schema: string, data: (count: number) => unknown][] = [
  ['table', 'a = {* tstr => uint}', table],
  ['table with bounds', 'a = {+ tstr => uint, ? k7: uint, 1*3 tstr => 0..9}', table],
  ['repeated group', 'a = {* (tstr => uint, tstr => int)}', table],
  [
    'records with a choice',
    'a = [* {type: "a", n: int} / {type: "b", ? tags: [* tstr]}]',
    (count) => times(count, (n) => (n % 2 === 0 ? { type: 'a', n } : { tags: ['x'], type: 'b' })),
  ],
];

const LARGE_BYTES = 20e6;
/** The first release takes no input as large as ours. */
const OTHER_BYTES = 2e6;
const MIN_SPEEDUP = 5;
const MAX_MEMORY_PER_BYTE = 3;

export async function cddlTargets(against: string | undefined): Promise<Target[]> {
  const other = against === undefined ? [] : [await speedTarget((await buildCommit(against)).root, against)];
  return [...growthTargets(), ...memoryTargets(), ...other];
}

export async function speedTarget(otherRoot: string, otherName: string): Promise<Target> {
  const builds = [
    [CddlSchema, LARGE_BYTES],
    [await schemaClassOf(otherRoot), OTHER_BYTES],
  ] as const;
  const [ours, theirs] = race(
    builds.map(([Schema, size]) => {
      const { text, input } = recordsCase('alone', size);
      const schema = new Schema(text);
      return {
        run: (bytes: Uint8Array) => {
          validateOrThrow(schema, bytes);
        },
        inputs: [input],
      };
    }),
  ) as [number, number];
  return atLeast(
    `CDDL records, speed per byte as a multiple of ${otherName}`,
    theirs / OTHER_BYTES / (ours / LARGE_BYTES),
    MIN_SPEEDUP,
  );
}

export function memoryTargets(): Target[] {
  const script = fileURLToPath(new URL('cddl-memory.js', import.meta.url));
  return Object.keys(PLACEMENTS).map((placement) => {
    const growth = Number(
      execFileSync(process.execPath, [script, placement, String(LARGE_BYTES)]).toString(),
    );
    return atMost(
      `CDDL 20 MB of records ${placement}, memory per byte`,
      growth / LARGE_BYTES,
      MAX_MEMORY_PER_BYTE,
    );
  });
}

function growthTargets(): Target[] {
  const rows = CASES.map(([name, text, data]) => {
    const schema = new CddlSchema(text);
    const run = (input: Uint8Array): void => {
      const [error] = schema.validate(input, { limits: { maxItems: 2 ** 22 } }).errors;
      if (error !== undefined) throw error;
    };
    const inputs = COUNTS.map(
      (count) => transcode(Buffer.from(JSON.stringify(data(count))), { from: 'json', to: 'cbor' }).bytes,
    );
    const milliseconds = race(inputs.map((input) => ({ run, inputs: [input] }))).map((time) => time / 1000);
    return [name, ...(milliseconds as [number, number, number])] as const;
  });
  printTable('Validating against CDDL, in ms', ['Case', ...COUNTS.map((count) => `${count} entries`)], rows);
  return rows.map(([name, , large, larger]) =>
    atMost(`CDDL ${name}, time per entry for four times the data`, larger / large / 4, MAX_GROWTH_PER_ENTRY),
  );
}
