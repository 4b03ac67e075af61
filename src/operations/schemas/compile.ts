import { Grammar } from '../../cddl/grammar.js';
import { TagwireError } from '../../core/errors.js';
import { SchemaDocument } from '../../serial/document.js';
import { filesOf, type SchemaText } from './text.js';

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
  const { id } = text;
  const compiled = (id === undefined ? undefined : BY_ID.get(id)) ?? compileAnew(text);
  if (id !== undefined) BY_ID.set(id, compiled);
  return compiled;
}

/** Lets go of the operator's schemas that a reload has replaced. */
export function forgetSchemasExcept(kept: readonly SchemaText[]): void {
  const ids = new Set(kept.map(({ id }) => id));
  for (const id of BY_ID.keys()) if (!ids.has(id)) BY_ID.delete(id);
}

function compileAnew(text: SchemaText): CompiledSchema {
  const files = filesOf(text);
  if (files.every(isCddl)) return new Grammar(files, (name) => text.modules?.get(name));
  if (files.length > 1) throw new TagwireError('bad-request', 'Only a CDDL schema can have several files.');
  return new SchemaDocument(text.bytes, text.takesDecimalFractions);
}
