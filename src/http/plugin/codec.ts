import type { TSchema } from 'typebox';
import { cbor } from '../../serial/cbor/formats.js';
import { json } from '../../serial/cbor/json.js';
import { dialectOf, type Origin, type SerialOptions } from '../../serial/options.js';
import { describe, Describer } from '../../serial/schema/describe.js';
import { type Serializer, serializerOf } from '../../serial/serializer.js';

/** One schema of a route, in both formats. */
export interface Codec {
  /** Whether its values are other than JSON's, as with bytes, bigints and dates. Fastify cannot handle those. */
  readonly hasOwnTypes: boolean;
  /** Whether it allows any value somewhere, which may then be of such a type. */
  readonly hasOpenPlaces: boolean;
  readonly cbor: Serializer<unknown, Uint8Array>;
  readonly json: Serializer<unknown, string, string | Uint8Array>;
}

interface ByMediaType {
  readonly content?: Readonly<Record<string, { readonly schema: TSchema } | undefined>>;
}

/** Fastify takes a schema, or one for each media type. */
export function jsonSchemaOf(given: unknown): TSchema | undefined {
  const { content } = (given ?? {}) as ByMediaType;
  return content === undefined || 'type' in (given as object)
    ? (given as TSchema | undefined)
    : content['application/json']?.schema;
}

/** The same with a copy of the schema, by which one route's codec is found. Others may use the schema with other options. */
export function withOwnSchema(given: unknown): object {
  const schema = jsonSchemaOf(given)!;
  const copy = Object.defineProperties({}, Object.getOwnPropertyDescriptors(schema));
  if (schema === given) return copy;
  const content = Object.entries((given as ByMediaType).content!).map(
    ([type, entry]) => [type, entry?.schema === schema ? { ...entry, schema: copy } : entry] as const,
  );
  return { ...(given as object), content: Object.fromEntries(content) };
}

export function codecOf(schema: TSchema, options: SerialOptions): Codec {
  const probe = new Describer(dialectOf({ ...cbor, options }, 'validated-elsewhere'));
  probe.describeRoot(schema);
  const origin: Origin = probe.hasOwnTypes ? 'program' : 'validated-elsewhere';
  // Where Fastify validates, it decides about unknown keys too.
  const chosen: SerialOptions = probe.hasOwnTypes ? options : { ...options, unknownKeys: 'ignore' };
  const [forCbor, forJson] = [
    dialectOf({ ...cbor, options: chosen }, origin),
    dialectOf({ ...json, options: chosen }, origin),
  ];
  return {
    hasOwnTypes: probe.hasOwnTypes,
    hasOpenPlaces: probe.hasOpenPlaces,
    cbor: serializerOf(describe(schema, forCbor), cbor, forCbor),
    json: serializerOf(describe(schema, forJson), json, forJson),
  };
}
