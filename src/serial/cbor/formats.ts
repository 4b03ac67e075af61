import { type Output, withOutput } from '../../core/buffers/output.js';
import { Source } from '../../core/buffers/source.js';
import { emptyInput, TagwireError, withoutOffset } from '../../core/errors.js';
import type { Limits } from '../../core/limits.js';
import { checkStructure, oneItem } from '../../core/validity/structure.js';
import { writeElement } from '../../element/encode.js';
import type { CborElement } from '../../element/kinds.js';
import type { Capabilities, CborFormat, Decoder, Encoder, SerialFormat } from '../format.js';
import { withOptions } from '../options.js';
import { CborDecoder, readElement } from './decoder.js';
import { CborEncoder } from './encoder.js';

// Elements go by way of CBOR bytes, so that the two agree by construction.

const CBOR_CAPABILITIES: Capabilities = {
  nativeBytes: true,
  tags: true,
  nonTextKeys: true,
  humanReadable: false,
};

/** The error to give after reading CBOR has failed: malformed CBOR anywhere comes before a schema error. */
export function diagnose(caught: unknown, source: Source, limits: Limits): unknown {
  if (source.length === 0) return emptyInput();
  if (caught instanceof TagwireError) checkStructure(source, oneItem(limits));
  return caught;
}

export function checkUsedUp({ position }: Decoder, end: number): void {
  if (position < end)
    throw new TagwireError('trailing-bytes', 'More follows the first item.', { offset: position });
}

export function readWhole<Value>(
  source: Source,
  decoder: CborDecoder,
  read: (decoder: Decoder) => Value,
): Value {
  try {
    const value = read(decoder.start(source));
    checkUsedUp(decoder, source.end);
    return value;
  } catch (caught) {
    throw diagnose(caught, source, decoder.limits);
  }
}

/** Runs `use` on CBOR that the caller has never seen, where an offset would mislead. */
export function throughCbor<Result>(limits: Limits, use: (output: Output) => Result): Result {
  try {
    return withOutput(limits, use);
  } catch (caught) {
    throw caught instanceof TagwireError && caught.line === undefined ? withoutOffset(caught) : caught;
  }
}

/** CBOR bytes, the default format. */
export const cbor: CborFormat = Object.freeze({
  isCbor: true,
  capabilities: Object.freeze(CBOR_CAPABILITIES),
  encode: (write: (encoder: Encoder) => void, limits: Limits) =>
    withOutput(limits, (output) => {
      write(new CborEncoder(output));
      output.checkSize();
      return output.copy();
    }),
  decode: <Value>(input: Uint8Array, read: (decoder: Decoder) => Value, limits: Limits) =>
    readWhole(Source.of(input), new CborDecoder(limits), read),
});

/** What the default `Cbor` of kotlinx.serialization reads and writes. */
export const kotlin: CborFormat = withOptions(cbor, {
  lengths: 'indefinite',
  bytes: 'signed',
  floats: '64',
  variants: 'array',
  nullObjects: 'empty-map',
  defaults: 'omit',
  tags: 'ignore',
  keys: 'names',
});

/** A tree of `CborElement`s, with the same content as the CBOR. */
export const element: SerialFormat<CborElement> = Object.freeze({
  capabilities: CBOR_CAPABILITIES,
  encode: (write: (encoder: Encoder) => void, limits: Limits) =>
    throughCbor(limits, (output) => {
      write(new CborEncoder(output));
      return readElement(output.source(), limits);
    }),
  decode: <Value>(input: CborElement, read: (decoder: Decoder) => Value, limits: Limits) =>
    throughCbor(limits, (output) =>
      readWhole(writeElement(input, output).source(), new CborDecoder(limits), read),
    ),
});
