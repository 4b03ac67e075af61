import { getHeapStatistics } from 'node:v8';
import { expect, test } from 'vitest';
import { CddlSchema } from '../../src/cddl/index.js';
import * as cose from '../../src/envelope/cose/index.js';
import * as gordian from '../../src/envelope/gordian/index.js';
import { Cbor, CborCodec, CborReader, decode, transcode, validate } from '../../src/index.js';
import * as serial from '../../src/serial/index.js';
import { bytes, failure } from '../support/codec.js';

/** 16,777,216 elements take 128 MiB, which the engine gives at once. It would refuse 2^32 of them, or make a table. */
const HEADS = [
  '9a01000000',
  'ba01000000',
  '5a08000000',
  '7a08000000',
  '5f5a08000000',
  '9affffffff',
  '819a01000000',
];

function throwFirst({ errors }) {
  throw errors[0];
}

const { Type, Serial } = serial;
const READERS = {
  decode,
  decodeSequence: (input) => new CborCodec().decodeSequence(input),
  elements: Cbor.decode,
  reader: (input) => {
    for (const reader = new CborReader(input); ;) reader.next();
  },
  validate: (input) => throwFirst(validate(input)),
  json: (input) => transcode(input, { from: 'cbor', to: 'json' }),
  profile: (input) => transcode(input, { from: 'cbor', to: 'cbor', profile: 'core' }),
  serial: (input) =>
    serial.decode(
      Type.Union([
        Type.Array(Type.Unknown()),
        Serial.Map(Type.Integer(), Type.Integer()),
        Serial.Bytes(),
        Type.String(),
      ]),
      input,
    ),
  cddl: (input) => throwFirst(new CddlSchema('a = any').validate(input)),
  cose: (input) => cose.inspect(Buffer.concat([bytes('d28440a0'), input])),
  gordian: (input) => gordian.decode(Buffer.concat([bytes('d8c8d8c9'), input])),
};

/** In the heap, in buffers of any kind and in WebAssembly's memory. */
function bytesInUse() {
  const { used_heap_size: heap, external_memory: buffers } = getHeapStatistics();
  return heap + buffers;
}

test.each(Object.entries(READERS))('%s allocates nothing for a length that is only declared', (_, read) => {
  for (const head of HEADS) {
    // A collection during one call could hide what it took, but not during each of three.
    const growths = [1, 2, 3].map(() => {
      const before = bytesInUse();
      expect(failure(() => read(bytes(head))).code, head).toBe('truncated');
      return bytesInUse() - before;
    });
    expect(Math.max(...growths), head).toBeLessThan(2 ** 25);
  }
});
