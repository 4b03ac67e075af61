import { transcode } from 'tagwire';
import { CddlSchema } from 'tagwire/cddl';
import { times } from '../data/random.js';
import { atMost, printTable, type Target } from '../report.js';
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

export function cddlTargets(): Target[] {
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
