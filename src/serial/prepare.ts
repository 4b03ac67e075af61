import type { Static, TSchema, TUnsafe } from 'typebox';
import { cbor } from './cbor/formats.js';
import { CborSerializer } from './cbor/serializer.js';
import type { CborFormat, SerialFormat } from './format.js';
import { dialectOf } from './options.js';
import { describe } from './schema/describe.js';
import { type Serializer, serializerOf } from './serializer.js';
import { Registry } from './types/registry.js';
import { isSerializable, type Serializable, SERIALIZER } from './types/serializable.js';

type AnyFormat = SerialFormat<unknown, never>;

/** The values of a schema, or of the variants in a registry. */
export type ValueOf<Type extends TSchema> = Type extends Registry<infer Value> ? Value : Static<Type>;

/** `TSchema` alone would take any object, and so a value that lacks its serializer. */
type Described = { readonly '~kind': string } | TUnsafe | Registry<unknown>;

const PREPARED = new WeakMap<AnyFormat, WeakMap<object, Serializer<unknown, unknown>>>();

/** Checks a schema and prepares it for a format, by default CBOR. The same two give the same serializer. */
export function prepare<Type extends TSchema>(type: Type, format?: CborFormat): CborSerializer<ValueOf<Type>>;
export function prepare<Type extends TSchema, Data, Input>(
  type: Type,
  format: SerialFormat<Data, Input>,
): Serializer<ValueOf<Type>, Data, Input>;
export function prepare(type: TSchema, format: AnyFormat = cbor): Serializer<unknown, unknown> {
  let bySchema = PREPARED.get(format);
  if (bySchema === undefined) PREPARED.set(format, (bySchema = new WeakMap()));
  let serializer = bySchema.get(type);
  if (serializer === undefined) {
    const dialect = dialectOf(format);
    const descriptor = describe(type instanceof Registry ? { anyOf: type.variants } : type, dialect);
    serializer =
      'isCbor' in format
        ? new CborSerializer(descriptor, dialect)
        : serializerOf(descriptor, format as SerialFormat<unknown>, dialect);
    bySchema.set(type, serializer);
  }
  return serializer;
}

/** Encodes a value by the schema that it carries, or by a given one. The default format is CBOR. */
export function encode<Data = Uint8Array>(value: Serializable, format?: SerialFormat<Data, never>): Data;
export function encode<Type extends Described, Data = Uint8Array>(
  type: Type,
  value: NoInfer<ValueOf<Type>>,
  format?: SerialFormat<Data, never>,
): Data;
export function encode(...given: [object, unknown?, AnyFormat?]): unknown {
  const [first, second, third] = given;
  if (isSerializable(first)) return prepare(first[SERIALIZER], (second ?? cbor) as AnyFormat).encode(first);
  if (given.length < 2) throw new TypeError('The value carries no serializer, and no schema is given.');
  return prepare(first, third ?? (cbor as AnyFormat)).encode(second);
}

/** Decodes a value of the expected type, or any variant of a registry. */
export function decode<Type extends TSchema>(type: Type, input: Uint8Array): ValueOf<Type>;
export function decode<Type extends TSchema, Input>(
  type: Type,
  input: NoInfer<Input>,
  format: SerialFormat<unknown, Input>,
): ValueOf<Type>;
export function decode(type: TSchema, input: unknown, format: AnyFormat = cbor): unknown {
  return prepare(type, format).decode(input as never);
}
