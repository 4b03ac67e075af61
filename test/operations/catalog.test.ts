import { expect, test } from 'vitest';
import { SchemaCatalog } from '../../src/operations/schemas/catalog.js';
import { useFolders } from '../support/folders.js';

const folderWith = useFolders();

test('a schema is named after its file, and hidden and other files are passed over', () => {
  const catalog = new SchemaCatalog(
    folderWith({ 'a.cddl': 'a = int', 'b.schema.json': '{}', '.c.json': '{}', 'd.txt': '' }),
  );
  const names = ['a', 'a.cddl', 'b', 'b.schema', '.c', 'd'];
  expect(names.filter((name) => catalog.has(name))).toEqual(['a', 'b']);
});
