// Most maps give each key to at most one entry, so that one pass over the pairs decides, without a search.
import type { Entry, Group, Label, Member, Subgroup, Type } from '../model.js';
import type { Occurrence } from '../syntax/tree.js';
import { hasFewKeys, labelsOf } from './keys.js';
import { LabelTable } from './label-table.js';
import type { Plan } from './plan.js';

/** An entry about one key. */
export interface Field {
  readonly member: Member;
  readonly index: number;
  readonly isRequired: boolean;
  readonly value: Plan;
  readonly namesFeature: boolean;
  /** How many of the wildcards may have a pair whose value is wrong: those that came before a cut. */
  readonly reach: number;
}

export interface Wildcard {
  readonly member: Member;
  readonly key: Plan;
  readonly value: Plan;
  readonly isCut: boolean;
}

/** One way through a map's group choices. Its bounds are on the pairs that the wildcards take. */
export interface Layout extends Occurrence {
  readonly fields: LabelTable<Field>;
  readonly allFields: readonly Field[];
  readonly requiredCount: number;
  readonly wildcards: readonly Wildcard[];
}

const FIELDS_PER_WORD = 30;
const MAX_LAYOUTS = 32;
const MAX_NESTING = 16;
const MAX_ENTRIES = 4096;

/** The fields that a map has had so far. */
export class SeenFields {
  #first = 0;
  #others: Set<number> | undefined = undefined;

  /** Gives false if the field is among them already. */
  add(index: number): boolean {
    if (index >= FIELDS_PER_WORD) return (this.#others ??= new Set()).size < this.#others.add(index).size;
    const before = this.#first;
    this.#first |= 1 << index;
    return this.#first !== before;
  }
}

/** Null for a map that needs the search. */
export function layoutsOf(group: Group, planOf: (type: Type) => Plan): Layout[] | null {
  const ways = waysThrough(group, 0, { entriesLeft: MAX_ENTRIES });
  const layouts = ways?.map((members) => layoutOf(members, planOf));
  if (layouts?.every((layout) => layout !== null) !== true) return null;
  // A cut in one alternative also keeps a pair from the wildcards of the next.
  return layouts.length > 1 && layouts.some(({ wildcards }) => wildcards.length > 0) ? null : layouts;
}

function waysThrough(group: Group, nesting: number, room: { entriesLeft: number }): Member[][] | null {
  if (nesting > MAX_NESTING) return null;
  const all: Member[][] = [];
  for (const entries of group.alternatives) {
    let ways: Member[][] = [[]];
    for (const entry of entries) {
      if (--room.entriesLeft < 0) return null;
      const endings = waysOf(entry, nesting, room);
      if (endings === null || ways.length * endings.length > MAX_LAYOUTS) return null;
      if (endings.length === 1) for (const way of ways) way.push(...endings[0]!);
      else ways = ways.flatMap((way) => endings.map((ending) => [...way, ...ending]));
    }
    if (all.push(...ways) > MAX_LAYOUTS) return null;
  }
  return all;
}

function waysOf(entry: Entry, nesting: number, room: { entriesLeft: number }): Member[][] | null {
  if (entry.group === undefined) return [[entry]];
  if (entry.max !== 1)
    return (room.entriesLeft -= entry.group.alternatives.length) < 0 ? null : extensionsOf(entry);
  const ways = waysThrough(entry.group, nesting + 1, room);
  // A required group without alternatives still bars the pairs before it, which only the search knows.
  if (ways === null || entry.min > 0) return ways?.length === 0 ? null : ways;
  return [...ways, []];
}

/** `* $$socket`, where each plug is one entry, is those entries as optional ones. */
function extensionsOf({ group, min, max }: Subgroup): Member[][] | null {
  if (min > 0 || max < Infinity) return null;
  const fields: Member[] = [];
  const tables: Member[] = [];
  for (const [entry, other] of group.alternatives) {
    if (entry === undefined || other !== undefined || entry.group !== undefined) return null;
    if (entry.min > 1 || entry.max === 0) return null;
    (entry.label === undefined ? tables : fields).push({ ...entry, min: 0, max: Infinity });
  }
  return [[...fields, ...tables]];
}

function layoutOf(members: readonly Member[], planOf: (type: Type) => Plan): Layout | null {
  const fields = new LabelTable<Field>();
  const labels = new Set<Label>();
  const wildcards: Wildcard[] = [];
  const allFields: Field[] = [];
  let [requiredCount, min, max] = [0, 0, Infinity];
  for (const member of members) {
    if (member.key === undefined) return null;
    const [key, value, { isCut }] = [planOf(member.key), planOf(member.value), member];
    if (!hasFewKeys(member)) {
      if (members.length === 1) ({ min, max } = member);
      else if (member.min > 0 || member.max < Infinity) return null;
      wildcards.push({ member, key, value, isCut });
      continue;
    }
    if (member.min > 1 || member.max === 0) return null;
    const { namesFeature } = key;
    const field = {
      member,
      index: allFields.length,
      isRequired: member.min > 0,
      value,
      namesFeature,
      reach: isCut ? wildcards.length : Infinity,
    };
    allFields.push(field);
    requiredCount += member.min;
    for (const label of labelsOf(member)) {
      if (labels.has(label)) return null;
      labels.add(label);
      fields.add(label, field);
    }
  }
  return { fields, allFields, requiredCount, wildcards, min, max };
}
