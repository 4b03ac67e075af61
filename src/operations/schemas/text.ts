import { TagwireError } from '../../core/errors.js';

export const MAX_SCHEMA_BYTES = 2 ** 20;

/** A schema as it was given. It is plain data, so it can go to another thread. */
export interface SchemaText {
  readonly bytes: Uint8Array;
  readonly fileName: string | undefined;
  /** Set if it is the operator's and not a request's. Such a schema is prepared once. */
  readonly id?: string;
  /** Set if a decimal fraction may stand for a number, which JSON Schema has no way to say. */
  readonly takesDecimalFractions?: boolean;
}

export function schemaTooLarge(maxBytes: number = MAX_SCHEMA_BYTES): TagwireError {
  return new TagwireError('too-large', `The schema passes the limit of ${maxBytes} bytes.`);
}
