import { readFileSync } from 'node:fs';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { createProgram } from '../src/cli/program.js';

// A line that changes or goes is a break. After an addition, run `npx vitest run test/surface -u`.

test('the exported API is as recorded', async () => {
  const entries = Object.entries(JSON.parse(readFileSync('package.json', 'utf8')).exports).filter(
    ([, { types }]) => types,
  );
  const program = ts.createProgram(
    entries.map(([, { types }]) => types),
    { module: ts.ModuleKind.NodeNext, strict: true },
  );
  const checker = program.getTypeChecker();
  const printer = ts.createPrinter({ removeComments: true });
  const resolved = (symbol) =>
    symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  const isOurs = (node) => !node.getSourceFile().fileName.includes('node_modules');

  const lines = [];
  const declarations = new Set();
  for (const [name, { types }] of entries) {
    for (const symbol of checker.getExportsOfModule(
      checker.getSymbolAtLocation(program.getSourceFile(types)),
    )) {
      lines.push(`tagwire${name.slice(1)} exports ${symbol.name}`);
      resolved(symbol)
        .declarations.filter(isOurs)
        .forEach((node) => declarations.add(node));
    }
  }
  // A type that an export mentions is part of the API, exported or not.
  const follow = (node) => {
    const symbol = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
    for (const found of (symbol && resolved(symbol).declarations) || [])
      if (
        isOurs(found) &&
        (ts.isSourceFile(found.parent ?? found) || ts.isVariableDeclaration(found)) &&
        !ts.isSourceFile(found)
      )
        declarations.add(found);
    ts.forEachChild(node, follow);
  };
  for (const declaration of declarations) follow(declaration);
  const printed = [...declarations].map((node) =>
    printer
      .printNode(ts.EmitHint.Unspecified, node, node.getSourceFile())
      .replace(/^(export )?(declare )?/, ''),
  );
  await expect([...lines.sort(), ...printed.sort(), ''].join('\n')).toMatchFileSnapshot('surface/api.txt');
});

test('the flags are as recorded', async () => {
  const describe = (command, path) => [
    `${path}: ${command.options.map(({ flags }) => flags).join('; ')}\n`,
    ...command.commands.flatMap((child) => describe(child, `${path} ${child.name()}`)),
  ];
  await expect(describe(createProgram(), 'tagwire').join('')).toMatchFileSnapshot('surface/flags.txt');
});
