// Each format, option and schema, as a share of the speed of the plain conversion of the same document to JSON.
import { TagwireError } from '#dist/index.js';
import { schemaOf } from '../data/schemas.js';
import { atLeast, geometricMean, printTable, type Target } from '../report.js';
import { type Build, buildCommit, loadBuild } from './builds.js';
import { type Case, corpusCases, typedCases, valuesOf } from './cases.js';
import type { CodecFlags } from './codec.js';
import { race } from './measure.js';
import {
  cborOf,
  fromCbor,
  fromText,
  jsonOf,
  operation,
  type PreparedTask,
  type Task,
  TASKS,
} from './tasks.js';

function withJsonSchema(isFromJson: boolean): Task {
  return (build, each) => {
    const values = valuesOf(each);
    if (values === undefined) return undefined;
    const schema = { bytes: Buffer.from(JSON.stringify(schemaOf(values))), fileName: undefined };
    const [cbor, json] = [cborOf(each), jsonOf(each)];
    const options = isFromJson ? { from: json, to: cbor } : { from: cbor, to: json };
    return operation(build, { operation: 'transcode', options, schema }, isFromJson ? each.json! : each.cbor);
  };
}

/** Each with its target, for the geometric mean over the corpus. */
const PATHS: Record<string, readonly [task: Task, goal: number]> = {
  interpret: [fromCbor((each) => ({ to: jsonOf(each), interpret: true })), 0.6],
  'bytes=text': [fromCbor((each) => ({ to: jsonOf(each), bytes: 'text' })), 0.6],
  'from base64': [fromText('base64', jsonOf), 0.6],
  'from hex': [fromText('hex', jsonOf), 0.6],
  'to hex': [fromCbor(() => ({ to: 'hex' })), 0.6],
  'to diag': [TASKS['to diag'], 0.5],
  'to dag-json': [fromCbor(() => ({ to: 'dag-json' })), 0.25],
  'profile=dcbor': [fromCbor((each) => ({ to: cborOf(each), profile: 'dcbor' })), 0.25],
  'to annotated': [fromCbor(() => ({ to: 'annotated' })), 0.05],
  'JSON Schema, to JSON': [withJsonSchema(false), 0.25],
  'JSON Schema, to CBOR': [withJsonSchema(true), 0.25],
};
const FOR_TYPED_CASES = ['interpret', 'bytes=text'];

/** Undefined if the path must refuse the document, as DAG-JSON does one with tags. */
function prepare(task: Task, build: Build, each: Case): PreparedTask | undefined {
  try {
    return task(build, each);
  } catch (caught) {
    if (caught instanceof TagwireError) return undefined;
    throw caught;
  }
}

export async function pathTargets({ corpus, only = '', against }: CodecFlags): Promise<Target[]> {
  const build = await loadBuild('.');
  const other = against === undefined ? undefined : await buildCommit(against);
  const cases = [...corpusCases(corpus), ...typedCases()];
  const rows = Object.entries(PATHS).map(([name, [task, goal]]) => {
    const shares = cases.map((each) => {
      const applies = each.kind === 'corpus' || FOR_TYPED_CASES.includes(name);
      const own = applies && new RegExp(only).test(`${each.name} ${name}`) && prepare(task, build, each);
      if (!own) return undefined;
      const [input] = own.inputs as [Buffer];
      if (other && !Buffer.from(own.output(input)).equals(task(other, each)!.output(input)))
        throw new Error(`${name} of ${each.name}: the output differs from that of ${against!}.`);
      const [plain = NaN, time = NaN] = race([TASKS['CBOR to JSON'](build, each)!, own]);
      return plain / time;
    });
    return { name, goal, shares, ofCorpus: shares.filter((_, index) => cases[index]!.kind === 'corpus') };
  });
  printTable(
    'Share of the speed of plain CBOR to JSON',
    ['Path', ...cases.map(({ name }) => name.replace(/\.\w+$/, ''))],
    rows.map(({ name, shares }) => [name, ...shares.map((share) => share ?? '')]),
  );
  // A mean over some of the cases is not the measure that a target names.
  if (only !== '') return [];
  return rows.flatMap(({ name, goal, ofCorpus }) => {
    const shares = ofCorpus.filter((share) => share !== undefined);
    if (shares.length === 0) return [];
    return atLeast(`${name}: share of the plain conversion, mean of the corpus`, geometricMean(shares), goal);
  });
}
