import type { Descriptor } from './descriptor.js';
import type { SerialFormat } from './format.js';
import type { Dialect } from './options.js';
import type { Decoded, Encodable } from './value-types.js';
import { ValueReader } from './walk/read.js';
import { ValueWriter, writeCbor } from './walk/write.js';

/** A schema, prepared for one format. */
export interface Serializer<Value, Data, Input = Data> {
  readonly descriptor: Descriptor;
  encode(value: Encodable<Value>): Data;
  decode(input: Input): Decoded<Value>;
}

export function serializerOf<Value, Data, Input>(
  descriptor: Descriptor,
  format: SerialFormat<Data, Input>,
  dialect: Dialect,
): Serializer<Value, Data, Input> {
  return {
    descriptor,
    encode: (value) =>
      format.encode((encoder) => {
        new ValueWriter(encoder, dialect).write(descriptor, value);
      }, dialect.limits),
    decode: (input) =>
      format.decode(
        input,
        (decoder) => new ValueReader(decoder, dialect, writeCbor).read(descriptor) as Decoded<Value>,
        dialect.limits,
      ),
  };
}
