// The code of a thread.
import { getHeapStatistics } from 'node:v8';
import { parentPort, workerData } from 'node:worker_threads';
import { Output } from '../../core/buffers/output.js';
import { runWithin, WorkInterrupted } from '../../core/work-limits.js';
import { handlerFor } from '../../operations/table.js';
import { collectGarbage, keepAtMost } from '../memory/garbage.js';
import type { CompletedTask, Task, ThreadSettings } from './task.js';

const { keptBytes } = workerData as ThreadSettings;
if (keptBytes !== undefined) keepAtMost(keptBytes);
const maxGarbageBytes = keptBytes === undefined ? 2 ** 28 : 2 * keptBytes;

function memoryInUse(): number {
  const { total_physical_size: heap, external_memory: buffers } = getHeapStatistics();
  return heap + buffers;
}

// Loading leaves garbage, which a thread that waits would keep for good.
collectGarbage();
let memoryAtRest = memoryInUse();

function runTask({ request, maxBytes, ...buffers }: Task): CompletedTask {
  const input = new Output();
  const output = new Output(request.limits);
  input.attach(buffers.input);
  output.attach(buffers.output);
  let result: CompletedTask['result'];
  try {
    const limits = { maxMilliseconds: Infinity, maxBytes, collectGarbage };
    const outcome = runWithin(limits, () => handlerFor(request).run(input.source(), output));
    result = outcome instanceof WorkInterrupted ? undefined : outcome;
  } catch (caught) {
    result = caught instanceof Error ? caught : new Error(String(caught));
  }
  if (result === undefined || result instanceof Error || result.problem !== undefined) output.release();
  return { result, input: input.detach(), output: output.detach() };
}

parentPort!.on('message', (task: Task) => {
  const completed = runTask(task);
  const transferred = [completed.input.memory, completed.output.memory];
  const leaving = transferred.reduce((sum, memory) => sum + memory.byteLength, 0);
  // The memory of this work is given to the next as soon as the result is there.
  if (memoryInUse() - leaving > memoryAtRest + maxGarbageBytes) {
    collectGarbage();
    memoryAtRest = memoryInUse() - leaving;
  }
  parentPort!.postMessage(completed, transferred);
});
