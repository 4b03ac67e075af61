// For each route and format, the inputs that take the most memory or time for their size.
import { gzipSync } from 'node:zlib';
import { Cbor } from 'tagwire';
import { times } from '../data/random.js';
import { validRequests } from './requests.js';
import { sample } from './samples.js';

export interface Costly {
  readonly url: string;
  /** It is made when it is needed. */
  readonly body: () => Buffer;
  readonly headers?: Record<string, string>;
}

const LARGE_BYTES = 60e6;
/** Just within the default limit on items that become objects. */
const ITEMS = 1_500_000;

const hex = (digits: string): Buffer => Buffer.from(digits, 'hex');

function head(initial: number, count: number): Buffer {
  const bytes = Buffer.of(initial, 0, 0, 0, 0);
  bytes.writeUInt32BE(count, 1);
  return bytes;
}

function arrayOf(item: Buffer, size: number): Buffer {
  const count = Math.floor(size / item.length);
  return Buffer.concat([head(0x9a, count), Buffer.alloc(count * item.length, item)]);
}

/** Each key is `prefix` and a different integer, in descending order. */
function wideMap(prefix: Buffer, size: number): Buffer {
  const entry = Buffer.concat([prefix, hex('1a0000000000')]);
  const count = Math.floor(size / entry.length);
  const entries = Buffer.alloc(count * entry.length, entry);
  for (let index = 0; index < count; index++)
    entries.writeUInt32BE(count - index, (index + 1) * entry.length - 5);
  return Buffer.concat([head(0xba, count), entries]);
}

function text(open: string, item: string, close: string): () => Buffer {
  return () =>
    Buffer.concat([
      Buffer.from(open),
      Buffer.alloc(LARGE_BYTES - (LARGE_BYTES % item.length), item),
      Buffer.from(close),
    ]);
}

const smallMaps = (size = LARGE_BYTES): Buffer => arrayOf(hex('a10000'), size);
const mapsAsKeys = (size = LARGE_BYTES): Buffer => wideMap(hex('a100'), size);
const records = (): Buffer => sample(LARGE_BYTES).cbor;
const repeatedString = (): Buffer =>
  Buffer.concat([hex('d901008279ffff'), Buffer.alloc(0xffff, 'a'), arrayOf(hex('d81900'), 9000)]);

function conversions(): Costly[] {
  const read = (from: string, body: () => Buffer): Costly => ({
    url: `/transcode?from=${from}&to=cbor`,
    body,
  });
  const spelled = (encoding: BufferEncoding, size: number) => () =>
    Buffer.from(smallMaps(size).toString(encoding));
  return [
    ...['json', 'ndjson', 'cbor', 'hex', 'base64', 'base64url', 'diag', 'annotated', 'typed-json'].map(
      (to) => ({ url: `/transcode?from=cbor&to=${to}`, body: smallMaps }),
    ),
    read('cbor-seq', () => Buffer.alloc(LARGE_BYTES / 4)),
    read('json', text('[', '1e9,', '0]')),
    read('json', text('[', '{"":0},', 'x]')),
    read('ndjson', text('', '[]\n', '')),
    read('diag', text('[', '{0:0},', '0]')),
    read('diag', text('[', '{0:0},', "b64'']")),
    read('typed-json', text('[', '{"$simple":0},', '0]')),
    read('dag-json', text('[', '{"b":0,"a":0},', '0]')),
    read('bytes', text('[159,', '0,', '255]')),
    { url: '/transcode?from=cbor&to=dag-json', body: records },
    {
      url: '/transcode?from=cbor&to=json&interpret=true',
      body: () => arrayOf(hex('c482397fff01'), LARGE_BYTES),
    },
    read('hex', spelled('hex', LARGE_BYTES / 2)),
    read('annotated', spelled('hex', LARGE_BYTES / 2)),
    read('base64', spelled('base64', 0.75 * LARGE_BYTES)),
    read('base64url', spelled('base64url', 0.75 * LARGE_BYTES)),
    { url: '/transcode?from=cbor&to=diag&pretty=true', body: records },
    { url: '/transcode?from=cbor&to=cbor&profile=core', body: () => wideMap(hex(''), LARGE_BYTES / 4) },
    { url: '/transcode?from=cbor&to=json', body: repeatedString },
    { url: '/transcode?from=cbor&schema=cwt-claims', body: () => wideMap(hex(''), LARGE_BYTES / 4) },
    {
      url: '/transcode?from=cbor',
      body: () => gzipSync(smallMaps(), { level: 1 }),
      headers: { 'content-encoding': 'gzip' },
    },
    { url: '/transcode?from=cbor&each=true&stream=true', body: () => Buffer.concat([hex('81'), records()]) },
    { url: '/validate?from=cbor', body: mapsAsKeys },
    { url: '/validate?from=cbor&profile=dcbor', body: records },
    { url: '/inspect', body: records },
    { url: '/envelope/wrap?from=cbor&tags=200,201', body: () => smallMaps(ITEMS) },
    { url: '/envelope/wrap?from=cbor-seq&tags=1000', body: () => Buffer.alloc(LARGE_BYTES / 4) },
    { url: '/envelope/unwrap?from=cbor', body: smallMaps },
  ];
}

/** Each valid request, with its main member made of as many objects as may be, or of as many bytes. */
function requestObjects(): Costly[] {
  const many = (): Buffer => arrayOf(hex('a0'), ITEMS);
  const embedded = (content: Buffer): Buffer => Buffer.concat([head(0x5a, content.length), content]);
  const members: Record<string, () => Buffer> = {
    payload: () => embedded(Buffer.alloc(LARGE_BYTES)),
    message: () => embedded(Buffer.concat([hex('d28443a10127a11863'), many(), hex('4040')])),
    claims: () => Buffer.concat([hex('a11863'), many()]),
    key: many,
    leaf: many,
    envelope: () => embedded(Buffer.concat([hex('d8c8d8c9'), many()])),
  };
  return validRequests().flatMap(([url, cbor]) => {
    const request = Cbor.decode(cbor);
    if (request.kind !== 'map') return [];
    const body = (): Buffer =>
      Buffer.concat([
        head(0xba, request.size),
        ...[...request].flatMap(([name, value]) => [
          name.encode(),
          members[name.asText().value]?.() ?? value.encode(),
        ]),
      ]);
    return { url: `${url}from=cbor`, body };
  });
}

/** Waves of requests that are sent at once. The first have inputs that are small enough for the event loop. */
export function costlyWaves(): Costly[][] {
  const all = [...conversions(), ...requestObjects()];
  const bignums = (): Buffer => arrayOf(Buffer.concat([hex('c2591000'), Buffer.alloc(4096, 0xff)]), 1e6);
  const toJson = '/transcode?from=cbor&to=json';
  const waves = Math.ceil(all.length / 3);
  return [
    times(16, () => ({ url: toJson, body: () => mapsAsKeys(1e6) })),
    times(16, () => ({ url: toJson, body: bignums })),
    ...times(waves, (wave) => all.filter((_, index) => index % waves === wave)),
    times(4, () => ({ url: toJson, body: smallMaps })),
  ];
}
