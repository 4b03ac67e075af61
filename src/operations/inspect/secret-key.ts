import { withOutput } from '../../core/buffers/output.js';
import { Source } from '../../core/buffers/source.js';
import { undefinedOnError } from '../../core/errors.js';
import type { Limits } from '../../core/limits.js';
import { Cbor } from '../../element/cbor.js';
import { decodeElements } from '../../element/decode.js';
import type { CborElement } from '../../element/kinds.js';
import { holdsKey } from '../../envelope/cose/headers/secret-keys.js';
import { Detector } from '../../formats/detect.js';
import { createMode } from '../../formats/mode.js';
import { readCbor } from '../../formats/read.js';
import { FORMATS } from '../../formats/table.js';
import { asUtf8 } from '../../formats/text/charset.js';

/** How a COSE_Key's type is encoded, and how the secret parameter of that type starts. */
const ENCODED_KEYS = [
  { types: ['0101', '0102'], secrets: ['235820', '235830', '235838', '235839', '235842'] },
  { types: ['0103'], secrets: ['225880', '225901', '225902'] },
  { types: ['0104'], secrets: ['2050', '205818', '205820', '205830', '205840'] },
  { types: ['0107'], secrets: ['215820'] },
];

/** Whether the input, as it was sent or as the CBOR that it gave, holds a private or a symmetric key. */
export function holdsSecretKey(input: Source, cbor: Source, limits: Limits): boolean {
  const items = itemsOf(cbor, limits);
  return (items === undefined && hasEncodedKey(cbor.buffer())) || holdsAnyKey(input, cbor, items);
}

function itemsOf(cbor: Source, limits: Limits): CborElement[] | undefined {
  return undefinedOnError(() => decodeElements(cbor, limits, true));
}

function holdsAnyKey(input: Source, cbor: Source, items: readonly CborElement[] = []): boolean {
  return [Cbor.bytes(input.buffer()), Cbor.bytes(cbor.buffer()), ...items].some(
    (item) => holdsKey(item, 'private') || holdsKey(item, 'symmetric'),
  );
}

/** The same for a file in any format and any encoding of text. Random bytes must not pass for a damaged key. */
export function fileHoldsSecretKey(content: Uint8Array): boolean {
  const [input, mode] = [Source.of(content), createMode({})];
  const text = undefinedOnError(() => asUtf8(input, undefined)) ?? input;
  const formats = undefinedOnError(() => new Detector(input, mode, undefined).likelyFormats()) ?? [];
  return [...new Set([FORMATS.cbor, ...formats])].some((format) =>
    withOutput(mode.limits, (scratch) => {
      const cbor = undefinedOnError(() => readCbor(input, format, mode, undefined, scratch));
      return cbor !== undefined && holdsAnyKey(text, cbor, itemsOf(cbor, mode.limits));
    }),
  );
}

/** Damaged CBOR has no items to look into, so its bytes are searched. */
function hasEncodedKey(bytes: Uint8Array): boolean {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const has = (hex: string): boolean => buffer.includes(hex, 0, 'hex');
  return ENCODED_KEYS.some(({ types, secrets }) => types.some(has) && secrets.some(has));
}
