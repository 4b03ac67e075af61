// The schemas that a person would write for a document, in both languages.

export interface JsonSchema {
  readonly type?: string;
  readonly anyOf?: readonly JsonSchema[];
  readonly items?: JsonSchema;
  readonly properties?: Readonly<Record<string, JsonSchema>>;
  readonly required?: readonly string[];
  readonly additionalProperties?: JsonSchema | false;
}

/** Objects with more keys than this, or with numbers for keys, are tables and not records. */
const MAX_RECORD_KEYS = 64;
const CDDL_NAMES: Readonly<Record<string, string>> = { string: 'tstr', integer: 'int', boolean: 'bool' };

function typeOf(value: unknown): string {
  return value === null ? 'null' : Array.isArray(value) ? 'array' : typeof value;
}

/** The narrowest types that all the values have. */
export function schemaOf(values: readonly unknown[]): JsonSchema {
  const alternatives = [...new Set(values.map(typeOf))].map((type): JsonSchema => {
    const own = values.filter((value) => typeOf(value) === type);
    if (type === 'array') return { type, items: schemaOf(own.flat()) };
    if (type === 'object') return objectSchemaOf(own as Record<string, unknown>[]);
    return { type: own.every(Number.isSafeInteger) ? 'integer' : type };
  });
  return alternatives.length > 1 ? { anyOf: alternatives } : (alternatives[0] ?? {});
}

function objectSchemaOf(objects: readonly Record<string, unknown>[]): JsonSchema {
  const names = [...new Set(objects.flatMap(Object.keys))];
  if (names.length > MAX_RECORD_KEYS || names.some((name) => /^\d+$/.test(name)))
    return { type: 'object', additionalProperties: schemaOf(objects.flatMap(Object.values)) };
  const valuesAt = (name: string): unknown[] => objects.flatMap((each) => (name in each ? [each[name]] : []));
  return {
    type: 'object',
    properties: Object.fromEntries(names.map((name) => [name, schemaOf(valuesAt(name))])),
    required: names.filter((name) => valuesAt(name).length === objects.length),
    additionalProperties: false,
  };
}

/** The same type in CDDL. */
export function cddlOf({
  type,
  anyOf,
  items,
  properties,
  required,
  additionalProperties,
}: JsonSchema): string {
  if (anyOf !== undefined) return `(${anyOf.map(cddlOf).join(' / ')})`;
  if (items !== undefined) return `[* ${cddlOf(items)}]`;
  if (additionalProperties) return `{* tstr => ${cddlOf(additionalProperties)}}`;
  if (properties === undefined) return type === undefined ? 'any' : (CDDL_NAMES[type] ?? type);
  const members = Object.entries(properties).map(
    ([name, value]) => `${required!.includes(name) ? '' : '? '}${JSON.stringify(name)}: ${cddlOf(value)}`,
  );
  return `{${members.join(', ')}}`;
}
