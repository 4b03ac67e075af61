export interface Failure {
  readonly ok: false;
  /** A clause for an error message. */
  readonly reason: string;
}

/** What a check gives. Its value can be read only after `ok` has been tested. */
export type Result<Value = undefined> = { readonly ok: true; readonly value: Value } | Failure;

export const OK: Result = { ok: true, value: undefined };

export function success<Value>(value: Value): Result<Value> {
  return { ok: true, value };
}

export function failure(reason: string): Failure {
  return { ok: false, reason };
}
