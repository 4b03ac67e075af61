import { Grammar } from '../../cddl/grammar.js';
import { SchemaDocument } from '../../serial/document.js';
import type { SchemaText } from './text.js';

export type CompiledSchema = SchemaDocument | Grammar;

/** No rule of CDDL can start like this. The zeros and the marks are those of UTF-16 and UTF-32. */
const JSON_START = /^[\s\0\xef\xbb\xbf\xfe\xff]*([{["]|(true|false)\s*$)/;

const BY_ID = new Map<string, CompiledSchema>();

export function isCddl({ bytes, fileName }: SchemaText): boolean {
  return (
    !/\.json$/i.test(fileName ?? '') &&
    !JSON_START.test(Buffer.from(bytes.subarray(0, 4096)).toString('latin1'))
  );
}

export function compileSchema(text: SchemaText): CompiledSchema {
  const { bytes, id } = text;
  const compiled =
    (id === undefined ? undefined : BY_ID.get(id)) ??
    (isCddl(text) ? new Grammar(bytes) : new SchemaDocument(bytes, text.takesDecimalFractions));
  if (id !== undefined) BY_ID.set(id, compiled);
  return compiled;
}

/** Puts the work off until the first input, so that a request's schema costs the thread that handles it. */
export function compileLater(text: SchemaText): () => CompiledSchema {
  let compiled: CompiledSchema | undefined;
  return () => (compiled ??= compileSchema(text));
}
