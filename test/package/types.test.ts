import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { compile } from '../support/compiler.js';
import { INSTALLED, PROJECT } from '../support/installed.js';
import { LIBRARY_EXAMPLES } from '../support/manual.js';

const ENTRY_POINTS = Object.keys(JSON.parse(readFileSync('package.json', 'utf8')).exports)
  .filter((name) => !name.endsWith('.json'))
  .map((name) => `tagwire${name.slice(1)}`);

/** Compiles the texts as files of a user's project, and checks the package's declarations with them. */
function compileTexts(texts, options, project = PROJECT) {
  const files = new Map(texts.map((text, index) => [join(project, `example-${index}.mts`), text]));
  return compile([...files.keys()], options, files, project);
}

test('the declarations and the examples of the manual compile strictly, and every export is documented', () => {
  const imports = ENTRY_POINTS.map((name, index) => `import * as entry${index} from '${name}';`).join('\n');
  const { program, errors } = compileTexts([imports, ...LIBRARY_EXAMPLES], {
    module: ts.ModuleKind.NodeNext,
    types: ['node'],
    lib: ['lib.es2023.d.ts'],
  });
  expect(errors).toBe('');
  const checker = program.getTypeChecker();
  const undocumented = program
    .getSourceFile(program.getRootFileNames()[0])
    .statements.flatMap(({ moduleSpecifier }) =>
      checker
        .getExportsOfModule(checker.getSymbolAtLocation(moduleSpecifier))
        .filter((symbol) => {
          const target = symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
          const isOurs = !/node_modules\/(?!tagwire\/)/.test(target.declarations[0].getSourceFile().fileName);
          return (
            isOurs && [symbol, target].every((each) => each.getDocumentationComment(checker).length === 0)
          );
        })
        .map(({ name }) => `${moduleSpecifier.text}: ${name}`),
    );
  expect(undocumented).toEqual([]);
});

test('a project for browsers needs no types of Node, and results suit the web APIs', () => {
  const page = `
    import { Cbor, CborWriter, encode, transcode } from 'tagwire';
    import * as serial from 'tagwire/serial';
    const bytes = encode(1);
    new Response(bytes);
    new Response(Cbor.integer(1).encode());
    new Response(new CborWriter().integer(1).finish());
    new Response(transcode(bytes, { from: 'cbor', to: 'json' }).bytes);
    new Response(serial.encode(serial.Type.Integer(), 1));
    serial.encode({ type: 'integer' }, 1);
    // @ts-expect-error It gives bytes.
    const text: string = serial.encode(serial.Type.Integer(), 1);
    // @ts-expect-error It takes bytes.
    transcode('text', { from: 'json', to: 'cbor' });`;
  expect(compileTexts([page], { module: ts.ModuleKind.Preserve, types: [] }).errors).toBe('');
});

test.each(Object.entries(INSTALLED))(
  'the declarations of %s need nothing but those of the language and the web',
  (name, folder) => {
    const text = `import { Cbor, decodeFirst, encode } from '${name}';
    const end: number = decodeFirst(encode(Cbor.float(2), { typeTags: false })).end;
    // @ts-expect-error There is no such profile.
    encode(1, { profile: 'canonical' });`;
    expect(compileTexts([text], { module: ts.ModuleKind.NodeNext, types: [] }, folder).errors).toBe('');
  },
);

test('the files that test types compile', () => {
  const files = readdirSync('test', { recursive: true, encoding: 'utf8' }).filter((name) =>
    name.endsWith('.types.ts'),
  );
  const options = {
    module: ts.ModuleKind.NodeNext,
    noUncheckedIndexedAccess: true,
    skipLibCheck: true,
    types: ['node'],
  };
  expect(files).not.toEqual([]);
  const texts = files.map((name) => readFileSync(join('test', name), 'utf8'));
  expect(compileTexts(texts, options).errors).toBe('');
});
