import type { Descriptor } from './descriptor.js';
import type { SerialFormat } from './format.js';
import type { Dialect } from './options.js';
import { ValueReader } from './walk/read.js';
import { ValueWriter, writeCbor } from './walk/write.js';

/** A schema, prepared for one format. */
export interface Serializer<Value, Data, Input = Data> {
  readonly descriptor: Descriptor;
  encode(value: Value): Data;
  decode(input: Input): Value;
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
        (decoder) => new ValueReader(decoder, dialect, writeCbor).read(descriptor) as Value,
        dialect.limits,
      ),
  };
}
