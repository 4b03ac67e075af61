import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { asTagwireError, TagwireError } from '../../core/errors.js';
import { unknownChoice } from '../../formats/choices.js';
import { BUILT_IN_SCHEMAS } from './built-in.js';
import { compileSchema } from './compile.js';
import { MAX_SCHEMA_BYTES, type SchemaText, schemaTooLarge } from './text.js';

const EXTENSION = /(\.schema)?\.(json|cddl)$/i;

/** The schemas that can be asked for by name. */
export class SchemaCatalog {
  readonly #byName = new Map<string, SchemaText>(BUILT_IN_SCHEMAS);

  /** Reads and checks every schema in the folder. A file takes the place of a built-in schema of its name. */
  constructor(folder?: string) {
    if (folder === undefined) return;
    const files = readdirSync(folder).filter((file) => !file.startsWith('.') && EXTENSION.test(file));
    for (const file of files.sort()) {
      const name = file.replace(EXTENSION, '');
      const earlier = this.#byName.get(name)?.fileName;
      if (earlier !== undefined)
        throw new TagwireError('bad-schema', `${earlier} and ${join(folder, file)} give one name.`);
      this.#byName.set(name, readSchemaFile(join(folder, file)));
    }
  }

  has(name: string): boolean {
    return this.#byName.has(name);
  }

  get(name: string): SchemaText {
    const text = this.#byName.get(name);
    if (text !== undefined) return text;
    throw unknownChoice('a schema', name, [...this.#byName.keys()]);
  }
}

/** An error names the file. */
export function readSchemaFile(fileName: string): SchemaText {
  const bytes = new Uint8Array(readFileSync(fileName));
  const text = { bytes, fileName, id: createHash('sha256').update(fileName).update(bytes).digest('base64') };
  try {
    if (bytes.length > MAX_SCHEMA_BYTES) throw schemaTooLarge();
    compileSchema(text);
  } catch (caught) {
    const error = asTagwireError(caught);
    throw new TagwireError('bad-schema', `${fileName}: ${error.message}`, error);
  }
  return text;
}
