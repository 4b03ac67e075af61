import * as Serial from './types/index.js';

export {
  /** TypeBox's builder of schemas. */
  Type,
  /** The type of the values of a TypeBox schema. */
  type Static,
} from 'typebox';
export { cbor, element, kotlin } from './cbor/formats.js';
export { json } from './cbor/json.js';
export type { CborSerializer } from './cbor/serializer.js';
export type { Descriptor, DescriptorKind, Field } from './descriptor.js';
export type { Capabilities, CborFormat, Decoder, Encoder, SerialFormat, Token } from './format.js';
export { type SerialOptions, type Substitute, withOptions } from './options.js';
export { decode, encode, prepare, SERIALIZER, type ValueOf } from './prepare.js';
export type { Annotations, CborAnnotation } from './schema/annotations.js';
export type { Conversion } from './schema/special.js';
export type { StandardJsonSchema } from './schema/standard.js';
export type { Serializer } from './serializer.js';
export type { BytesOptions } from './types/built-in.js';
export type { Wrapper } from './types/custom.js';
export {
  /** The schemas for what JSON lacks, such as bytes, dates and maps, and the means to make your own. */
  Serial,
};
export { Registry } from './types/registry.js';
export type { Serializable } from './types/serializable.js';
export type { Encodable } from './value-types.js';
export type { VariantOptions } from './types/variant.js';
