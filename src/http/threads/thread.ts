import { move, transferableSymbol, valueSymbol } from 'piscina';
import { Output } from '../../core/buffers/output.js';
import { Plan } from '../../operations/handler.js';
import type { Job, JobResult } from './task.js';

export default function runJob(job: Job): unknown {
  const input = new Output();
  const output = new Output(job.order.limits);
  input.unpack(job.input);
  output.unpack(job.output);
  const outcome = new Plan(job.order).run(input.source(), output);
  const result: JobResult = { outcome, input: input.pack(), output: output.pack() };
  return move({ [transferableSymbol]: [result.input.memory, result.output.memory], [valueSymbol]: result });
}
