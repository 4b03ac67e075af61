import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { gatherModules } from '../../cddl/modules/directives.js';
import type { SchemaFile } from '../../cddl/syntax/file.js';
import { TagwireError } from '../../core/errors.js';
import { unknownChoice } from '../../core/options/choices.js';
import { BUILT_IN_SCHEMAS } from './built-in.js';
import { checkSchema, operatorSchema, readSchemaFile } from './files.js';
import { filesOf, moduleNameOf, type SchemaText } from './text.js';

const EXTENSION = /(\.schema)?\.(json|cddl)$/i;

/** The schemas that can be asked for by name, and the CDDL modules that any schema can import. */
export class SchemaCatalog {
  readonly #byName = new Map<string, SchemaText>(BUILT_IN_SCHEMAS);
  readonly #modules = new Map<string, SchemaFile>();

  /** Reads and checks every schema in the folder. A file takes the place of a built-in schema of its name. */
  constructor(folder?: string) {
    if (folder === undefined) return;
    const files = new Map<string, SchemaFile>();
    for (const entry of readdirSync(folder).sort()) {
      if (entry.startsWith('.') || !EXTENSION.test(entry)) continue;
      const [name, path] = [entry.replace(EXTENSION, ''), join(folder, entry)];
      const earlier = files.get(name)?.fileName;
      if (earlier !== undefined)
        throw new TagwireError('bad-schema', `${join(folder, earlier)} and ${path} give one name.`);
      // Messages about it go to clients, who have no business with the folder's path.
      const file = { ...readSchemaFile(path), fileName: entry };
      files.set(name, file);
      if (/\.cddl$/i.test(entry)) this.#modules.set(moduleNameOf(entry), file);
    }
    for (const [name, file] of files) this.#byName.set(name, operatorSchema([file], this.findModule));
    const imported = new Set(
      [...this.#byName.values()].flatMap(({ modules }) => [...(modules?.values() ?? [])]),
    );
    // A module may leave names to the schema that uses it.
    for (const [name, file] of files) if (!imported.has(file)) checkSchema(this.get(name), { folder });
  }

  get all(): SchemaText[] {
    return [...this.#byName.values()];
  }

  has(name: string): boolean {
    return this.#byName.has(name);
  }

  get(name: string): SchemaText {
    const text = this.#byName.get(name);
    if (text !== undefined) return text;
    throw unknownChoice('a schema', name, [...this.#byName.keys()]);
  }

  readonly findModule = (name: string): SchemaFile | undefined => this.#modules.get(name);

  /** A request's modules come before those of the folder, but cannot replace any that a named schema uses. */
  withModules(text: SchemaText, given: ReadonlyMap<string, SchemaFile>): SchemaText {
    const files = filesOf(text);
    const modules = gatherModules(
      files,
      (name) => text.modules?.get(name) ?? given.get(name) ?? this.findModule(name),
    );
    const isUnchanged = modules.size === (text.modules?.size ?? 0);
    return isUnchanged ? text : { ...files[0]!, moreFiles: files.slice(1), modules };
  }
}
