import { KINDS } from '../data/documents.js';
import { toCbor } from '../data/peer.js';
import { Random } from '../data/random.js';
import { atMost, type Target } from '../report.js';
import { loadBuild } from './builds.js';
import type { Case } from './cases.js';
import { race } from './measure.js';
import { type PreparedTask, TASKS } from './tasks.js';

/** Both are larger than the caches of a core. */
const SIZES = [4e6, 40e6];
const MAX_GROWTH = 12;
const BYTES_PER_LEVEL = 40_000;

function nested(size: number): unknown {
  // Each level has enough items to need a wider head, which is the hard case for JSON to CBOR.
  const items = KINDS.integers(new Random(2), BYTES_PER_LEVEL);
  let value: unknown = 0;
  for (let level = 0; level < size / BYTES_PER_LEVEL; level++) value = [value, ...items];
  return value;
}

const SHAPES: Record<string, (size: number) => unknown> = {
  'wide map': (size) => KINDS['wide map'](new Random(2), size),
  'long array': (size) => KINDS.integers(new Random(2), size),
  'deep nesting': nested,
  'long string': (size) => KINDS['long string'](new Random(2), size),
};

export async function growthTargets(): Promise<Target[]> {
  const build = await loadBuild('.');
  return Object.entries(SHAPES).flatMap(([name, make]) => {
    const cases = SIZES.map(make).map((value): Case => {
      const json = [Buffer.from(JSON.stringify(value))];
      return { name, kind: 'stress', isSequence: false, cbor: [toCbor(value)], json };
    });
    return (['CBOR to JSON', 'JSON to CBOR'] as const).map((task) => {
      const [small, large] = cases.map((each) => TASKS[task](build, each)) as [PreparedTask, PreparedTask];
      const [once = NaN, tenfold = NaN] = race([small, large]);
      // Ten times the items is not exactly ten times the bytes.
      const growth = large.inputs[0]!.length / small.inputs[0]!.length;
      return atMost(`${task}: time for ten times the ${name}`, (tenfold / once) * (10 / growth), MAX_GROWTH);
    });
  });
}
