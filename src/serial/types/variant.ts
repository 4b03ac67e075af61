import { type Static, type TSchema, type TUnsafe, Type } from 'typebox';
import { TagwireError } from '../../core/errors.js';
import { checkOptions } from '../../core/options/check.js';
import { type Declarations, STRING } from '../../core/options/declare.js';
import { excerpt } from '../../core/text/escape.js';
import { markVariant } from '../cbor/fixed/variants.js';
import type { Dialect } from '../options.js';
import { type Annotations, withKeywords } from '../schema/annotations.js';
import { type Schema, specialOf } from '../schema/special.js';
import type { Members } from '../walk/members.js';
import { isMembers } from '../walk/value-kinds.js';
import { Convert, special } from './custom.js';

/** How `Serial.Variant` tells its case from the others. */
export interface VariantOptions<Property extends string> {
  /** Tells the variant by this tag where the format has tags, and not by its name. */
  readonly tag?: number | bigint;
  /** The property that holds the name. Default `type`. */
  readonly property?: Property;
}

/** What tells a variant from others. */
export interface Identity {
  readonly name: string;
  readonly tag: number | bigint | undefined;
}

const OPTIONS: Declarations<VariantOptions<string>> = {
  tag: { type: ['integer', 'bigint'] },
  property: STRING,
};
const IDENTITY = Symbol('identity');

/** One case of a union or a registry: an object, and the name that its value holds in a property. */
export function Variant<
  const Name extends string,
  Content extends TSchema,
  const Property extends string = 'type',
>(
  name: Name,
  content: Content,
  options: VariantOptions<Property> = {},
): TUnsafe<Record<Property, Name> & Static<Content>> {
  checkOptions(OPTIONS, options);
  const { tag, property = 'type' as Property } = options;
  const label = Type.Object({ [property]: Type.Literal(name) });
  // Beside `additionalProperties`, the name must be one of the content's own properties.
  const inProperty: TSchema = Type.IsObject(content)
    ? withKeywords(content, {
        properties: { ...label.properties, ...content.properties },
        required: [property, ...((content.required as string[] | undefined) ?? [])],
      })
    : Type.Intersect([label, content]);
  const is = (value: unknown): boolean => isMembers(value) && value[property] === name;
  const unnamed = (value: Members): Members =>
    Object.fromEntries(Object.entries(value).filter(([key]) => key !== property));
  const named = (members: unknown): Members => {
    const value = { [property]: name, ...(members as Members) };
    if (is(value)) return value;
    throw new Error(`The property ${excerpt(property)} names another variant than ${excerpt(name)}.`);
  };

  function resolve({ capabilities, variants }: Dialect): TSchema {
    if (tag !== undefined && capabilities.tags) {
      // A union of one puts its tag outside any that the content has.
      const tagged: TSchema = { anyOf: [content], 'x-cbor': { tags: [tag] } };
      return markVariant(Convert(tagged, { is, encode: unnamed, decode: named }), { property, name });
    }
    if (variants === 'property') return inProperty;
    const pair = Convert(Type.Tuple([Type.String({ const: name }), content as TSchema]), {
      is,
      encode: (value: Members): [string, unknown] => [name, unnamed(value)],
      decode: ([, members]) => named(members),
    });
    return markVariant(pair, { property, name });
  }
  const identity: Identity = { name, tag };
  return special(
    { kind: 'custom', resolve: (dialect) => resolve(dialect) as Schema },
    { allOf: [inProperty], [IDENTITY]: identity },
  );
}

/** The identity of a variant, also beneath conversions. */
export function identityOf(schema: TSchema): Identity | undefined {
  const meaning = specialOf(schema);
  return meaning?.kind === 'converted'
    ? identityOf(meaning.form)
    : ((schema as Schema)[IDENTITY] as Identity | undefined);
}

/** Any variant of a family. The format's `registries` option says which there are. */
export function Polymorphic<Base>(family: string, annotations: Annotations = {}): TUnsafe<Base> {
  function resolve({ registries }: Dialect): Schema {
    if (Object.hasOwn(registries, family)) return { anyOf: registries[family]!.variants };
    throw new TagwireError('bad-schema', `The format has no registry for the family ${excerpt(family)}.`);
  }
  return special({ kind: 'custom', resolve }, annotations);
}
