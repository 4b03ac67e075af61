import { isDeepStrictEqual } from 'node:util';
import { prepare, Serial, type Static, Type } from 'tagwire/serial';
import { record } from '../data/documents.js';
import { peerCodec } from '../data/peer.js';
import { Random, times } from '../data/random.js';
import { atLeast, atMost, printTable, type Target } from '../report.js';
import { type Contender, heapBytesPerCall, race } from './measure.js';

const Address = Type.Object({
  street: Type.String(),
  city: Type.String(),
  postalCode: Type.String(),
  country: Type.String(),
});
const Order = Type.Object({
  id: Type.String(),
  number: Type.Integer(),
  createdAt: Type.Integer(),
  status: Type.Enum(['open', 'paid', 'shipped']),
  customer: Type.Object({
    id: Type.Integer(),
    name: Type.String(),
    email: Type.String(),
    verified: Type.Boolean(),
  }),
  billing: Address,
  shipping: Address,
  lines: Type.Array(
    Type.Object({
      sku: Type.String(),
      title: Type.String(),
      quantity: Type.Integer({ minimum: 1 }),
      price: Type.Number(),
      tags: Type.Array(Type.String()),
      gift: Type.Boolean(),
      discount: Type.Union([Type.Number(), Type.Null()]),
    }),
  ),
  note: Type.String(),
});

const Reading = Type.Object({
  sensor: Type.Integer({ minimum: 0, 'x-cbor': { label: 1, width: 16 } }),
  time: Type.Integer({ 'x-cbor': { label: 2, width: 64, tags: [1] } }),
  celsius: Type.Number({ minimum: -273.15, 'x-cbor': { label: 3, width: 64 } }),
  position: Type.Array(Type.Number({ 'x-cbor': { width: 32 } }), {
    minItems: 3,
    maxItems: 3,
    'x-cbor': { label: 4 },
  }),
  isCalibrated: Type.Boolean({ 'x-cbor': { label: 5 } }),
  mac: Serial.Bytes({ minBytes: 6, maxBytes: 6, 'x-cbor': { label: 6 } }),
});

function reading(random: Random): Static<typeof Reading> {
  return {
    sensor: random.below(65_536),
    time: 1_700_000_000 + random.below(1e9),
    celsius: random.next() * 40,
    position: times(3, () => Math.fround(random.next())),
    isCalibrated: random.below(2) === 1,
    mac: new Uint8Array(random.bytes(6)),
  };
}

function recordTargets(random: Random): Target[] {
  const orders = prepare(Order);
  const values = times(64, () => record(random) as Static<typeof Order>);
  const ours = values.map((value) => Buffer.from(orders.encode(value)));
  const theirs = values.map((value) => Buffer.from(peerCodec.encode(value)));
  if (
    !isDeepStrictEqual(
      ours.map((bytes): unknown => peerCodec.decode(bytes)),
      values,
    )
  )
    throw new Error('cbor-x reads other values.');
  if (
    !isDeepStrictEqual(
      ours.map((bytes) => orders.decode(bytes)),
      values,
    )
  )
    throw new Error('The values do not come back.');
  const target = Buffer.alloc(8192);
  const peerEncode = { run: (value: unknown) => peerCodec.encode(value), inputs: values };
  const compare = <Input>(name: string, ...pair: Contender<Input>[]): [string, number, number, number] => {
    const [own, peer] = race(pair) as [number, number];
    return [name, own, peer, peer / own];
  };
  const rows = [
    compare('encode', { run: (value) => orders.encode(value), inputs: values }, peerEncode),
    compare(
      'encodeInto',
      { run: (value) => orders.encodeInto(target, 0, value), inputs: values },
      peerEncode,
    ),
    compare(
      'decode',
      { run: (bytes) => orders.decode(bytes), inputs: ours },
      { run: (bytes): unknown => peerCodec.decode(bytes), inputs: theirs },
    ),
  ];
  printTable('Typed serializer, 2 KB record', ['Call', 'Tagwire µs', 'cbor-x µs', 'Ratio'], rows);
  return rows.map(([name, , , ratio]) => atLeast(`typed ${name}: times cbor-x`, ratio, 1));
}

function fixedTargets(random: Random): Target[] {
  const readings = prepare(Reading);
  const values = times(256, () => reading(random));
  const encoded = values.map((value) => readings.encode(value));
  const [target, existing] = [new Uint8Array(readings.fixedSize!), readings.decode(encoded[0]!)];
  for (const [index, value] of values.entries()) {
    readings.encodeInto(target, 0, value);
    if (
      Buffer.compare(target, encoded[index]!) !== 0 ||
      !isDeepStrictEqual(readings.decodeInto(existing, target), value)
    )
      throw new Error('The fixed layout differs from the general one.');
  }
  const measure = <Input>(name: string, contender: Contender<Input>): [string, number, number] => {
    const [microseconds] = race([contender]) as [number];
    return [name, microseconds, heapBytesPerCall(contender, microseconds)];
  };
  const rows = [
    measure('encodeInto', { run: (value) => readings.encodeInto(target, 0, value), inputs: values }),
    measure('decodeInto', { run: (bytes) => readings.decodeInto(existing, bytes), inputs: encoded }),
  ];
  printTable(`Typed serializer, fixed layout of ${target.length} bytes`, ['Call', 'µs', 'Heap bytes'], rows);
  // The smallest object takes 16 bytes; what is below one byte a call is the meter's own.
  return rows.map(([name, , heapBytes]) => atMost(`fixed ${name}: heap bytes per call`, heapBytes, 1));
}

export function typedTargets(): Target[] {
  const random = new Random(5);
  return [...recordTargets(random), ...fixedTargets(random)];
}
