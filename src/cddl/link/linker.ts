import type { TagwireError } from '../../core/errors.js';
import { isStackFull } from '../../core/limits.js';
import { excerpt } from '../../core/text/escape.js';
import { normalInteger } from '../../core/wire/integer.js';
import { ErrorList } from '../errors.js';
import {
  choiceShape,
  type Entry,
  type Group,
  labelOf,
  type Shape,
  type Type,
  type TypeOf,
} from '../model.js';
import {
  badSchema,
  bareEntry,
  type Constant,
  type Expression,
  type ExpressionOf,
  type Place,
  wordingOf,
  type WrittenEntry,
} from '../syntax/tree.js';
import { Constants } from './constants.js';
import { Constraints } from './constraints.js';
import { finish, type Graph } from './finish.js';
import { memberName, typeName } from './member-names.js';
import { type Binding, type Bound, Names, type Scope } from './names.js';
import type { Rule, RuleTable } from './rules.js';

const MAX_NODES = 500_000;

export interface Linked {
  /** They can be matched only if there is no error. */
  readonly types: ReadonlyMap<string, Type>;
  /** For each group, the array that has it. A sequence matches the group if its items, as an array, match that. */
  readonly sequences: ReadonlyMap<string, Type>;
  readonly errors: readonly TagwireError[];
}

/** The types that the named rules stand for. Groups are checked too, and generic rules where they are used. */
export function link(rules: RuleTable, names: readonly string[]): Linked {
  return new Linker(rules).link(names);
}

class Linker {
  readonly #names: Names;
  readonly #constants: Constants;
  readonly #constraints: Constraints;
  readonly #definitions = new Map<Binding, { type: Type }>();
  readonly #groups = new Map<Bound, Group>();
  readonly #graph: Graph = { types: [], groups: [], enumerations: new Map() };
  /** What a name stands for is linked later, so that it can hold that name. */
  readonly #pending: (() => void)[] = [];
  readonly #errors = new ErrorList();
  #nodes = 0;

  constructor(rules: RuleTable) {
    this.#names = new Names(rules);
    this.#constants = new Constants(this.#names);
    this.#constraints = new Constraints(this.#constants, (expression, scope) =>
      this.#type(expression, scope),
    );
  }

  link(names: readonly string[]): Linked {
    const { own } = this.#names.rules;
    const [types, sequences] = [new Map<string, Type>(), new Map<string, Type>()];
    try {
      for (const name of names) {
        const type = this.#attempt(() => this.#root(own.get(name)!));
        if (type !== undefined) (type.kind === 'array' ? sequences : types).set(name, type);
      }
      for (const step of this.#pending) this.#attempt(step);
      this.#attempt(() => {
        finish(this.#graph);
      });
    } catch (caught) {
      if (!isStackFull(caught)) throw caught;
      const { place } = own.get(names[0]!)!;
      this.#errors.add(badSchema('The rules refer to each other too deeply, or without end.', place));
    }
    return { types, sequences, errors: this.#errors.all };
  }

  /** A name, or for a group an array. */
  #root(rule: Rule): Type | undefined {
    if (rule.error !== undefined) throw rule.error;
    if (rule.parameters.length > 0) return undefined;
    const binding = this.#names.ofRule(rule);
    if (!this.#isGroup(binding)) return this.#reference(binding, rule.place);
    return { place: rule.place, kind: 'array', group: this.#group(binding) };
  }

  /** Notes an error and goes on, unless the schema has grown too large. */
  #attempt<Result>(step: () => Result): Result | undefined {
    return this.#nodes > MAX_NODES ? undefined : this.#errors.attempt(step);
  }

  #isGroup(bound: Bound): boolean {
    return this.#names.resolve(bound).expression.kind === 'group';
  }

  #reference(binding: Binding, place: Place): Type {
    const known = this.#definitions.get(binding);
    const definition = known ?? { type: { place, kind: 'any' } };
    if (known === undefined) {
      this.#definitions.set(binding, definition);
      this.#pending.push(() => (definition.type = this.#type(binding.expression, binding.scope)));
    }
    return this.#add(place, { kind: 'name', definition });
  }

  #type(expression: Expression, scope: Scope): Type {
    return this.#attempt(() => this.#typeOrThrow(expression, scope)) ?? { place: expression, kind: 'any' };
  }

  #typeOrThrow(expression: Expression, scope: Scope): Type {
    const type = (inner: Expression): Type => this.#type(inner, scope);
    const add = (shape: Shape): Type => this.#add(expression, shape);
    if (expression.kind === 'group' || this.#isGroup({ expression, scope }))
      throw badSchema(`${excerpt(wordingOf(expression))} is a group, where a type is needed.`, expression);
    switch (expression.kind) {
      case 'name':
        return this.#reference(this.#names.lookUp(expression, scope), expression);
      case 'unwrap':
        return this.#reference(this.#names.unwrap(expression, scope), expression);
      case 'constant':
        return add(constantShape(expression.constant));
      case 'choice':
        return add(choiceShape(expression.alternatives.map(type)));
      case 'array':
      case 'map':
        if (expression.kind === 'map') this.#checkKeys(expression.content, scope);
        return add({ kind: expression.kind, group: this.#group({ expression: expression.content, scope }) });
      case 'enumeration': {
        const choice = add(choiceShape([])) as TypeOf<'choice'>;
        this.#graph.enumerations.set(choice, this.#group({ expression: expression.content, scope }));
        return choice;
      }
      case 'tag':
        return add({
          kind: 'tag',
          number: expression.number && type(expression.number),
          content: type(expression.content),
        });
      case 'simple':
        return add({ kind: 'simple', number: type(expression.number) });
      case 'major':
        return add(
          expression.major === undefined
            ? { kind: 'any' }
            : { kind: 'major', major: expression.major, info: expression.info },
        );
      case 'range':
        return add(this.#range(expression, scope));
      case 'control': {
        const constant = this.#constants.of({ expression, scope });
        if (constant !== undefined) return add(constantShape(constant));
        const constraint = this.#constraints.of(expression, scope);
        return constraint === undefined
          ? type(expression.target)
          : add({ kind: 'control', target: type(expression.target), constraint });
      }
    }
  }

  #checkKeys(content: Expression, scope: Scope): void {
    for (const { key, min, value } of content.kind === 'group' ? content.alternatives.flat() : []) {
      this.#attempt(() => {
        if (key === undefined && min > 0 && !this.#isGroup({ expression: value, scope }))
          throw badSchema(
            'In a map a type needs a key. To take in the entries of another map, write "~" before its name.',
            value,
          );
      });
    }
  }

  #range(range: ExpressionOf<'range'>, scope: Scope): Shape {
    const [low, high] = [range.low, range.high].map((expression) =>
      this.#constants.of({ expression, scope }),
    );
    const { isOpen } = range;
    if (low?.type === 'integer' && high?.type === 'integer')
      return {
        kind: 'range',
        isFloat: false,
        low: normalInteger(low.value),
        high: normalInteger(high.value),
        isOpen,
      };
    if (low?.type === 'float' && high?.type === 'float')
      return { kind: 'range', isFloat: true, low: low.value, high: high.value, isOpen };
    throw badSchema('A range needs two integers or two floats.', range);
  }

  #group(written: Bound): Group {
    const bound = this.#names.resolve(written);
    const known = this.#groups.get(bound);
    if (known !== undefined) return known;
    const { expression, scope } = bound;
    const group: Group = { place: expression, alternatives: [] };
    this.#groups.set(bound, group);
    this.#graph.groups.push(group);
    const alternatives = expression.kind === 'group' ? expression.alternatives : [[bareEntry(expression)]];
    this.#pending.push(() => {
      group.alternatives = alternatives.map((entries) =>
        entries.map((entry) => this.#attempt(() => this.#entry(entry, scope)) ?? this.#standIn(entry, scope)),
      );
    });
    return group;
  }

  #entry(written: WrittenEntry, scope: Scope): Entry {
    const { min, max, key, isCut, value } = written;
    this.#count(value);
    const bound = { expression: value, scope };
    if (key === undefined && this.#isGroup(bound))
      return { min, max, group: this.#group(bound), typeName: typeName(written, scope, this.#names) };
    const label = key && labelOf(this.#constants.of({ expression: key, scope }));
    const name = memberName(written, scope, this.#names);
    return {
      min,
      max,
      name,
      comment: written.comment,
      typeName: typeName(written, scope, this.#names),
      key: key && this.#type(key, scope),
      label,
      isCut,
      value: this.#type(value, scope),
    };
  }

  /** Takes the place of an entry with an error. Its key and its value may each have one. */
  #standIn({ min, max, key, isCut, value }: WrittenEntry, scope: Scope): Entry {
    const [keyType, valueType] = [key && this.#type(key, scope), this.#type(value, scope)];
    return { min, max, name: undefined, key: keyType, label: undefined, isCut, value: valueType };
  }

  #add(place: Place, shape: Shape): Type {
    this.#count(place);
    const type = { place, ...shape };
    this.#graph.types.push(type);
    return type;
  }

  #count(place: Place): void {
    if (++this.#nodes > MAX_NODES)
      throw badSchema(`The schema expands to more than ${MAX_NODES} parts.`, place);
  }
}

function constantShape(constant: Constant): Shape {
  return { kind: 'constant', constant, label: labelOf(constant) };
}
