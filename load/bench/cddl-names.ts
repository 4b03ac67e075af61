import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { transcode } from 'tagwire';
import { CddlSchema } from 'tagwire/cddl';
import { times } from '../data/random.js';
import { atLeast, type Target } from '../report.js';
import { buildCommit, schemaClassOf } from './builds.js';
import { recordsCase } from './cddl-records.js';
import { type Contender, race } from './measure.js';

const TO_JSON = { from: 'cbor', to: 'json' } as const;
const TO_CBOR = { from: 'json', to: 'cbor' } as const;
const RECORDS_BYTES = 5e5;
const MIN_SHARE = 0.1;
const MIN_SPEEDUP = 10;
const CARDANO = join(process.env.TAGWIRE_VECTORS ?? '../shared/vectors', 'cardano');

const READINGS = `readings = [* {
  &(id: 1) => uint, &(name: 2) => tstr, &(raw: 3) => bstr .size 16, ? &(at: 4) => time,
  &(values: 5) => [* float], &(ok: 6) => bool}]`;

function readingsCase(): { text: string; input: Uint8Array } {
  const readings = times(8000, (id) => ({
    id,
    name: `sensor ${id}`,
    raw: Buffer.alloc(16, id).toString('base64url'),
    at: 17e8 + id,
    values: [id + 0.1, 1.5],
    ok: true,
  }));
  const json = Buffer.from(JSON.stringify(readings));
  return { text: READINGS, input: new CddlSchema(READINGS).transcode(json, TO_CBOR).bytes };
}

function bothWays(schema: CddlSchema, inputs: readonly Uint8Array[]): Contender<Uint8Array>[] {
  return [
    { run: (input) => schema.transcode(input, TO_JSON), inputs },
    {
      run: (input) => schema.transcode(input, TO_CBOR),
      inputs: inputs.map((input) => schema.transcode(input, TO_JSON).bytes),
    },
  ];
}

export async function nameTargets(against: string | undefined): Promise<Target[]> {
  if (against === undefined) return recordTargets();
  const Other = await schemaClassOf((await buildCommit(against)).root);
  return [...recordTargets(), ...cardanoTargets(Other, against)];
}

function recordTargets(): Target[] {
  const cases = { text: recordsCase('alone', RECORDS_BYTES), integer: readingsCase() };
  return Object.entries(cases).flatMap(([keys, { text, input }]) => {
    const [plain = NaN, toJson = NaN, toCbor = NaN] = race([
      { run: (bytes: Uint8Array) => transcode(bytes, TO_JSON), inputs: [input] },
      ...bothWays(new CddlSchema(text), [input]),
    ]);
    return [
      atLeast(`Names, ${keys} keys, to JSON: share of plain CBOR to JSON`, plain / toJson, MIN_SHARE),
      atLeast(`Names, ${keys} keys, to CBOR: share of plain CBOR to JSON`, plain / toCbor, MIN_SHARE),
    ];
  });
}

function cardanoTargets(Other: typeof CddlSchema, otherName: string): Target[] {
  if (!existsSync(CARDANO)) {
    console.log('\nSkipped: the Cardano transactions need the vector set cardano.');
    return [];
  }
  const read = (name: string): string => readFileSync(join(CARDANO, name), 'utf8');
  const transactions = readdirSync(CARDANO)
    .filter((name) => name.endsWith('.tx'))
    .map((name) => Buffer.from(read(name).trim(), 'hex'));
  const [toJson = NaN, toCbor = NaN, theirsToJson = NaN, theirsToCbor = NaN] = race(
    [CddlSchema, Other].flatMap((Schema) =>
      bothWays(new Schema(read('conway.cddl'), { rule: 'transaction' }), transactions),
    ),
  );
  return [
    atLeast(`Names, Cardano transactions to JSON: times ${otherName}`, theirsToJson / toJson, MIN_SPEEDUP),
    atLeast(`Names, Cardano transactions to CBOR: times ${otherName}`, theirsToCbor / toCbor, MIN_SPEEDUP),
  ];
}
