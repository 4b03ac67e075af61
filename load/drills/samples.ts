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

export const FORM = { 'content-type': 'multipart/form-data; boundary=b' };

export function formOf(json: Buffer | string, schema: string): Buffer {
  const part = (name: string): string => `--b\r\ncontent-disposition: form-data; name=${name}\r\n\r\n`;
  const pieces = [part('data; filename=data.json'), json, `\r\n${part('schema')}${schema}\r\n--b--\r\n`];
  return Buffer.concat(pieces.map((piece) => Buffer.from(piece)));
}

/** A form with valid data, and a schema with so many patterns for names in any script. */
export function withPatterns(count: number): Buffer {
  const prefixItems = times(count, (index) => ({
    pattern: `^[\\p{L}\\p{N} ]{${index % 5},${200 + Math.floor(index / 5)}}$`,
  }));
  return formOf(JSON.stringify(times(count, () => 'Grüße an alle')), JSON.stringify({ prefixItems }));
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
