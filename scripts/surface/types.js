// The library's surface. Its labels are `.member`, `(0)` for a parameter, `()` for a result, `<0>` for a type argument,
// `[]` for an index signature, `="a"` for a literal, `:string` for a type that is not ours, `|"leaf"` for the
// alternative of that `kind`, `optional`, and `arguments:2` for a call with so many.
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import ts from 'typescript';
import { LEAF } from './tree.js';

const { ObjectFlags, SymbolFlags, TypeFlags } = ts;
const PRIMITIVE = TypeFlags.String | TypeFlags.Number | TypeFlags.BigInt | TypeFlags.Null;
/** Only their items count, so that an array may become an iterable. */
const LISTS = ['Array', 'ReadonlyArray', 'Iterable'];

const isForeign = ({ declarations = [] }) =>
  declarations.length > 0 &&
  declarations.every((node) => node.getSourceFile().fileName.includes('/node_modules/'));

const isHidden = ({ name, valueDeclaration }) =>
  name.startsWith('#') ||
  name === 'prototype' ||
  (valueDeclaration !== undefined &&
    (ts.getCombinedModifierFlags(valueDeclaration) & ts.ModifierFlags.NonPublicAccessibilityModifier) !== 0);

export async function libraryOf(root, options = { types: ['node'] }) {
  const { exports } = JSON.parse(readFileSync(resolve(root, 'package.json'), 'utf8'));
  const entries = Object.entries(exports).filter(([, { types }]) => types);
  const program = ts.createProgram(
    entries.map(([, { types }]) => resolve(root, types)),
    { module: ts.ModuleKind.NodeNext, strict: true, ...options },
  );
  const checker = program.getTypeChecker();
  const modules = new Map();
  for (const [name, entry] of entries) {
    const values = await import(pathToFileURL(resolve(root, entry.default)).href);
    const file = program.getSourceFile(resolve(root, entry.types));
    const steps = new Map();
    for (const exported of checker.getExportsOfModule(checker.getSymbolAtLocation(file))) {
      const symbol = exported.flags & SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
      if (exported.name in values)
        steps.set(exported.name, typeNode(checker, [checker.getTypeOfSymbol(symbol)]));
      if (symbol.flags & SymbolFlags.Type)
        steps.set(`type:${exported.name}`, typeNode(checker, [checker.getDeclaredTypeOfSymbol(symbol)]));
    }
    modules.set(`tagwire${name.slice(1)}`, { steps: () => steps });
  }
  return { steps: () => modules };
}

/** The node for a place that has any of these types. */
function typeNode(checker, given, isOptional = false, isNarrowed = false) {
  const types = given
    .map((type) => (type.isTypeParameter() && checker.getBaseConstraintOfType(type)) || type)
    .flatMap((type) => (type.isUnion() ? type.types : [type]))
    // A mapping of a list that is a type parameter counts as the mapping of its constraint.
    .map((type) => (type.objectFlags & ObjectFlags.Mapped ? checker.getApparentType(type) : type))
    .filter(({ flags }) => !(flags & TypeFlags.Undefined));
  let steps;
  return {
    identity: `${isNarrowed} ${types.map(({ id }) => id).join()}`,
    steps: () => (steps ??= stepsOf(checker, types, isOptional, isNarrowed)),
    covers: (label) =>
      (label.startsWith('="') && types.some(({ flags }) => flags & TypeFlags.String)) ||
      (/^[=:]/.test(label) && types.some(({ flags }) => flags & TypeFlags.Unknown)),
  };
}

function stepsOf(checker, types, isOptional, isNarrowed) {
  const places = new Map();
  const add = (label, type, isOptional = false) => {
    const place = places.get(label) ?? { types: [], isOptional: false };
    places.set(label, {
      types: [...place.types, ...(type ? [type] : [])],
      isOptional: place.isOptional || isOptional,
    });
  };
  if (isOptional) add('optional');
  for (const type of types) {
    const kind = !isNarrowed && kindOf(checker, type);
    if (kind) add(`|${kind}`, type);
    else addSteps(checker, type, add);
  }
  return new Map(
    [...places].map(([label, place]) => [
      label,
      place.types.length === 0
        ? LEAF
        : typeNode(checker, place.types, place.isOptional, label.startsWith('|')),
    ]),
  );
}

function kindOf(checker, type) {
  const member = type.getProperty('kind');
  const kind = member && checker.getTypeOfSymbol(member);
  return kind?.isStringLiteral() && JSON.stringify(kind.value);
}

function addSteps(checker, type, add) {
  if (type.flags & TypeFlags.Literal) return add(`=${checker.typeToString(type).replaceAll(' ', '%20')}`);
  if (type.flags & PRIMITIVE) return add(`:${checker.typeToString(type)}`);
  if (!(type.flags & (TypeFlags.Object | TypeFlags.Intersection))) return;
  const isNamed = type.objectFlags & (ObjectFlags.ClassOrInterface | ObjectFlags.Reference);
  if (isNamed && (type.symbol === undefined || isForeign(type.symbol))) {
    if (type.symbol !== undefined && !LISTS.includes(type.symbol.name)) add(`:${type.symbol.name}`);
    const typeArguments = type.objectFlags & ObjectFlags.Reference ? checker.getTypeArguments(type) : [];
    if (!type.symbol?.name.endsWith('8Array'))
      typeArguments.forEach((each, index) => add(`<${index}>`, each));
    return;
  }
  for (const member of checker.getPropertiesOfType(type)) {
    if (isForeign(member) || isHidden(member)) continue;
    // The name of a symbol ends in a number that changes.
    const name = member.name.replace(/^__(@\w+)@\d+$/, '$1');
    add(`.${name}`, checker.getTypeOfSymbol(member), (member.flags & SymbolFlags.Optional) !== 0);
  }
  for (const index of checker.getIndexInfosOfType(type)) add('[]', index.type);
  for (const signature of type.getCallSignatures()) addCall(checker, '', signature, add);
  for (const signature of type.getConstructSignatures()) addCall(checker, 'new', signature, add);
}

function addCall(checker, prefix, signature, add) {
  const { parameters, minArgumentCount, declaration } = signature;
  // A class whose constructor is internal seems to have one without parameters.
  if (declaration === undefined || ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Private)
    return;
  for (let count = minArgumentCount; count <= parameters.length; count++) add(`${prefix}arguments:${count}`);
  parameters.forEach((parameter, index) => add(`${prefix}(${index})`, checker.getTypeOfSymbol(parameter)));
  add(`${prefix}()`, signature.getReturnType());
}
