// What `names=all` adds to the names of members.
import { hasFewKeys, labelsOf } from '../match/keys.js';
import { choiceShape, type Entry, type Group, type Member, type Type, type TypeOf } from '../model.js';

type Container = TypeOf<'array'> | TypeOf<'map'>;
type Counts = Map<string, number>;

/** A group that is larger with all that it takes in, or that holds itself, keeps the names that it declares. */
const MAX_ENTRIES = 4096;
const MAX_NESTING = 16;

/** A copy of the type in which more members have a name. */
export function withAllNames<Named extends Container>(type: Named): Named {
  const { group } = type;
  if (!isSmall(group, 0, { entriesLeft: MAX_ENTRIES })) return type;
  if (type.kind === 'map')
    return { ...type, group: { ...group, alternatives: group.alternatives.map(namedPairs) } };
  const named = group.alternatives.map(namedElements);
  if (!named.some(hasName) || group.alternatives.some(repeatsGroup)) return type;
  return { ...type, group: { ...group, alternatives: named.map((entries) => withIndexes(entries, 0)[0]) } };
}

/**
 * An object has no place for the rounds of a group that repeats. At the end of an array, as extensions are, such a group
 * becomes one member that takes all its elements. That array matches more than the schema does. Undefined for any other.
 */
export function withLooseTail(type: TypeOf<'array'>): TypeOf<'array'> | undefined {
  const { group } = type;
  const [entries = [], other] = group.alternatives;
  const [before, tail] = [entries.slice(0, -1), entries.at(-1)];
  if (other !== undefined || tail?.group === undefined || !isSmall(group, 0, { entriesLeft: MAX_ENTRIES }))
    return undefined;
  if (!repeatsGroup([tail]) || repeatsGroup(before) || !hasName(namedElements(before))) return undefined;
  const value: Type = { place: tail.group.place, ...choiceShape(typesIn(tail)) };
  const { typeName } = tail;
  const member = {
    min: 0,
    max: Infinity,
    name: undefined,
    typeName,
    key: undefined,
    label: undefined,
    isCut: false,
    value,
  };
  return { ...type, group: { ...group, alternatives: [[...before, member]] } };
}

function typesIn(entry: Entry): Type[] {
  return entry.group === undefined ? [entry.value] : entry.group.alternatives.flat().flatMap(typesIn);
}

function isSmall({ alternatives }: Group, nesting: number, room: { entriesLeft: number }): boolean {
  const entries = alternatives.flat();
  if (nesting > MAX_NESTING || (room.entriesLeft -= entries.length) < 0) return false;
  return entries.every(({ group }) => group === undefined || isSmall(group, nesting + 1, room));
}

function namedPairs(entries: readonly Entry[]): Entry[] {
  const derived = ({ name, label, comment }: Member): string | undefined =>
    name ?? (label === undefined ? undefined : comment);
  const counts = countNames(entries, (member) => [
    ...new Set([derived(member) ?? [], hasFewKeys(member) ? [...labelsOf(member)].map(String) : []].flat()),
  ]);
  return renamed(entries, (member) => member.name ?? unique(derived(member), counts));
}

/** A list such as `[* item]` stays a list. */
function namedElements(entries: readonly Entry[]): Entry[] {
  const isList = entries.length === 1 && entries[0]!.max > 1;
  const derived = ({ name, comment, typeName }: Member): string | undefined =>
    name ?? (isList ? undefined : (comment ?? typeName));
  const counts = countNames(entries, (member) => [derived(member) ?? []].flat());
  const declared = countNames(entries, ({ name }) => [name ?? []].flat());
  return renamed(entries, (member) => unique(derived(member), member.name === undefined ? counts : declared));
}

function unique(name: string | undefined, counts: Counts): string | undefined {
  return name !== undefined && counts.get(name) === 1 ? name : undefined;
}

/** How often each name can occur in one item. */
function countNames(entries: readonly Entry[], namesOf: (member: Member) => readonly string[]): Counts {
  const counts: Counts = new Map();
  for (const entry of entries) {
    const most: Counts = new Map(entry.group === undefined ? namesOf(entry).map((name) => [name, 1]) : []);
    for (const inner of entry.group?.alternatives ?? [])
      for (const [name, count] of countNames(inner, namesOf))
        most.set(name, Math.max(count, most.get(name) ?? 0));
    for (const [name, count] of most) counts.set(name, count + (counts.get(name) ?? 0));
  }
  return counts;
}

function renamed(entries: readonly Entry[], nameOf: (member: Member) => string | undefined): Entry[] {
  return entries.map((entry) => {
    if (entry.group === undefined) return { ...entry, name: nameOf(entry) };
    const alternatives = entry.group.alternatives.map((inner) => renamed(inner, nameOf));
    return { ...entry, group: { ...entry.group, alternatives } };
  });
}

function hasName(entries: readonly Entry[]): boolean {
  return entries.some((entry) =>
    entry.group === undefined ? entry.name !== undefined : entry.group.alternatives.some(hasName),
  );
}

function repeatsGroup(entries: readonly Entry[]): boolean {
  return entries.some(
    ({ group, max }) => group !== undefined && (max > 1 || group.alternatives.some(repeatsGroup)),
  );
}

/** Calls each member that has no name by its place among the members. Gives the place after them too. */
function withIndexes(entries: readonly Entry[], first: number): [Entry[], number] {
  let index = first;
  const named = entries.map((entry): Entry => {
    if (entry.group === undefined) {
      const own = String(index++);
      return entry.name === undefined ? { ...entry, name: own, isIndex: true } : entry;
    }
    const inner = entry.group.alternatives.map((each) => withIndexes(each, index));
    index = Math.max(index, ...inner.map(([, next]) => next));
    return { ...entry, group: { ...entry.group, alternatives: inner.map(([each]) => each) } };
  });
  return [named, index];
}
