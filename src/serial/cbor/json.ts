// JSON goes by way of CBOR bytes, so that the two agree by construction. Only this format needs the kernel.
import { type Output, withOutput } from '../../core/buffers/output.js';
import { Source } from '../../core/buffers/source.js';
import { asTagwireError } from '../../core/errors.js';
import type { Limits } from '../../core/limits.js';
import { checkText } from '../../core/wire/writer.js';
import { writeElement } from '../../element/encode.js';
import type { Format } from '../../formats/format.js';
import { json as JSON_FORMAT } from '../../formats/json/format.js';
import { createMode } from '../../formats/mode.js';
import { readCbor } from '../../formats/read.js';
import { typedJson } from '../../formats/typed-json/format.js';
import type { Descriptor } from '../descriptor.js';
import type { Capabilities, Decoder, Encoder, SerialFormat } from '../format.js';
import { toValueError } from '../walk/value-error.js';
import { CborDecoder, readElement } from './decoder.js';
import { CborEncoder } from './encoder.js';
import { readWhole, throughCbor } from './formats.js';
import { utf8Bytes, utf8Text } from '#platform/bytes';

const JSON_CAPABILITIES: Capabilities = {
  nativeBytes: false,
  tags: false,
  nonTextKeys: false,
  humanReadable: true,
};

/**
 * JSON text. It also reads UTF-8 bytes.
 *
 * @example
 * encode(Serial.Bytes(), Uint8Array.of(1, 2), json); // '"AQI"'
 */
export const json: SerialFormat<string, string | Uint8Array> = Object.freeze({
  capabilities: Object.freeze(JSON_CAPABILITIES),
  encode: (write: (encoder: Encoder) => void, limits: Limits) =>
    throughCbor(limits, (plain) => {
      write(plainEncoder(plain, limits));
      return withOutput(limits, (text) => {
        JSON_FORMAT.write(plain.source(), text, createMode({ limits, rejectsLoss: true }));
        text.checkSize();
        return utf8Text(text.written());
      });
    }),
  decode: <Value>(input: string | Uint8Array, read: (decoder: Decoder) => Value, limits: Limits) =>
    throughCbor(limits, (scratch) => {
      if (typeof input === 'string') checkText(input);
      const text = Source.of(typeof input === 'string' ? utf8Bytes(input) : input);
      return readWhole(
        readCbor(text, JSON_FORMAT, createMode({ limits }), undefined, scratch),
        plainDecoder(limits),
        read,
      );
    }),
});

/** Writes CBOR that stands for JSON. There an element is typed JSON, which loses nothing. */
export function plainEncoder(output: Output, limits: Limits): CborEncoder {
  return new CborEncoder(output, (value, into, { kind }: Descriptor) => {
    if (kind === 'any') writeElement(value, into);
    else
      respell(Source.of(value.encode()), typedJson, JSON_FORMAT, limits, (form) => {
        into.append(form.bytes, form.start, form.end);
      });
  });
}

export function plainDecoder(limits: Limits): CborDecoder {
  return new CborDecoder(limits, (item, _limits, { kind }) =>
    kind === 'any'
      ? readElement(item, limits)
      : respell(item, JSON_FORMAT, typedJson, limits, (form) => readElement(form, limits)),
  );
}

/** Prints CBOR in one notation, and reads that text in another. */
function respell<Result>(
  item: Source,
  printed: Format,
  read: Format,
  limits: Limits,
  use: (form: Source) => Result,
): Result {
  const mode = createMode({ limits });
  try {
    return withOutput(limits, (text) => {
      printed.write(item, text, mode);
      return withOutput(limits, (scratch) => use(readCbor(text.source(), read, mode, undefined, scratch)));
    });
  } catch (caught) {
    throw toValueError(asTagwireError(caught));
  }
}
