import { existsSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { SchemaCatalog } from '../operations/schemas/catalog.js';
import { checkSchema, operatorSchema, readSchemaFile } from '../operations/schemas/files.js';
import { RequestSchema } from '../operations/schemas/request-schema.js';

/** The schema that the flags `--schema` name. Its modules are beside one of its files, or else in the folder. */
export function findSchema(
  namesOrFiles: readonly string[],
  folder: string | undefined,
  rule: string | undefined,
): RequestSchema {
  const catalog = new SchemaCatalog(folder);
  const isFile = (given: string): boolean =>
    !catalog.has(given) && (/[./\\]/.test(given) || existsSync(given));
  const paths = namesOrFiles.filter(isFile);
  if (paths.length === 0 && namesOrFiles.length === 1)
    return new RequestSchema(catalog.get(namesOrFiles[0]!));
  const files = namesOrFiles.map((given) => (isFile(given) ? readSchemaFile(given) : catalog.get(given)));
  const schema = operatorSchema(files, (name) => {
    const beside = paths
      .map((path) => join(dirname(path), `${name}.cddl`))
      .find((path) => statSync(path, { throwIfNoEntry: false })?.isFile());
    return beside === undefined ? catalog.findModule(name) : readSchemaFile(beside);
  });
  checkSchema(schema, { rule });
  return new RequestSchema(schema);
}
