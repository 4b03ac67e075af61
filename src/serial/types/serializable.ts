import type { TSchema } from 'typebox';
import { SERIALIZER } from '../../values/serializable.js';

export { SERIALIZER };

/** A value that carries its own schema, and so can be encoded by code that does not know its type. */
export interface Serializable {
  readonly [SERIALIZER]: TSchema;
}

export function isSerializable(value: unknown): value is Serializable {
  return typeof value === 'object' && value !== null && SERIALIZER in value;
}
