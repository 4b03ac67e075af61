import type { SchemaFile } from '../../cddl/syntax/file.js';
import { TagwireError } from '../../core/errors.js';

export const MAX_SCHEMA_BYTES = 2 ** 20;

/** A schema as it was given. It is plain data, so it can go to another process. */
export interface SchemaText extends SchemaFile {
  /** The files after the first. Only CDDL can have them. */
  readonly moreFiles?: readonly SchemaFile[];
  /** The CDDL modules that the files name, directly or not. */
  readonly modules?: ReadonlyMap<string, SchemaFile>;
  /** Set if it is the operator's and not a request's. Such a schema is prepared once. */
  readonly id?: string;
  /** Set if a decimal fraction may stand for a number, which JSON Schema has no way to say. */
  readonly takesDecimalFractions?: boolean;
}

export function schemaTooLarge(maxBytes: number = MAX_SCHEMA_BYTES): TagwireError {
  return new TagwireError('too-large', `The schema passes the limit of ${maxBytes} bytes.`);
}

export function filesOf({ bytes, fileName, moreFiles = [] }: SchemaText): SchemaFile[] {
  return [{ bytes, fileName }, ...moreFiles];
}

export function moduleNameOf(fileName: string): string {
  return fileName.replace(/\.cddl$/i, '');
}
