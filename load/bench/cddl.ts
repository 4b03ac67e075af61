import { transcode } from 'tagwire';
import { CddlSchema } from 'tagwire/cddl';
import { times } from '../data/random.js';
import { atMost, printTable, type Target } from '../report.js';
import { race } from './measure.js';

const COUNTS = [10_000, 100_000];
/** Ten times the data, with room for the collector. Quadratic time would give 100. */
const MAX_GROWTH = 20;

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

export function cddlTargets(): Target[] {
  const rows = CASES.map(([name, text, data]) => {
    const schema = new CddlSchema(text);
    const run = (input: Uint8Array): void => {
      const [error] = schema.validate(input).errors;
      if (error !== undefined) throw error;
    };
    const inputs = COUNTS.map(
      (count) => transcode(Buffer.from(JSON.stringify(data(count))), { from: 'json', to: 'cbor' }).bytes,
    );
    const [small, large] = race(inputs.map((input) => ({ run, inputs: [input] }))) as [number, number];
    return [name, small / 1000, large / 1000] as const;
  });
  printTable('Validating against CDDL', ['Case', '10,000 entries, ms', '100,000 entries, ms'], rows);
  return rows.map(([name, small, large]) =>
    atMost(`CDDL ${name}, ten times the data`, large / small, MAX_GROWTH),
  );
}
