import { annotationsOf, isAnnotation, overlay } from './annotations.js';
import { badSchema, PLACE, REFINEMENTS, TARGET } from './link.js';
import { entriesOf, orderedMembers } from './order.js';
import { type Schema, SPECIAL } from './special.js';

export const MAX_HEIGHT = 64;

const BOOKKEEPING = ['$schema', '$id', '$ref', '$defs', 'definitions', 'allOf'];
/** These depend on their neighbours, so they cannot take in another schema's. */
const DEPENDENT = {
  additionalProperties: ['properties', 'patternProperties'],
  additionalItems: ['items'],
  items: ['prefixItems'],
};

const NO_VALUE = { not: true };

export const typesOf = (type: unknown): string[] => [type].flat() as string[];

export function constraintsOf(schema: Schema): string[] {
  return Object.keys(schema).filter((name) => !isAnnotation(name) && !BOOKKEEPING.includes(name));
}

export function tooIndirect(schema: Schema): Error {
  return badSchema(`The schema refers only to itself, or passes through over ${MAX_HEIGHT} others.`, schema);
}

/** One linked schema that says what its `$ref` and `allOf` say too. `spend` is told of the work. */
export function flatten(schema: Schema, spend: (work: number) => void, height = 0): Schema {
  const target = schema[TARGET] as (() => Schema) | undefined;
  const parts = [...(target ? [target()] : []), ...((schema.allOf ?? []) as Schema[])];
  if (parts.length === 0) return schema;
  if (height > MAX_HEIGHT) throw tooIndirect(schema);
  const own: Record<string | symbol, unknown> = { ...schema, [TARGET]: undefined, allOf: undefined };
  return [...parts.map((part) => flatten(part, spend, height + 1)), own].reduce((first, second) => {
    spend(sizeOf(first) + sizeOf(second));
    return combine(first, second);
  });
}

function sizeOf(schema: Schema): number {
  const lists = [schema.properties, schema.patternProperties, schema.required, schema.enum, schema];
  return lists.reduce<number>((sum, list) => sum + Object.keys(list ?? {}).length, 0);
}

function combine(first: Schema, second: Schema): Schema {
  const annotations = overlay(annotationsOf(first), annotationsOf(second));
  const refinements = [first, second].flatMap((schema) => (schema[REFINEMENTS] ?? []) as unknown[]);
  const isBare = (schema: Schema): boolean => constraintsOf(schema).length === 0 && !schema[SPECIAL];
  const combined: Record<string | symbol, unknown> = { ...second, ...first, ...annotations };
  if (refinements.length > 0) combined[REFINEMENTS] = refinements;
  if (isBare(first) || isBare(second)) return combined;
  if (first[SPECIAL] ?? second[SPECIAL])
    throw badSchema(
      'A custom serializer cannot take further keywords.',
      second,
      'Put them into the schema that it is made of.',
    );
  checkIndependent(first, second);
  checkIndependent(second, first);
  for (const name of constraintsOf(second)) {
    if (name in first && first[name] !== second[name])
      Object.assign(
        combined,
        name === 'const' ? NO_VALUE : { [name]: both(name, first[name], second[name], second) },
      );
  }
  return combined;
}

function checkIndependent(schema: Schema, other: Schema): void {
  for (const [name, neighbours] of Object.entries(DEPENDENT)) {
    const rest = schema[name] as Schema | undefined;
    if (rest === undefined || (constraintsOf(rest).length === 0 && !rest[TARGET] && !rest.allOf)) continue;
    const adds = (neighbour: string): boolean =>
      Object.keys(other[neighbour] ?? {}).some((key) => !Object.hasOwn(schema[neighbour] ?? {}, key));
    const clash = neighbours.find(adds);
    if (clash !== undefined)
      throw badSchema(`${name} cannot be combined with another schema's ${clash}.`, schema);
  }
}

/** A value for a keyword that demands what two values do. */
function both(name: string, first: unknown, second: unknown, at: Schema): unknown {
  const allOf = (a: unknown, b: unknown): Schema => ({ allOf: [a, b], [PLACE]: at[PLACE] });
  if (/^(min|exclusiveMin)/.test(name)) return (first as number) > (second as number) ? first : second;
  if (/^(max|exclusiveMax)/.test(name)) return (first as number) < (second as number) ? first : second;
  switch (name) {
    case 'type':
      return commonTypes(typesOf(first), typesOf(second));
    case 'required':
      return [...new Set([first, second].flat())];
    case 'enum': {
      const allowed = new Set(second as unknown[]);
      return (first as unknown[]).filter((value) => allowed.has(value));
    }
    case 'anyOf':
    case 'oneOf':
      return (first as Schema[]).map((each) => allOf(each, { [name]: second, [PLACE]: at[PLACE] }));
    case 'uniqueItems':
    case 'not':
      return true;
    case 'properties':
    case 'patternProperties': {
      const members = new Map(entriesOf(first));
      for (const [key, member] of entriesOf(second))
        members.set(key, members.has(key) ? allOf(members.get(key), member) : member);
      return orderedMembers([...members]);
    }
    case 'items':
    case 'additionalProperties':
    case 'propertyNames':
      if (!Array.isArray(first) && !Array.isArray(second)) return allOf(first, second);
  }
  throw badSchema(`Two values of ${name} cannot be combined.`, at);
}

function commonTypes(first: string[], second: string[]): string[] {
  const within = (types: string[]) => (type: string) =>
    types.includes(type) || (type === 'integer' && types.includes('number'));
  return [...new Set([...first.filter(within(second)), ...second.filter(within(first))])];
}
