import { detailsOf, type ErrorCode, type ErrorDetails, TagwireError } from '../core/errors.js';

/** An error as plain data, which can cross threads and be written as JSON. */
export interface Fault extends ErrorDetails {
  readonly code: ErrorCode;
  readonly detail: string;
}

/** Why there is no answer. A failed validation adds its verdict. */
export interface Refusal extends Fault {
  readonly valid?: false;
  readonly wellFormed?: boolean;
  readonly errors?: readonly Fault[];
}

export function faultOf(error: TagwireError): Fault {
  return { detail: error.message, code: error.code, ...detailsOf(error) };
}

/** Carries a whole refusal through a `throw`. */
export class RefusalError extends TagwireError {
  constructor(readonly refusal: Refusal) {
    super(refusal.code, refusal.detail, refusal);
  }
}

export function refusalOf(error: TagwireError): Refusal {
  return error instanceof RefusalError ? error.refusal : faultOf(error);
}
