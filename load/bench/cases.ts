import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { encode } from 'tagwire';
import { KINDS, message, record, TYPED_KINDS } from '../data/documents.js';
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

const DEFAULT_CORPUS = '../shared/corpus';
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

export function typedCases(): Case[] {
  return Object.entries(TYPED_KINDS).map(([name, make]) => {
    const cbor = [Buffer.from(encode(make(new Random(4), STRESS_BYTES)))];
    return { name, kind: 'stress', isSequence: false, cbor, json: undefined };
  });
}

/** The JSON, NDJSON and CBOR files of a folder, as they are. */
export function corpusCases(folder: string | undefined): Case[] {
  if (folder === undefined) {
    if (existsSync(DEFAULT_CORPUS)) return corpusCases(DEFAULT_CORPUS);
    console.log('\nSkipped: the real documents need --corpus DIR.');
    return [];
  }
  const names = readdirSync(folder).filter((name) => /\.((nd)?json|cbor(seq)?)$/.test(name));
  return names.map((name) => {
    const content = readFileSync(join(folder, name));
    const common = { name, kind: 'corpus', isSequence: /\.(ndjson|cborseq)$/.test(name) } as const;
    if (!name.endsWith('json')) return { ...common, cbor: [content], json: undefined };
    const values: unknown[] = common.isSequence ? parseLines(content) : [JSON.parse(content.toString())];
    return { ...common, cbor: [Buffer.concat(values.map(toCbor))], json: [content] };
  });
}

/** The items of a case that came from JSON. */
export function valuesOf({ json, isSequence }: Case): unknown[] | undefined {
  return json?.flatMap((text) => (isSequence ? parseLines(text) : [JSON.parse(text.toString()) as unknown]));
}
