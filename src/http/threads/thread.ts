import { move, transferableSymbol, valueSymbol } from 'piscina';
import { Output } from '../../core/buffers/output.js';
import { Handler } from '../../operations/handler.js';
import type { CompletedTask, Task } from './task.js';

export default function runTask(task: Task): unknown {
  const input = new Output();
  const output = new Output(task.request.limits);
  input.attach(task.input);
  output.attach(task.output);
  const result = new Handler(task.request).run(input.source(), output);
  const completed: CompletedTask = { result, input: input.detach(), output: output.detach() };
  return move({
    [transferableSymbol]: [completed.input.memory, completed.output.memory],
    [valueSymbol]: completed,
  });
}
