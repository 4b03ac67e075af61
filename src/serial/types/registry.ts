import type { Static, TSchema } from 'typebox';
import { TagwireError } from '../../core/errors.js';
import { identityOf } from './variant.js';

/**
 * An immutable set of variants, no two with one name or one tag. It is a schema for any of them.
 *
 * @example
 * const Click = Serial.Variant('click', Type.Object({ x: Type.Integer() }));
 * decode(Registry.of(Click), encode(Click, { type: 'click', x: 1 })); // { type: 'click', x: 1 }
 */
export class Registry<out Value> {
  /** Only carries the type. */
  declare readonly '~value'?: Value;
  /** By this, TypeBox knows the type of a registry within another schema. */
  declare readonly '~unsafe': Value;
  declare readonly variants: readonly TSchema[];
  /** The same, which makes the registry a schema. */
  readonly anyOf: readonly TSchema[];

  private constructor(variants: readonly TSchema[]) {
    this.anyOf = Object.freeze([...new Set(variants)]);
    // Other validators would take it for a keyword.
    Object.defineProperty(this, 'variants', { value: this.anyOf });
    const taken = new Set<string>();
    for (const identity of this.variants.map(identityOf)) {
      if (identity === undefined)
        throw new TagwireError('bad-schema', 'A registry holds only variants, and conversions of them.');
      const { name, tag } = identity;
      for (const mark of [
        `the name ${JSON.stringify(name)}`,
        ...(tag === undefined ? [] : [`the tag ${tag}`]),
      ]) {
        if (taken.has(mark)) throw new TagwireError('bad-schema', `Two variants have ${mark}.`);
        taken.add(mark);
      }
    }
    Object.freeze(this);
  }

  /** A registry of these variants. */
  static of<const Variants extends readonly TSchema[]>(
    ...variants: Variants
  ): Registry<Static<Variants[number]>> {
    return new Registry(variants);
  }

  /** A registry with the variants of both. */
  merge<Other>(other: Registry<Other>): Registry<Value | Other> {
    return new Registry([...this.variants, ...other.variants]);
  }
}
