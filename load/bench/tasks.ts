// What is timed. Each task is prepared for a build and a case, and gives its output for a check first.
import type { TranscodeOptions } from 'tagwire';
import type { OperationRequest } from '#dist/operations/operation.js';
import type { Build } from './builds.js';
import type { Case } from './cases.js';
import type { Contender } from './measure.js';

export interface PreparedTask extends Contender {
  readonly output: (input: Buffer) => Uint8Array;
}

/** Undefined if the case has no such input. */
export type Task = (build: Build, each: Case) => PreparedTask | undefined;

type Name = TranscodeOptions['to'];

export const cborOf = ({ isSequence }: Case): Name => (isSequence ? 'cbor-seq' : 'cbor');
export const jsonOf = ({ isSequence }: Case): Name => (isSequence ? 'ndjson' : 'json');

function conversion({ library }: Build, options: TranscodeOptions, inputs: readonly Buffer[]): PreparedTask {
  const transcoder = new library.Transcoder(options);
  const output = (input: Buffer): Uint8Array => transcoder.convert(input);
  const target = Buffer.alloc(Math.max(...inputs.map((input) => output(input).length)));
  return { inputs, output, run: (input) => transcoder.convertInto(target, 0, input) };
}

export function fromCbor(to: (each: Case) => Omit<TranscodeOptions, 'from'>): Task {
  return (build, each) => conversion(build, { from: cborOf(each), ...to(each) }, each.cbor);
}

/** Reads what Tagwire prints in that format. */
export function fromText(from: Name, to = cborOf): Task {
  return (build, each) => {
    const printer = new build.library.Transcoder({ from: cborOf(each), to: from });
    const inputs = each.cbor.map((cbor) => Buffer.from(printer.convert(cbor)));
    return conversion(build, { from, to: to(each) }, inputs);
  };
}

const validation: Task = ({ library }, each) => {
  const options = { from: cborOf(each) };
  const run = (input: Buffer): boolean => library.validate(input, options).valid;
  return { inputs: each.cbor, run, output: (input) => Buffer.from(String(run(input))) };
};

/** For what is no function of the library. */
export function operation(
  { library, handlerFor, Source, Output }: Build,
  request: Omit<OperationRequest, 'limits'>,
  inputs: readonly Buffer[],
): PreparedTask {
  const handler = handlerFor({ ...request, limits: library.DEFAULT_LIMITS });
  const buffer = new Output();
  const run = (input: Buffer): void => {
    buffer.release();
    const { problem } = handler.run(Source.of(input), buffer);
    if (problem !== undefined) throw new Error(`${request.operation} has failed: ${problem.detail}`);
  };
  const output = (input: Buffer): Uint8Array => {
    run(input);
    return buffer.copy();
  };
  return { inputs, run, output };
}

const wrapping: Task = (build, each) => {
  const options = { tags: '1000', from: cborOf(each) };
  return operation(build, { operation: 'envelope wrap', options }, each.cbor);
};

/** Takes the last scalar of a document, for which all of it has to be passed. Older builds cannot. */
export function selection(build: Build, each: Case): PreparedTask | undefined {
  if (each.isSequence || each.json === undefined) return undefined;
  let at = '';
  for (
    let value: unknown = JSON.parse(each.json[0]!.toString());
    typeof value === 'object' && value !== null;
  ) {
    const last = Object.entries(value).at(-1);
    if (last !== undefined) at += `/${last[0]}`;
    value = last?.[1];
  }
  return conversion(build, { from: 'cbor', to: 'cbor', at }, each.cbor);
}

export const TASKS = {
  'JSON to CBOR': (build, each) =>
    each.json && conversion(build, { from: jsonOf(each), to: cborOf(each) }, each.json),
  'CBOR to JSON': fromCbor((each) => ({ to: jsonOf(each) })),
  validate: validation,
  wrap: wrapping,
  'to diag': fromCbor(() => ({ to: 'diag' })),
  'to typed JSON': fromCbor(() => ({ to: 'typed-json' })),
  'from diag': fromText('diag'),
  'from typed JSON': fromText('typed-json'),
  pretty: fromCbor(() => ({ to: 'json', pretty: true })),
  'profile=core': fromCbor((each) => ({ to: cborOf(each), profile: 'core' })),
} satisfies Record<string, Task>;

export type TaskName = keyof typeof TASKS;
