// The arrays and maps that can be converted in one pass, and whether their JSON can be read in another way.
import { labelsOf } from '../match/keys.js';
import { LabelTable } from '../match/label-table.js';
import type { Layout } from '../match/layouts.js';
import { type Plan, planOf } from '../match/plan.js';
import { behindNames, type Entry, type Group, type Label, type Member, type TypeOf } from '../model.js';
import type { Occurrence } from '../syntax/tree.js';
import { withAllNames, withLooseTail } from './all-names.js';
import type { Choice } from './choice.js';
import type { Naming } from './naming.js';
import { encodeLabel } from './scalars.js';
import { equalBytes } from '#platform/bytes';

/** For a name in an object, or for the first element of an array, the only values that it must have. */
type Constants = ReadonlyMap<string | 0, ReadonlySet<Label>>;

const MAX_ROWS = 256;
const MAX_NESTING = 8;

/** A member, with what its items need. */
export class Slot implements Occurrence {
  readonly plan: Plan;
  readonly min: number;
  readonly max: number;
  /** As an encoded item. */
  readonly name: Uint8Array | undefined;
  #value: Choice | undefined;
  #key: Choice | undefined;

  constructor(
    readonly member: Member,
    readonly naming: Naming,
  ) {
    this.plan = planOf(member.value);
    this.min = member.min;
    this.max = member.max;
    this.name = member.name === undefined ? undefined : encodeLabel(member.name);
  }

  get value(): Choice {
    return (this.#value ??= this.naming.choiceOf(this.member.value));
  }

  get key(): Choice {
    return (this.#key ??= this.naming.choiceOf(this.member.key!));
  }
}

/** One way through an array's group choices. */
export type Row = readonly Slot[];

export class ArrayForm {
  /** With the names that are in use. */
  readonly type: TypeOf<'array'>;
  /** Whether that type matches more than the one that is written. */
  readonly isLoose: boolean;
  /** Whether it is an object in JSON. */
  readonly isRecord: boolean;
  /** Null unless there is one, or the first element tells them apart. */
  readonly rows: readonly Row[] | null;
  /** Whether only the last member of a row can take more or fewer elements, so that the count places each. */
  readonly isPositional: boolean;
  /** Whether its JSON surely gives each element back to its member. */
  readonly isUnambiguous: boolean;
  readonly constants: Constants;
  readonly #slots = new Map<Member, Slot>();

  constructor(
    written: TypeOf<'array'>,
    readonly naming: Naming,
  ) {
    const { usesAllNames } = naming.style;
    const loose = usesAllNames ? withLooseTail(written) : undefined;
    this.isLoose = loose !== undefined;
    this.type = usesAllNames ? withAllNames(loose ?? written) : written;
    this.isRecord = naming.isRecord(this.type.group);
    const rows = rowsOf(this.type.group, 0)?.map((members) => members.map((member) => this.slotOf(member)));
    const firsts = rows?.map(([first]) =>
      first?.min === 1 && first.max === 1 ? labelsIn(first.member) : undefined,
    );
    const labels = firsts?.flatMap((each) => (each === undefined ? [undefined] : [...each])) ?? [];
    const isKeyed = !labels.includes(undefined) && new Set(labels).size === labels.length;
    this.rows = rows !== undefined && (rows.length === 1 || isKeyed) ? rows : null;
    this.isPositional =
      this.rows?.every((row) => row.slice(0, -1).every(({ min, max }) => min === max)) === true;
    const [key, ...otherKeys] = new Set(
      this.rows?.map(([first]) => (this.isRecord ? first?.member.name : 0)),
    );
    const hasPlainNames = this.rows?.flat().every(({ member }) => !member.name?.startsWith('$')) === true;
    const showsKeys =
      isKeyed && otherKeys.length === 0 && this.rows?.every(([first]) => !first!.value.enumeration) === true;
    this.isUnambiguous =
      !this.isLoose &&
      (this.rows?.length === 1 || showsKeys) &&
      (this.isRecord ? hasPlainNames : this.isPositional);
    this.constants = new Map(showsKeys && key !== undefined ? [[key, new Set(labels as Label[])]] : []);
  }

  slotOf(member: Member): Slot {
    const slot = this.#slots.get(member) ?? new Slot(member, this.naming);
    this.#slots.set(member, slot);
    return slot;
  }
}

/** A layout of a map, with the names of its keys. */
export interface NamedLayout {
  readonly layout: Layout;
  /** By the index of the field. */
  readonly slots: readonly Slot[];
  /** For each key, its field, its name as an encoded item, and whether that name stands for this key. */
  readonly byLabel: LabelTable<{
    readonly index: number;
    readonly name: Uint8Array;
    readonly comesBack: boolean;
  }>;
  /** For each spelling, its field and the key that it stands for. */
  readonly byName: LabelTable<{ readonly index: number; readonly key: Uint8Array }>;
  readonly wildcards: readonly Slot[];
  /** Whether the key alone says which member has a pair, in every map that matches. */
  readonly isExclusive: boolean;
}

export class MapForm {
  /** With the names that are in use. */
  readonly type: TypeOf<'map'>;
  /** Null if the map needs the search, or if one name can stand for several keys. */
  readonly layouts: readonly NamedLayout[] | null;
  /** Whether its JSON surely gives each field back to its member. */
  readonly isUnambiguous: boolean;
  readonly constants: Constants | undefined;

  constructor(written: TypeOf<'map'>, naming: Naming) {
    this.type = naming.style.usesAllNames ? withAllNames(written) : written;
    const layouts = planOf(this.type).layouts?.map((layout) => nameLayout(layout, naming));
    this.layouts = layouts?.every((layout) => layout !== null) === true ? layouts : null;
    const constants = this.layouts?.map((layout) => constantsOf(layout, naming)) ?? [];
    this.isUnambiguous =
      this.layouts !== null &&
      constants.every((own, index) => constants.slice(0, index).every((other) => areApart(own, other)));
    this.constants = constants.length === 1 ? constants[0] : undefined;
  }
}

/** Whether a member has other values in the one than in the other. */
export function areApart(first: Constants | undefined, second: Constants | undefined): boolean {
  return [...(first ?? [])].some(([key, labels]) => {
    const others = second?.get(key);
    return others !== undefined && [...labels].every((label) => !others.has(label));
  });
}

/** Undefined unless the value is one of a few labels. Large integers are left out, since they can be spelled as text. */
function labelsIn({ value }: Member): ReadonlySet<Label> | undefined {
  const type = behindNames(value);
  const isLabel = type.kind === 'constant' && type.label !== undefined;
  const labels =
    type.kind === 'choice' && type.others.length === 0 ? type.labels : new Set(isLabel ? [type.label] : []);
  return labels.size > 0 && [...labels].every((label) => typeof label !== 'bigint') ? labels : undefined;
}

function rowsOf({ alternatives }: Group, nesting: number): Member[][] | undefined {
  if (nesting > MAX_NESTING || alternatives.length > MAX_ROWS) return undefined;
  const rows: Member[][] = [];
  for (const entries of alternatives) {
    const parts = entries.map((entry) => partsOf(entry, nesting));
    // A choice after the first element is kept once it fits, whatever follows it.
    if (parts.some((part) => part === undefined || (part.length !== 1 && entries.length > 1)))
      return undefined;
    if (rows.push(...(entries.length === 1 ? parts[0]! : [parts.flatMap((part) => part![0]!)])) > MAX_ROWS)
      return undefined;
  }
  return rows;
}

function partsOf(entry: Entry, nesting: number): Member[][] | undefined {
  if (entry.group === undefined) return entry.max === 0 ? undefined : [[entry]];
  return entry.min === 1 && entry.max === 1 ? rowsOf(entry.group, nesting + 1) : undefined;
}

function nameLayout(layout: Layout, naming: Naming): NamedLayout | null {
  const byLabel: NamedLayout['byLabel'] = new LabelTable();
  const byName: NamedLayout['byName'] = new LabelTable();
  const owners = new Map<string, number>();
  for (const { member, index } of layout.allFields) {
    for (const { name, key } of naming.spellingsOf(member)) {
      if ((owners.get(name) ?? index) !== index) return null;
      if (!owners.has(name)) byName.add(name, { index, key });
      owners.set(name, index);
    }
    const names = naming.keyNamesOf(member).byLabel;
    for (const label of labelsOf(member)) {
      const name = names.get(label) ?? String(label);
      const comesBack = equalBytes(
        naming.spellingsOf(member).find((each) => each.name === name)!.key,
        encodeLabel(label),
      );
      byLabel.add(label, { index, name: encodeLabel(name), comesBack });
    }
  }
  const wildcards = layout.wildcards.map(({ member }) => new Slot(member, naming));
  if (wildcards.some(({ member }) => naming.keyNamesOf(member).byName.size > 0)) return null;
  if (naming.style.isExact && [...owners.keys()].some((name) => name.startsWith('$'))) return null;
  const slots = layout.allFields.map(({ member }) => new Slot(member, naming));
  const isExclusive =
    slots.length === 0 || (wildcards.length === 0 && slots.every(({ member }) => member.label !== undefined));
  return { layout, slots, byLabel, byName, wildcards, isExclusive };
}

function constantsOf({ slots, wildcards }: NamedLayout, naming: Naming): Constants {
  const constants = new Map<string, ReadonlySet<Label>>();
  for (const slot of slots) {
    const [first, other] = naming.spellingsOf(slot.member);
    const labels =
      slot.min > 0 && (other === undefined || wildcards.length === 0) ? labelsIn(slot.member) : undefined;
    if (labels !== undefined && first !== undefined && slot.value.enumeration === undefined)
      constants.set(first.name, labels);
  }
  return constants;
}
