import { isDeepStrictEqual } from 'node:util';
import { decodeFirst, encode } from 'cborg';
import { Encoder, isNativeAccelerationEnabled } from 'cbor-x';

if (!isNativeAccelerationEnabled)
  throw new Error('cbor-x runs without its native addon, so no ratio would be fair.');

export type Direction = 'cbor-to-json' | 'json-to-cbor';
export const DIRECTIONS: readonly Direction[] = ['cbor-to-json', 'json-to-cbor'];

export type Convert = (input: Buffer) => Uint8Array;

/** Plain CBOR, and numbers that `JSON.stringify` takes. */
const OPTIONS = { useRecords: false, mapsAsObjects: true, int64AsNumber: true, tagUint8Array: false };
export const peerCodec = new Encoder(OPTIONS);

/** A replacer would slow `JSON.stringify` for every value; this costs only where there are bytes. */
Object.defineProperty(Buffer.prototype, 'toJSON', {
  value(this: Buffer) {
    return this.toString('base64url');
  },
});

/** cbor-x glued to `JSON.parse` and `JSON.stringify`, from bytes to bytes. */
export const PEER: Record<Direction, Convert> = {
  'cbor-to-json': (input) => Buffer.from(JSON.stringify(peerCodec.decode(input))),
  'json-to-cbor': (input) => peerCodec.encode(JSON.parse(input.toString())),
};

export const PEER_FOR_SEQUENCES: Record<Direction, Convert> = {
  'cbor-to-json': (input) =>
    Buffer.from(
      `${(peerCodec.decodeMultiple(input) as unknown[]).map((item) => JSON.stringify(item)).join('\n')}\n`,
    ),
  'json-to-cbor': (input) => Buffer.concat(parseLines(input).map((item) => peerCodec.encode(item))),
};

export function parseLines(text: Uint8Array): unknown[] {
  const lines = Buffer.from(text.buffer, text.byteOffset, text.length).toString().split('\n');
  return lines.filter((line) => line.trim() !== '').map((line): unknown => JSON.parse(line));
}

/** Inputs come from a third library, in preferred serialization and with keys in their order. */
export function toCbor(value: unknown): Buffer {
  return Buffer.from(encode(value, { mapSorter: () => 0 }));
}

function decodeAll(cbor: Uint8Array): unknown[] {
  const items: unknown[] = [];
  for (let rest = cbor; rest.length > 0;) {
    const [item, remainder] = decodeFirst(rest) as [unknown, Uint8Array];
    items.push(item);
    rest = remainder;
  }
  return items;
}

/** Whether two answers hold the same values. */
export function agree(direction: Direction, first: Uint8Array, second: Uint8Array): boolean {
  const read = direction === 'cbor-to-json' ? parseLines : decodeAll;
  return isDeepStrictEqual(read(first), read(second));
}
