import { Encoder } from 'cbor-x';
import { times } from '../data/random.js';
import type { Answer } from './service.js';

const BYTES_PER_ROW = 100;
const peer = new Encoder({ useRecords: false, variableMapSize: true });

/** One document in both forms, neither of them made by Tagwire. */
export interface Sample {
  readonly cbor: Buffer;
  readonly json: Buffer;
}

export function sample(size: number, seed = 0): Sample {
  const rows = times(Math.ceil(size / BYTES_PER_ROW), (index) => ({
    id: seed + index,
    text: `é${seed}`.padEnd(85, 'x'),
  }));
  return { cbor: Buffer.from(peer.encode(rows)), json: Buffer.from(JSON.stringify(rows)) };
}

/** Counts answers by what became of them. */
export class Tally {
  right = 0;
  wrong = 0;
  overloaded = 0;
  /** Any other status, or none. */
  failed = 0;

  add({ status, body }: Answer, expected: Buffer): void {
    if (status === 200) this[body.equals(expected) ? 'right' : 'wrong']++;
    else this[status === 503 ? 'overloaded' : 'failed']++;
  }
}
