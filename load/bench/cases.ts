import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { KINDS, message, record } from '../data/documents.js';
import { parseLines, toCbor } from '../data/peer.js';
import { Random, times } from '../data/random.js';

export interface Case {
  readonly name: string;
  /** The cases of kind `stress` have one kind of data each. */
  readonly kind: 'corpus' | 'message' | 'stress';
  readonly isSequence: boolean;
  /** Small cases have many inputs, so that the processor cannot learn one by heart. */
  readonly cbor: readonly Buffer[];
  /** Undefined for CBOR that did not come from JSON. */
  readonly json: readonly Buffer[] | undefined;
  /** Set if it has integers that a double cannot hold. */
  readonly exceedsDoubles?: true;
}

export const DEFAULT_CORPUS = '../shared/corpus';
const STRESS_BYTES = 500_000;

function caseOf(name: string, kind: Case['kind'], values: readonly unknown[]): Case {
  const json = values.map((value) => Buffer.from(JSON.stringify(value)));
  return { name, kind, isSequence: false, cbor: values.map(toCbor), json };
}

/** `JSON.stringify` cannot write these, and `JSON.parse` rounds them, so cbor-x is no rival here. */
function longIntegers(random: Random): Case {
  const values = times(STRESS_BYTES / 20, () => random.bytes(8).readBigInt64BE());
  const json = [Buffer.from(`[${values.join()}]`)];
  return {
    name: '64-bit integers',
    kind: 'stress',
    isSequence: false,
    cbor: [toCbor(values)],
    json,
    exceedsDoubles: true,
  };
}

export function seededCases(): Case[] {
  const random = new Random(1);
  const messages = times(256, () => message(random));
  const records = times(64, () => record(random));
  return [
    caseOf('50 B message', 'message', messages),
    caseOf('2 KB record', 'message', records),
    ...Object.entries(KINDS).map(([name, make]) => caseOf(name, 'stress', [make(random, STRESS_BYTES)])),
    longIntegers(random),
  ];
}

/** The JSON, NDJSON and CBOR files of a folder, as they are. */
export function corpusCases(folder: string): Case[] {
  const names = readdirSync(folder).filter((name) => /\.((nd)?json|cbor(seq)?)$/.test(name));
  return names.map((name) => {
    const content = readFileSync(join(folder, name));
    const common = { name, kind: 'corpus', isSequence: /\.(ndjson|cborseq)$/.test(name) } as const;
    if (!name.endsWith('json')) return { ...common, cbor: [content], json: undefined };
    const values: unknown[] = common.isSequence ? parseLines(content) : [JSON.parse(content.toString())];
    return { ...common, cbor: [Buffer.concat(values.map(toCbor))], json: [content] };
  });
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
    caseOf(name, 'stress', [make(1)]),
    caseOf(name, 'stress', [make(10)]),
  ]);
}
