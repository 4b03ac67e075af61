import { decodedItem } from '../controls/embedded.js';
import type { Embedding, Member, Type, TypeOf } from '../model.js';
import { ArrayMatch, type Run } from './array.js';
import type { Item } from './document.js';
import { MapMatch } from './map.js';
import type { Matcher } from './matcher.js';
import { type Pair, Pairs } from './pairs.js';

/** An item within an array, a map or a tag, and what the schema took it for. */
export interface Child {
  readonly role: 'element' | 'key' | 'value' | 'content';
  readonly item: Item;
  /** As it is written. */
  readonly type: Type;
  /** Undefined for a tag's content. */
  readonly member: Member | undefined;
  /** Whether the member can take more than one element or pair, by its own occurrence or that of a group. */
  readonly canRepeat: boolean;
}

/**
 * How an item that is known to match a type does so. It is worked out after the verdict, one level at a time and
 * only where it is asked for. So matching records nothing, and a walk can keep its own stack.
 */
export class Derivation {
  /** From the type as written, through names, the first alternatives that match and controls' targets, to `type`. */
  readonly types: readonly Type[];
  /** Neither a name, a choice nor a control. */
  readonly type: Type;
  readonly #matcher: Matcher;

  constructor(
    matcher: Matcher,
    written: Type,
    readonly item: Item,
  ) {
    this.#matcher = matcher;
    const types = [written];
    for (let next = this.#behind(written); next !== undefined; next = this.#behind(next)) types.push(next);
    matcher.budget.spend(types.length);
    this.types = types;
    this.type = types.at(-1)!;
  }

  /**
   * In the order of the input, each key before its value. There are none where the type leaves them open, as `any` does.
   * A type that is given must be the same but for the names of its members.
   */
  *children(type: Type = this.type): Generator<Child, void> {
    const { item } = this;
    if (type.kind === 'array') yield* this.#elements(type);
    else if (type.kind === 'map') yield* this.#pairs(type);
    else if (type.kind === 'tag')
      yield {
        role: 'content',
        item: item.document.tagContentAt(item.offset),
        type: type.content,
        member: undefined,
        canRepeat: false,
      };
  }

  /** What the string encodes, for each control such as `.cbor`, in a document of its own. A sequence is an array there. */
  embedded(): { readonly control: Embedding['control']; readonly type: Type; readonly item: Item }[] {
    return this.types.flatMap((type) => {
      if (type.kind !== 'control' || !('isEmbedding' in type.constraint)) return [];
      const { control, controller } = type.constraint;
      return [{ control, type: controller, item: decodedItem(control, this.item) as Item }];
    });
  }

  /** The item again, with the right side of each `.and` and `.within`. */
  conjuncts(): { readonly type: Type; readonly item: Item }[] {
    return this.types.flatMap((type) =>
      type.kind === 'control' && type.constraint.control === 'and'
        ? [{ type: type.constraint.controller, item: this.item }]
        : [],
    );
  }

  /** The derivation of a child, an embedded item or a conjunct. */
  of({ type, item }: { readonly type: Type; readonly item: Item }): Derivation {
    return new Derivation(this.#matcher, type, item);
  }

  #behind(type: Type): Type | undefined {
    if (type.kind === 'name') return type.definition.type;
    if (type.kind === 'control') return type.target;
    return type.kind === 'choice'
      ? type.alternatives.find((each) => this.#matcher.accepts(each, this.item))
      : undefined;
  }

  *#elements(type: TypeOf<'array'>): Generator<Child, void> {
    const { document } = this.item;
    const runs = runsOf(this.#matcher, type, this.item);
    for (const [index, { offset: start, member, canRepeat }] of runs.entries()) {
      const end = runs[index + 1]?.offset ?? document.contentEndOf(this.item.offset);
      for (let offset = start; offset < end; offset = document.endOf(offset))
        yield { role: 'element', item: { document, offset }, type: member.value, member, canRepeat };
    }
  }

  *#pairs(type: TypeOf<'map'>): Generator<Child, void> {
    for (const { key, value, taker } of pairsOf(this.#matcher, type, this.item)) {
      const { member, canRepeat } = taker!;
      yield { role: 'key', item: key, type: member.key!, member, canRepeat };
      yield { role: 'value', item: value, type: member.value, member, canRepeat };
    }
  }
}

/** Which members take the elements of an array that is known to match. */
export function runsOf(matcher: Matcher, type: TypeOf<'array'>, array: Item): readonly Run[] {
  const runs: Run[] = [];
  matcher.tasks.run(new ArrayMatch(matcher.search, array, type, runs).run());
  return runs;
}

/** The pairs of a map that is known to match, each with its taker. */
export function pairsOf(matcher: Matcher, type: TypeOf<'map'>, map: Item): readonly Pair[] {
  const pairs = new Pairs(matcher.search, map);
  matcher.tasks.run(new MapMatch(pairs, type).run());
  return pairs.all;
}
