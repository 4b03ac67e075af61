// Validating against a schema, beside decoding with cbor-x and checking the values with Ajv.
import { Ajv2020 } from 'ajv/dist/2020.js';
import { peerCodec } from '../data/peer.js';
import { cddlOf, schemaOf } from '../data/schemas.js';
import { atLeast, printTable, type Target } from '../report.js';
import { loadBuild } from './builds.js';
import { corpusCases, seededCases, valuesOf } from './cases.js';
import { race } from './measure.js';
import { cborOf, operation } from './tasks.js';

const LANGUAGES = ['CDDL', 'JSON Schema'];
const RECORDS = 'records';
const MIN_SPEEDUP = 3;

export async function validationTargets(corpus: string | undefined): Promise<Target[]> {
  const build = await loadBuild('.');
  const seeded = seededCases().filter(({ name, kind }) => kind === 'message' || name === RECORDS);
  const rows = [...seeded, ...corpusCases(corpus)].flatMap((each) => {
    const values = valuesOf(each);
    if (values === undefined) return [];
    const jsonSchema = schemaOf(values);
    const isValid = new Ajv2020().compile(jsonSchema);
    const run = (input: Buffer): void => {
      const items = each.isSequence
        ? (peerCodec.decodeMultiple(input) as unknown[])
        : [peerCodec.decode(input)];
      if (!items.every((item) => isValid(item))) throw new Error(`Ajv refuses ${each.name}.`);
    };
    const own = [`root = ${cddlOf(jsonSchema)}`, JSON.stringify(jsonSchema)].map((text) => {
      const schema = { bytes: Buffer.from(text), fileName: undefined };
      return operation(build, { operation: 'validate', options: { from: cborOf(each) }, schema }, each.cbor);
    });
    const [peer = NaN, ...times] = race([{ run, inputs: each.cbor }, ...own]);
    return { name: each.name, ratios: times.map((time) => peer / time) };
  });
  printTable(
    'Validating, times cbor-x with Ajv',
    ['Case', ...LANGUAGES],
    rows.map(({ name, ratios }) => [name, ...ratios]),
  );
  const { ratios } = rows.find(({ name }) => name === RECORDS)!;
  return LANGUAGES.map((language, index) =>
    atLeast(`Validating records with ${language}: times cbor-x with Ajv`, ratios[index]!, MIN_SPEEDUP),
  );
}
