import { type Static, type TObject, type TProperties, type TSchema, type TUnsafe, Type } from 'typebox';
import type { Source } from '../../../core/buffers/source.js';
import type { Limits } from '../../../core/limits.js';
import type { SERIALIZED_ERROR } from '../../problem.js';

/** As `Type.Record` of text keys, which would make every subcommand load TypeBox's engine. */
export function recordOf<Value extends TSchema>(
  value: Value,
  description: string,
): TUnsafe<Record<string, Static<Value>>> {
  return Type.Unsafe({ type: 'object', patternProperties: { '^.*$': value }, description });
}

export const BY_NAME = recordOf(Type.String(), 'By name, in diagnostic notation.');

/** An input that is being inspected. It may be damaged, or no CBOR at all. */
export interface Candidate {
  readonly bytes: Source;
  /** The outer tags of its first item. */
  readonly tags: readonly (number | string)[];
  readonly limits: Limits;
  /** Whether all of it can be read as CBOR. */
  readonly isWellFormed: boolean;
  /** The first item. It throws if that is not well-formed. */
  readonly first: () => Source;
}

/** What every kind says of an input that it knows. */
export interface Identity {
  readonly recognized: string;
  /** Set if the bytes have a layout of their own. Its error, if there is one, replaces that of reading them as CBOR. */
  readonly notCbor?: { readonly error: Static<TObject<typeof SERIALIZED_ERROR>> | undefined };
}

/** One kind of message that `/inspect` knows. */
export interface Recognizer<Members extends TProperties> {
  /** What it adds to the report. Each is optional. */
  readonly members: Members;
  /** Gives undefined, or throws a `TagwireError`, if the input is of another kind. */
  recognize(candidate: Candidate): (Identity & Static<TObject<Members>>) | undefined;
}

export function defineRecognizer<Members extends TProperties>(
  recognizer: Recognizer<Members>,
): Recognizer<Members> {
  return recognizer;
}
