import type { Static, TSchema, TUnsafe } from 'typebox';
import { serialization } from '../values/serializable.js';
import { generateFixedCode } from './cbor/fixed/code.js';
import { fixedSizeOf } from './cbor/fixed/size.js';
import { cbor } from './cbor/formats.js';
import { CborSerializer } from './cbor/serializer.js';
import type { Descriptor } from './descriptor.js';
import type { CborFormat, SerialFormat } from './format.js';
import { checkProfileFits, type Dialect, dialectOf } from './options.js';
import { describe } from './schema/describe.js';
import type { StandardJsonSchema } from './schema/standard.js';
import { type Serializer, serializerOf } from './serializer.js';
import type { Registry } from './types/registry.js';
import { isSerializable, type Serializable, SERIALIZER } from './types/serializable.js';
import type { Encodable } from './value-types.js';

type AnyFormat = SerialFormat<unknown, never>;
type AnySerializer = Serializer<unknown, unknown>;
type Serializers = WeakMap<AnyFormat, WeakMap<object, AnySerializer>>;

/** The values of a schema, or of the variants in a registry. For a Standard JSON Schema they are its output. */
export type ValueOf<Type extends TSchema> =
  Type extends Registry<infer Value>
    ? Value
    : Type extends StandardJsonSchema<infer Value>
      ? Value
      : Static<Type>;

type JsonSchemaKeyword =
  | `$${'schema' | 'id' | 'ref' | 'dynamicRef' | 'defs'}`
  | `${'all' | 'any' | 'one'}Of`
  | `${'min' | 'max'}${'imum' | 'Length' | 'Items' | 'Properties'}`
  | `exclusive${'Minimum' | 'Maximum'}`
  | `${'pattern' | 'additional' | 'unevaluated'}Properties`
  | `${'prefix' | 'unique' | 'unevaluated'}Items`
  | `dependent${'Required' | 'Schemas'}`
  | ('type' | 'const' | 'enum' | 'not' | 'if' | 'multipleOf' | 'pattern' | 'format' | 'contentEncoding')
  | ('items' | 'contains' | 'properties' | 'required' | 'propertyNames' | 'nullable' | 'x-cbor');

/** `TSchema` alone would take any object, and so a value that lacks its serializer. */
type Described =
  | { readonly '~kind': string }
  | TUnsafe
  | Registry<unknown>
  | StandardJsonSchema
  | Partial<Readonly<Record<JsonSchemaKeyword, unknown>>>
  | boolean;

const PREPARED: Serializers = new WeakMap();
const INTERPRETERS: Serializers = new WeakMap();
/** The schemas `true` and `false` as objects, which a WeakMap can hold. */
const [ALWAYS, NEVER] = [{}, { not: {} }];

/**
 * Checks a schema and prepares it for a format, by default CBOR. The same two give the same serializer.
 * The schema is one of TypeBox, a plain JSON Schema, or one that offers Standard JSON Schema, as those of Zod do.
 *
 * @example
 * const points = prepare(Type.Object({ x: Type.Integer() }));
 * points.decode(points.encode({ x: 1 })); // { x: 1 }
 */
export function prepare<Type extends TSchema>(type: Type, format?: CborFormat): CborSerializer<ValueOf<Type>>;
/** Checks a schema and prepares it for a format other than CBOR. */
export function prepare<Type extends TSchema, Data, Input>(
  type: Type,
  format: SerialFormat<Data, Input>,
): { encode(value: Encodable<ValueOf<Type>>): Data } & Serializer<ValueOf<Type>, Data, Input>;
export function prepare(type: TSchema, format: AnyFormat = cbor): AnySerializer {
  if (!('isCbor' in format)) return interpreterOf(type, format);
  return remembered(PREPARED, type, format, (descriptor, dialect) => {
    // A profile has the last word on widths.
    if (dialect.profile !== undefined) return new CborSerializer(descriptor, dialect);
    const fixed = { size: fixedSizeOf(descriptor, dialect), code: generateFixedCode(descriptor, dialect) };
    return new CborSerializer(descriptor, dialect, fixed);
  });
}

/** It generates no code, so a bundle without `prepare` holds no generator. */
function interpreterOf(type: TSchema, format: AnyFormat): AnySerializer {
  return (
    PREPARED.get(format)?.get(type) ??
    remembered(INTERPRETERS, type, format, (descriptor, dialect) =>
      'isCbor' in format
        ? new CborSerializer(descriptor, dialect)
        : serializerOf(descriptor, format as SerialFormat<unknown>, dialect),
    )
  );
}

function remembered(
  cache: Serializers,
  given: TSchema,
  format: AnyFormat,
  create: (descriptor: Descriptor, dialect: Dialect) => AnySerializer,
): AnySerializer {
  const type = given === true ? ALWAYS : given === false ? NEVER : given;
  let bySchema = cache.get(format);
  if (bySchema === undefined) cache.set(format, (bySchema = new WeakMap()));
  let serializer = bySchema.get(type);
  if (serializer === undefined) {
    checkProfileFits(format, format.options);
    const dialect = withSerializables(dialectOf(format));
    bySchema.set(type, (serializer = create(describe(type, dialect), dialect)));
  }
  return serializer;
}

/** A value that carries its schema is then written with the options of the value around it. */
function withSerializables(given: Dialect): Dialect {
  const serializers = new WeakMap<object, CborSerializer<unknown>>();
  const dialect: Dialect = {
    ...given,
    serialize(value) {
      const type = (value as Serializable)[SERIALIZER];
      if (!serializers.has(type)) {
        // The profile is applied to the whole.
        const own = { ...dialect, profile: undefined };
        serializers.set(type, new CborSerializer(describe(type, own), own));
      }
      return serializers.get(type)!.encode(value);
    },
  };
  return dialect;
}

// Whoever makes such a value needs its key. That comes from this module, so that no bundler leaves out what follows.
export { SERIALIZER };
serialization.usual = (value) => encode(value as Serializable);

/** The CBOR of a value, by the schema that it carries. */
export function encode(value: Serializable, format?: CborFormat): Uint8Array<ArrayBuffer>;
/** A value in the given format, by the schema that it carries. */
export function encode<Data>(value: Serializable, format: SerialFormat<Data, never>): Data;
/**
 * The CBOR of a value, by its schema.
 *
 * @example
 * encode(Type.Object({ alg: Type.Integer({ 'x-cbor': { label: 1 } }) }), { alg: -7 }); // a1 01 26
 */
export function encode<Type extends Described>(
  type: Type,
  value: NoInfer<Encodable<ValueOf<Type>>>,
  format?: CborFormat,
): Uint8Array<ArrayBuffer>;
/** A value in the given format, by its schema. */
export function encode<Type extends Described, Data>(
  type: Type,
  value: NoInfer<Encodable<ValueOf<Type>>>,
  format: SerialFormat<Data, never>,
): Data;
export function encode(...given: [TSchema, unknown?, AnyFormat?]): unknown {
  const [first, second, third] = given;
  if (isSerializable(first))
    return interpreterOf(first[SERIALIZER], (second ?? cbor) as AnyFormat).encode(first);
  if (given.length < 2) throw new TypeError('The value carries no serializer, and no schema is given.');
  return interpreterOf(first, third ?? cbor).encode(second);
}

/**
 * Decodes CBOR as a value of the expected type, or as any variant of a registry.
 *
 * @example
 * decode(Type.Array(Serial.DateTime()), Uint8Array.of(0x81, 0xc1, 0x00)); // [new Date(0)]
 */
export function decode<Type extends TSchema>(type: Type, input: Uint8Array): ValueOf<Type>;
/** Decodes input in the given format as a value of the expected type. */
export function decode<Type extends TSchema, Input>(
  type: Type,
  input: NoInfer<Input>,
  format: SerialFormat<unknown, Input>,
): ValueOf<Type>;
export function decode(type: TSchema, input: unknown, format: AnyFormat = cbor): unknown {
  return interpreterOf(type, format).decode(input);
}
