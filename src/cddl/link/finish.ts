import { behindNames, type Entry, type Group, type Label, type Type, type TypeOf } from '../model.js';
import { badSchema, type Place } from '../syntax/tree.js';
import { selfReference } from './names.js';

/** Everything that was linked. */
export interface Graph {
  readonly types: Type[];
  readonly groups: Group[];
  readonly enumerations: Map<TypeOf<'choice'>, Group>;
}

const MAX_ENUMERATED = 1_000_000;

/** The steps that need the whole graph. */
export function finish({ types, groups, enumerations }: Graph): void {
  let enumerated = 0;
  for (const [choice, group] of enumerations) {
    const entries = entriesWithin(group);
    choice.members = entries.filter((entry) => entry.group === undefined);
    choice.alternatives = choice.members.map(({ value }) => value);
    enumerated += entries.length;
    if (enumerated > MAX_ENUMERATED)
      throw badSchema(`Enumerations pass ${MAX_ENUMERATED} values.`, choice.place);
  }
  checkNoCycles(types, typesOfSameItem);
  checkNoCycles(groups, leadingGroups);
  for (const type of types) if (type.kind === 'choice') indexLabels(type);
  for (const group of groups)
    group.alternatives = group.alternatives.map((entries) =>
      withoutParentheses(entries).map(withoutWrapping),
    );
}

function entriesWithin(outermost: Group): Entry[] {
  const groups = new Set([outermost]);
  const entries: Entry[] = [];
  for (const { alternatives } of groups) {
    for (const entry of alternatives.flat()) {
      entries.push(entry);
      if (entry.group !== undefined) groups.add(entry.group);
    }
  }
  return entries;
}

function checkNoCycles<Node extends { readonly place: Place }>(
  nodes: readonly Node[],
  next: (node: Node) => readonly Node[],
): void {
  const isOpen = new Map<Node, boolean>();
  const visit = (node: Node): void => {
    if (isOpen.get(node) === true) throw selfReference(node.place);
    if (isOpen.has(node)) return;
    isOpen.set(node, true);
    next(node).forEach(visit);
    isOpen.set(node, false);
  };
  nodes.forEach(visit);
}

function typesOfSameItem(type: Type): readonly Type[] {
  if (type.kind === 'name') return [type.definition.type];
  if (type.kind === 'choice') return type.alternatives;
  if (type.kind !== 'control') return [];
  const { target, constraint } = type;
  const isOfItem = 'controller' in constraint && (constraint.control === 'and' || 'number' in constraint);
  return isOfItem ? [target, constraint.controller] : [target];
}

/** The groups that can be entered before any item is taken. */
function leadingGroups({ alternatives }: Group): Group[] {
  return alternatives.flatMap((entries) => {
    const required = entries.findIndex(({ min }) => min > 0);
    return entries.slice(0, required < 0 ? undefined : required + 1).flatMap(({ group }) => group ?? []);
  });
}

function indexLabels(choice: TypeOf<'choice'>): void {
  const labels = new Set<Label>();
  choice.labels = labels;
  choice.others = choice.alternatives.filter((alternative) => {
    const type = behindNames(alternative);
    if (type.kind !== 'constant' || type.label === undefined) return true;
    labels.add(type.label);
    return false;
  });
}

/** `(a, b) // c` is `a, b // c`. */
function withoutParentheses(entries: readonly Entry[]): readonly Entry[] {
  const [only, other] = entries;
  const isWhole = other === undefined && only?.min === 1 && only.max === 1;
  return isWhole && only.group?.alternatives.length === 1
    ? withoutParentheses(only.group.alternatives[0]!)
    : entries;
}

/** `* (text => any)` is `* text => any`. */
function withoutWrapping(entry: Entry): Entry {
  const [only, other] = entry.group?.alternatives ?? [];
  if (only?.length !== 1 || other !== undefined) return entry;
  const inner = withoutWrapping(only[0]!);
  const named = { ...inner, typeName: entry.typeName ?? inner.typeName };
  if (entry.min === 1 && entry.max === 1) return named;
  const isSame = (inner.min === 1 && inner.max === 1) || (entry.min === 0 && inner.min <= 1);
  return isSame ? { ...named, min: entry.min, max: entry.max * inner.max || 0 } : entry;
}
