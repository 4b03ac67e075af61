import { withOutput } from '../../core/buffers/output.js';
import { writeAnyValue } from '../cbor/any-value.js';
import { type Descriptor, type Field, KEY } from '../descriptor.js';
import type { Encoder } from '../format.js';
import { spelledBytes } from './checks.js';

const ignore = (): void => undefined;
/** Lets a value be tried against a schema with nothing written. */
export const NOWHERE: Encoder = {
  constant: ignore,
  integer: ignore,
  float: ignore,
  text: ignore,
  bytes: ignore,
  tag: ignore,
  element: ignore,
  value(value, dialect, depth) {
    withOutput(dialect.limits, (output) => {
      writeAnyValue(output, value, dialect, depth);
    });
  },
  beginArray: ignore,
  beginMap: ignore,
  end: ignore,
};

export function writeKey(encoder: Encoder, field: Field): void {
  if (encoder.key !== undefined) {
    encoder.key(field);
    return;
  }
  for (const tag of field.keyTags) encoder.tag!(tag);
  if (typeof field.key === 'string') encoder.text(field.key, KEY);
  else encoder.integer(field.key, KEY);
}

/** Writes a text whose schema has a `contentEncoding`. */
export function writeSpelled(encoder: Encoder, descriptor: Descriptor, text: string): void {
  const bytes = spelledBytes(descriptor, text);
  if (descriptor.isBinary) encoder.bytes!(bytes, descriptor);
  else encoder.text(text, descriptor);
}
