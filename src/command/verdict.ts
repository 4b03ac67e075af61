import { FORMATS } from '../formats/table.js';
import { transcode } from '../formats/transcoder.js';
import type { OperationRequest } from '../operations/operation.js';
import { type Problem, ProblemError } from '../operations/problem.js';
import type { Sink } from './sink.js';

/** The report of a validation that failed, if that is what was thrown. */
export function failedVerdict(caught: unknown): Problem | undefined {
  return caught instanceof ProblemError && caught.problem.valid === false ? caught.problem : undefined;
}

export function writeVerdict(
  verdict: Problem,
  { to, pretty }: OperationRequest['options'],
  sink: Sink,
): Promise<void> {
  const json = JSON.stringify(verdict, null, pretty === true ? 2 : 0);
  return to === 'cbor'
    ? sink.write(transcode(Buffer.from(json), { from: 'json', to }).bytes, FORMATS.cbor)
    : sink.write(Buffer.from(`${json}\n`), FORMATS.json);
}
