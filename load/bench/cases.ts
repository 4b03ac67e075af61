import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { CborReader } from 'tagwire';
import { KINDS, message, record } from '../data/documents.js';
import { type Direction, parseLines, toCbor } from '../data/peer.js';
import { Random, times } from '../data/random.js';

export interface Case {
  readonly name: string;
  /** Documents count for the geometric mean. The other cases stress one kind of data each. */
  readonly isDocument: boolean;
  readonly isSequence: boolean;
  /** Small cases have many inputs, so that the processor cannot learn one by heart. */
  readonly inputs: Record<Direction, Buffer[]>;
}

const STRESS_BYTES = 500_000;

export function caseOf(name: string, isDocument: boolean, values: readonly unknown[]): Case {
  const json = values.map((value) => Buffer.from(JSON.stringify(value)));
  return {
    name,
    isDocument,
    isSequence: false,
    inputs: { 'cbor-to-json': values.map(toCbor), 'json-to-cbor': json },
  };
}

export function seededCases(): Case[] {
  const random = new Random(1);
  return [
    caseOf(
      '50 B message',
      true,
      times(256, () => message(random)),
    ),
    caseOf(
      '2 KB record',
      true,
      times(64, () => record(random)),
    ),
    ...Object.entries(KINDS).map(([name, make]) => caseOf(name, false, [make(random, STRESS_BYTES)])),
  ];
}

/** The .json and .ndjson files of a folder, as they are. */
export function corpusCases(folder: string): Case[] {
  return readdirSync(folder)
    .filter((name) => /\.(nd)?json$/.test(name))
    .map((name) => {
      const text = readFileSync(join(folder, name));
      const isSequence = name.endsWith('.ndjson');
      const values: unknown[] = isSequence ? parseLines(text) : [JSON.parse(text.toString())];
      const cbor = Buffer.concat(values.map(toCbor));
      return {
        name,
        isDocument: true,
        isSequence,
        inputs: { 'cbor-to-json': [cbor], 'json-to-cbor': [text] },
      };
    });
}

export function hasFloats({ inputs }: Case): boolean {
  const reader = new CborReader(Buffer.concat(inputs['cbor-to-json']));
  for (let token = reader.next(); token !== undefined; token = reader.next())
    if (token === 'float') return true;
  return false;
}

function nested(depth: number): unknown {
  // Each level has enough items to need a wider head, which is the hard case for JSON to CBOR.
  let value: unknown = 0;
  for (let level = 0; level < depth; level++) value = [value, ...times(30, (index) => index)];
  return value;
}

/** Each shape at one size, and at ten times that. */
export function scalingCases(): (readonly [Case, Case])[] {
  const shapes: Record<string, (scale: number) => unknown> = {
    'wide map': (scale) => KINDS['wide map'](new Random(2), 200_000 * scale),
    'long array': (scale) => KINDS.integers(new Random(2), 1_000_000 * scale),
    'deep nesting': (scale) => nested(100 * scale),
    'long string': (scale) => KINDS['long string'](new Random(2), 200_000 * scale),
  };
  return Object.entries(shapes).map(([name, make]) => [
    caseOf(name, false, [make(1)]),
    caseOf(name, false, [make(10)]),
  ]);
}
