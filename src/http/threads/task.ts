import type { DetachedBuffer } from '../../core/buffers/output.js';
import type { OperationRequest, OperationResult } from '../../operations/operation.js';

/** Both buffers are moved to the thread and back, so the pool that they came from gets them again. */
export interface Task {
  readonly request: OperationRequest;
  readonly input: DetachedBuffer;
  readonly output: DetachedBuffer;
}

export interface CompletedTask {
  readonly result: OperationResult;
  readonly input: DetachedBuffer;
  readonly output: DetachedBuffer;
}
