import { build, encode } from 'tagwire/gordian';
import { times } from '../data/random.js';
import { atMost, printTable, type Target } from '../report.js';
import { race } from './measure.js';

const COUNTS = [10_000, 100_000] as const;

export function gordianTargets(): Target[] {
  const [small, large] = race(
    COUNTS.map((count) => ({
      run: (description: object) => encode(build(description)),
      inputs: [
        {
          subject: 'Alice',
          assertions: times(count, (index) => ({ predicate: `field ${index}`, object: index })),
        },
      ],
    })),
  ) as [number, number];
  printTable(
    'Building and encoding an envelope',
    ['Assertions', 'ms'],
    [
      [COUNTS[0], small / 1000],
      [COUNTS[1], large / 1000],
    ],
  );
  const bound = (COUNTS[1] * Math.log(COUNTS[1])) / (COUNTS[0] * Math.log(COUNTS[0]));
  return [atMost('time for ten times the assertions', large / small, bound)];
}
