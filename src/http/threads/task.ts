import type { DetachedBuffer } from '../../core/buffers/output.js';
import type { OperationRequest, OperationResult } from '../../operations/operation.js';

/** Both buffers are moved to the thread and back, so the pool that they came from gets them again. */
export interface Task {
  readonly request: OperationRequest;
  readonly input: DetachedBuffer;
  readonly output: DetachedBuffer;
  /** The memory that the work may take. */
  readonly maxBytes: number;
}

export interface CompletedTask {
  /** Undefined if the work needs more memory than it was given. An `Error` is a bug. */
  readonly result: OperationResult | Error | undefined;
  readonly input: DetachedBuffer;
  readonly output: DetachedBuffer;
}

export interface ThreadSettings {
  /** Undefined if memory has no bound. */
  readonly keptBytes: number | undefined;
}
