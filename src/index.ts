export {
  BufferTooSmallError,
  type ErrorCode,
  type ErrorDetails,
  TagwireError,
  type WarningKind,
} from './core/errors.js';
export { DEFAULT_LIMITS, type Limits } from './core/limits.js';
export type { BufferSupplier, PooledBytes } from './core/buffers/output.js';
export type { ProfileName } from './core/profiles/table.js';
export { CborReader, type CborToken } from './core/wire/reader.js';
export { CborWriter, type TagList } from './core/wire/writer.js';
export type { CborArrayBuilder, CborMapBuilder } from './element/builders.js';
export { Cbor } from './element/cbor.js';
export type { CborArray, CborEntry, CborKey, CborMap } from './element/containers.js';
export type { CborInteger } from './element/integer.js';
export type { ElementDecodeOptions, ElementEncodeOptions } from './element/options.js';
export type { CborElement, CborKind } from './element/kinds.js';
export type {
  CborBoolean,
  CborBytes,
  CborFloat,
  CborNull,
  CborSimple,
  CborText,
  CborUndefined,
} from './element/scalars.js';
// A `FormatName` serves as both `from` and `to`. An `InputFormatName` may also be a format that is only read.
export type { OutputFormatName as FormatName, FormatName as InputFormatName } from './formats/table.js';
export type { LossKind } from './formats/loss.js';
export type { ReadOptions, TranscodeOptions } from './formats/options.js';
export { transcode, type Transcoded, Transcoder } from './formats/transcoder.js';
export { validate, type ValidateOptions, type Verdict } from './formats/validate.js';
export type { StreamOptions } from './streams/batch-stream.js';
export { TranscoderStream } from './streams/transcoder.js';
export { CborDecoderStream, CborEncoderStream } from './streams/values.js';
export { CborCodec, decode, decodeFirst, encode, encodeInto, type FirstItem } from './values/codec.js';
export type { CodecOptions } from './values/options.js';
export type { TagCodec } from './values/tags.js';
export { SimpleValue, TaggedValue } from './values/wrappers.js';
