import type { Parcel } from '../../core/buffers/output.js';
import type { Order, Outcome } from '../../operations/handler.js';

/** Both buffers are moved to the thread and back, so the pool that they came from gets them again. */
export interface Job {
  readonly order: Order;
  readonly input: Parcel;
  readonly output: Parcel;
}

export interface JobResult {
  readonly outcome: Outcome;
  readonly input: Parcel;
  readonly output: Parcel;
}
