import { DEFAULT_LIMITS } from '../../core/limits.js';
import { PRELUDE } from '../link/prelude.js';
import { Budget } from '../match/budget.js';
import { labelsOf } from '../match/keys.js';
import { nested, type Task, TaskRunner } from '../match/tasks.js';
import {
  behindNames,
  type Group,
  isFeature,
  type Label,
  type Member,
  type Type,
  withoutNames,
} from '../model.js';
import { wordingOf } from '../syntax/tree.js';
import { Choice } from './choice.js';
import { ArrayForm, MapForm } from './containers.js';
import { encodeLabel } from './scalars.js';

/** The options that decide what the JSON of a schema looks like. */
export interface Style {
  readonly usesAllNames: boolean;
  readonly isExact: boolean;
  readonly quotesBigints: boolean;
}

/** The names of the keys that a member can take. */
export interface KeyNames {
  readonly byLabel: ReadonlyMap<Label, string>;
  /** Of the two spellings in `JC<"iss", 1>`, this has the integer. */
  readonly byName: ReadonlyMap<string, Label>;
}

/** A name that a key may have in JSON. */
export interface Spelling {
  readonly name: string;
  readonly key: Uint8Array;
}

/** Working a schema out may take as many steps as matching an input of this size. */
const BUDGET_BYTES = 2 ** 18;
const NAMINGS = new WeakMap<Type, Map<string, Naming>>();

export function namingOf(rule: Type, style: Style): Naming {
  const key = `${style.usesAllNames} ${style.isExact} ${style.quotesBigints}`;
  const namings = cached(NAMINGS, rule, () => new Map<string, Naming>());
  return cached(namings, key, () => new Naming(style));
}

/** What both directions need to know of a rule's types. Each is worked out when it is first met, and kept with the schema. */
export class Naming {
  readonly budget = new Budget(DEFAULT_LIMITS, BUDGET_BYTES);
  readonly #choices = new Map<Type, Choice>();
  readonly #arrays = new Map<Type, ArrayForm>();
  readonly #maps = new Map<Type, MapForm>();
  readonly #elementNames = new Map<Group, ReadonlySet<string> | null>();
  readonly #keyNames = new Map<Member, KeyNames>();
  readonly #spellings = new Map<Member, readonly Spelling[]>();
  readonly #integerNames = new Map<Group, ReadonlyMap<string, Label>>();
  readonly #constantNames = new Map<Type, string | null>();

  constructor(readonly style: Style) {}

  choiceOf(written: Type): Choice {
    const type = withoutNames(written);
    // The name of a tag, a float, a constant or a type of the prelude says something of its own.
    const isShared = ['choice', 'array', 'map'].includes(type.kind) && type.place.source !== PRELUDE;
    return cached(this.#choices, isShared ? type : written, () => Choice.of(written, this));
  }

  arrayFormOf(type: ArrayForm['type']): ArrayForm {
    return cached(this.#arrays, type, () => new ArrayForm(type, this));
  }

  mapFormOf(type: MapForm['type']): MapForm {
    return cached(this.#maps, type, () => new MapForm(type, this));
  }

  /** Whether an array's members all have names, and no name can come twice. */
  isRecord(group: Group): boolean {
    return (new TaskRunner(DEFAULT_LIMITS).run(this.#namesIn(group))?.size ?? 0) > 0;
  }

  /** The names that `names=all` gives to the integers of an enumeration, or of a choice of constant rules. */
  valueNamesOf(type: Type): ReadonlyMap<Label, string> {
    const isNamed = this.style.usesAllNames && withoutNames(type).kind !== 'constant';
    return this.#namedConstants(isNamed ? type : undefined, () => true);
  }

  keyNamesOf(member: Member): KeyNames {
    return cached(this.#keyNames, member, () => {
      const { name, key } = member;
      const byLabel =
        name === undefined
          ? this.#namedConstants(key, isFeature)
          : new Map(Array.from(labelsOf(member), (label) => [label, name]));
      const byName = new Map<string, Label>();
      for (const [label, each] of byLabel)
        if (!byName.has(each) || byName.get(each) === each) byName.set(each, label);
      return { byLabel, byName };
    });
  }

  /** For a member with few keys: their names, and then their usual texts. */
  spellingsOf(member: Member): readonly Spelling[] {
    return cached(this.#spellings, member, () => {
      const labels = new Map(this.keyNamesOf(member).byName);
      const spellings = Array.from(labels, ([name, label]) => ({ name, key: encodeLabel(label) }));
      for (const label of labelsOf(member))
        if (labels.get(String(label)) !== label)
          spellings.push({ name: String(label), key: encodeLabel(label) });
      return spellings;
    });
  }

  /** The names of a map's integer keys. A wildcard does not take them for text, which would hide a wrong value. */
  integerNamesOf(outermost: Group): ReadonlyMap<string, Label> {
    return cached(this.#integerNames, outermost, () => {
      const names = new Map<string, Label>();
      const groups = new Set([outermost]);
      for (const { alternatives } of groups) {
        for (const entry of alternatives.flat()) {
          this.budget.spend(1);
          if (entry.group !== undefined) groups.add(entry.group);
          else
            for (const [name, label] of this.keyNamesOf(entry).byName)
              if (typeof label !== 'string' && !names.has(name)) names.set(name, label);
        }
      }
      return names;
    });
  }

  /** The rule's name, if the type refers to a rule that is one integer. */
  constantNameOf(type: Type): string | undefined {
    if (type.kind !== 'name') return undefined;
    const name = cached(this.#constantNames, type, () => {
      const constant = type.definition.type;
      if (constant.kind !== 'constant' || constant.constant.type !== 'integer') return null;
      // A generic parameter is a name too, but its argument is written in some other rule.
      const { rule } = constant.place;
      return `.${rule}`.endsWith(`.${wordingOf(type.place)}`) ? rule : null;
    });
    return name ?? undefined;
  }

  /** The constant rules and the entries of enumerations among the choices of a type. */
  #namedConstants(key: Type | undefined, looksBehind: (control: Type) => boolean): Map<Label, string> {
    const names = new Map<Label, string>();
    const types = new Set(key === undefined ? [] : [key]);
    for (const type of types) {
      this.budget.spend(1);
      if (type.kind === 'choice') {
        for (const { name, value } of type.members ?? []) {
          const label = integerLabelOf(value);
          if (name !== undefined && label !== undefined && !names.has(label)) names.set(label, name);
        }
        for (const each of type.alternatives) types.add(each);
      } else if (type.kind === 'control' && looksBehind(type)) types.add(type.target);
      else if (type.kind === 'name') {
        const inner = type.definition.type;
        const name = this.constantNameOf(type);
        if (name === undefined || inner.kind !== 'constant') types.add(inner);
        else if (!names.has(inner.label!)) names.set(inner.label!, name);
      }
    }
    return names;
  }

  *#namesIn(group: Group): Task<ReadonlySet<string> | null> {
    const known = this.#elementNames.get(group);
    if (known !== undefined) return known;
    // This stays if the group turns out to hold itself.
    this.#elementNames.set(group, null);
    const all = new Set<string>();
    for (const entries of group.alternatives) {
      const names = new Set<string>();
      for (const entry of entries) {
        const inner =
          entry.group === undefined
            ? entry.name !== undefined && new Set([entry.name])
            : yield* nested(this.#namesIn(entry.group));
        if (!inner || (entry.group !== undefined && entry.max > 1 && inner.size > 0)) return null;
        this.budget.spend(1 + inner.size);
        for (const name of inner) {
          if (names.has(name)) return null;
          names.add(name);
          all.add(name);
        }
      }
    }
    this.#elementNames.set(group, all);
    return all;
  }
}

function integerLabelOf(written: Type): Label | undefined {
  const type = behindNames(written);
  return type.kind === 'constant' && type.constant.type === 'integer' ? type.label : undefined;
}

function cached<Key, Value>(
  cache: { get(key: Key): Value | undefined; set(key: Key, value: Value): unknown },
  key: Key,
  compute: () => Value,
): Value {
  let value = cache.get(key);
  if (value === undefined) cache.set(key, (value = compute()));
  return value;
}
