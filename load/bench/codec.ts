import { agree, type Direction, PEER, PEER_FOR_SEQUENCES } from '../data/peer.js';
import { atLeast, atMost, geometricMean, printTable, type Target } from '../report.js';
import { type Build, buildCommit, loadBuild, type OtherBuild } from './builds.js';
import { type Case, corpusCases, seededCases } from './cases.js';
import { type Contender, type ExternalContender, heapBytesPerCall, race } from './measure.js';
import { type NativeName, nativePeer } from './native.js';
import { type PreparedTask, selection, type TaskName, TASKS } from './tasks.js';

export interface CodecFlags {
  readonly corpus?: string;
  readonly only?: string;
  readonly against?: string;
}

type Rival = 'commit' | 'cbor-x' | NativeName;

interface Row {
  readonly task: TaskName;
  readonly each: Case;
  readonly inputBytes: number;
  readonly microseconds: number;
  /** How many times as fast as each rival Tagwire is. */
  readonly ratios: Partial<Record<Rival, number>>;
  readonly heapBytes: number | undefined;
}

const FIRST_RELEASE = '8e79dcf';
/** Times the first release, as a geometric mean over the corpus. */
const GOALS: Partial<Record<TaskName, number>> = {
  'JSON to CBOR': 2,
  'CBOR to JSON': 2,
  validate: 4,
  wrap: 4,
  'to diag': 4,
  'to typed JSON': 4,
  'from diag': 3,
  pretty: 3,
  'profile=core': 2,
};
const DIRECTIONS: Partial<Record<TaskName, Direction>> = {
  'JSON to CBOR': 'json-to-cbor',
  'CBOR to JSON': 'cbor-to-json',
};
const WITHOUT_GARBAGE: readonly TaskName[] = ['JSON to CBOR', 'CBOR to JSON', 'validate'];
const MAX_HEAP_BYTES = 255;
const FLOATS = '17-digit floats';

/** Each rival that can do the task, after a check that it gives the same output. */
function rivalsOf(
  task: TaskName,
  each: Case,
  own: PreparedTask,
  other: Build | undefined,
): Map<Rival, Contender | ExternalContender> {
  const rivals = new Map<Rival, Contender | ExternalContender>();
  const add = (
    rival: Rival,
    contender: Contender | ExternalContender,
    agrees: (output: Buffer, input: Buffer) => boolean,
  ): void => {
    if (!own.inputs.every((input) => agrees(Buffer.from(own.output(input)), input)))
      throw new Error(`${task} of ${each.name}: the output differs from that of ${rival}.`);
    rivals.set(rival, contender);
  };
  const earlier = other && TASKS[task](other, each);
  if (earlier) add('commit', earlier, (output, input) => output.equals(earlier.output(input)));
  const direction = DIRECTIONS[task];
  if (direction !== undefined && each.json !== undefined && !each.exceedsDoubles) {
    const run = (each.isSequence ? PEER_FOR_SEQUENCES : PEER)[direction];
    add('cbor-x', { run, inputs: own.inputs }, (output, input) => agree(direction, output, run(input)));
  }
  const addNative = (
    name: NativeName,
    job: string,
    agrees: (own: Buffer, theirs: Buffer) => boolean,
  ): void => {
    const run = nativePeer(name);
    if (run === undefined) return;
    const time = (milliseconds: number): number => Number(run(job, own.inputs[0]!, milliseconds));
    add(name, time, (output, input) => agrees(output, run(job, input, 0)));
  };
  if (task === 'JSON to CBOR' && each.kind === 'corpus')
    addNative('simdjson', each.isSequence ? 'lines' : 'one', (output, theirs) => output.equals(theirs));
  if (direction !== undefined && each.name === FLOATS)
    addNative('serde', direction, (output, theirs) => agree(direction, output, theirs));
  return rivals;
}

function measureAll(cases: readonly Case[], build: Build, other: Build | undefined, only = ''): Row[] {
  // All are checked before any is timed, so that the compilers have seen all kinds of data, as in a service.
  const races = (Object.keys(TASKS) as TaskName[]).flatMap((task) =>
    cases.flatMap((each) => {
      const isChosen =
        (each.kind !== 'stress' || WITHOUT_GARBAGE.includes(task)) &&
        new RegExp(only).test(`${each.name} ${task}`);
      const own = isChosen ? TASKS[task](build, each) : undefined;
      return own === undefined ? [] : { task, each, own, rivals: rivalsOf(task, each, own, other) };
    }),
  );
  return races.map(({ task, each, own, rivals }) => {
    const [microseconds = NaN, ...others] = race([own, ...rivals.values()]);
    return {
      task,
      each,
      inputBytes: own.inputs.reduce((sum, input) => sum + input.length, 0) / own.inputs.length,
      microseconds,
      ratios: Object.fromEntries(
        [...rivals.keys()].map((rival, index) => [rival, others[index]! / microseconds]),
      ),
      heapBytes: WITHOUT_GARBAGE.includes(task) ? heapBytesPerCall(own, microseconds) : undefined,
    };
  });
}

const ratiosOf = (rows: readonly Row[], rival: Rival): number[] =>
  rows.flatMap(({ ratios }) => ratios[rival] ?? []);

function targetsOf(rows: readonly Row[], other: OtherBuild | undefined): Target[] {
  const targets: Target[] = [];
  const add = (
    measure: string,
    ratios: readonly number[],
    summarize: (ratios: readonly number[]) => number,
    goal: number,
  ): void => {
    if (ratios.length > 0) targets.push(atLeast(measure, summarize(ratios), goal));
  };
  const worst = (ratios: readonly number[]): number => Math.min(...ratios);
  const corpusOf = (name: string): Row[] =>
    rows.filter(({ task, each }) => task === name && each.kind === 'corpus');
  if (other?.commit.startsWith(FIRST_RELEASE)) {
    for (const [task, goal] of Object.entries(GOALS))
      add(
        `${task}: times ${FIRST_RELEASE}, mean of the corpus`,
        ratiosOf(corpusOf(task), 'commit'),
        geometricMean,
        goal,
      );
    const blocks = corpusOf('CBOR to JSON').filter(({ each }) => each.name.startsWith('cardano'));
    add(`Cardano blocks to NDJSON: times ${FIRST_RELEASE}`, ratiosOf(blocks, 'commit'), worst, 1.5);
    add(`Any case: times ${FIRST_RELEASE}, worst`, ratiosOf(rows, 'commit'), worst, 1);
  }
  add('JSON to CBOR: times simdjson, mean of the corpus', ratiosOf(rows, 'simdjson'), geometricMean, 0.9);
  for (const task of Object.keys(DIRECTIONS)) {
    const ofTask = rows.filter((row) => row.task === task);
    const documents = ofTask.filter(({ each }) => each.kind !== 'stress');
    add(
      `${task}: times cbor-x, mean of the messages and the corpus`,
      ratiosOf(documents, 'cbor-x'),
      geometricMean,
      6,
    );
    add(`${task}: times serde, ${FLOATS}`, ratiosOf(ofTask, 'serde'), worst, 1);
    add(`${task}: times cbor-x, worst`, ratiosOf(ofTask, 'cbor-x'), worst, 1);
  }
  const heap = rows.flatMap(({ heapBytes }) => heapBytes ?? []);
  if (heap.length > 0) targets.push(atMost('Heap bytes per call, worst', Math.max(...heap), MAX_HEAP_BYTES));
  return targets;
}

function selectionTargets(build: Build, cases: readonly Case[]): Target[] {
  const ratios = cases.flatMap((each) => {
    const selecting = each.kind === 'corpus' ? selection(build, each) : undefined;
    if (selecting === undefined) return [];
    const [own = NaN, validating = NaN] = race([selecting, TASKS.validate(build, each)!]);
    return own / validating;
  });
  return ratios.length === 0
    ? []
    : [atMost('at=: time as a share of validating, mean of the corpus', geometricMean(ratios), 1)];
}

export async function codecTargets({ corpus, only, against }: CodecFlags): Promise<Target[]> {
  const cases = [...seededCases(), ...corpusCases(corpus)];
  const other = against === undefined ? undefined : await buildCommit(against);
  const build = await loadBuild('.');
  const rows = measureAll(cases, build, other, only);
  for (const task of new Set(rows.map((row) => row.task))) {
    printTable(
      task,
      [
        'Case',
        'Input bytes',
        'µs',
        'MB/s',
        `Times ${against ?? 'a commit'}`,
        'Times cbor-x',
        'Times simdjson',
        'Times serde',
        'Heap bytes',
      ],
      rows
        .filter((row) => row.task === task)
        .map(({ each, inputBytes, microseconds, ratios, heapBytes }) => [
          each.name,
          inputBytes,
          microseconds,
          inputBytes / microseconds,
          ...[ratios.commit, ratios['cbor-x'], ratios.simdjson, ratios.serde, heapBytes].map(
            (cell) => cell ?? '',
          ),
        ]),
    );
  }
  // A mean over some of the cases is not the measure that a target names.
  return only === undefined ? [...targetsOf(rows, other), ...selectionTargets(build, cases)] : [];
}
