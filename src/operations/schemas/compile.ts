import { SchemaDocument } from '../../serial/document.js';
import type { SchemaText } from './text.js';

const BY_ID = new Map<string, SchemaDocument>();

export function compileSchema({ bytes, id }: SchemaText): SchemaDocument {
  const compiled = (id === undefined ? undefined : BY_ID.get(id)) ?? new SchemaDocument(bytes);
  if (id !== undefined) BY_ID.set(id, compiled);
  return compiled;
}

/** Puts the work off until the first input, so that a request's schema costs the thread that handles it. */
export function compileLater(text: SchemaText): () => SchemaDocument {
  let compiled: SchemaDocument | undefined;
  return () => (compiled ??= compileSchema(text));
}
