// For each route and format, the inputs that take the most memory or time for their size.
import { brotliCompressSync, constants, gzipSync } from 'node:zlib';
import { Cbor } from 'tagwire';
import { times } from '../data/random.js';
import { validRequests } from './requests.js';
import { FORM, formOf, sample, withPatterns } from './samples.js';

export interface Costly {
  readonly url: string;
  /** It is made when it is needed. */
  readonly body: () => Buffer;
  readonly headers?: Record<string, string>;
}

/** Just within a service's limits. */
export interface Scale {
  readonly bytes: number;
  /** Of items that become objects. */
  readonly items: number;
}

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

const smallMaps = (size: number): Buffer => arrayOf(hex('a10000'), size);
const mapsAsKeys = (size: number): Buffer => wideMap(hex('a100'), size);
const repeatedString = (): Buffer =>
  Buffer.concat([hex('d901008279ffff'), Buffer.alloc(0xffff, 'a'), arrayOf(hex('d81900'), 9000)]);

function conversions({ bytes, items }: Scale): Costly[] {
  const text = (open: string, item: string, close: string) => (): Buffer =>
    Buffer.concat([Buffer.from(open), Buffer.alloc(bytes - (bytes % item.length), item), Buffer.from(close)]);
  const records = (): Buffer => sample(bytes).cbor;
  const read = (from: string, body: () => Buffer): Costly => ({
    url: `/transcode?from=${from}&to=cbor`,
    body,
  });
  const spelled = (encoding: BufferEncoding, size: number) => () =>
    Buffer.from(smallMaps(size).toString(encoding));
  return [
    ...['json', 'ndjson', 'cbor', 'hex', 'base64', 'base64url', 'diag', 'annotated', 'typed-json'].map(
      (to) => ({ url: `/transcode?from=cbor&to=${to}`, body: () => smallMaps(bytes) }),
    ),
    read('cbor-seq', () => Buffer.alloc(bytes / 4)),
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
      body: () => arrayOf(hex('c482397fff01'), bytes),
    },
    read('hex', spelled('hex', bytes / 2)),
    read('annotated', spelled('hex', bytes / 2)),
    read('base64', spelled('base64', 0.75 * bytes)),
    read('base64url', spelled('base64url', 0.75 * bytes)),
    { url: '/transcode?from=cbor&to=diag&pretty=true', body: records },
    { url: '/transcode?from=cbor&to=cbor&profile=core', body: () => wideMap(hex(''), bytes / 4) },
    { url: '/transcode?from=cbor&to=json', body: repeatedString },
    { url: '/transcode?from=cbor&schema=cwt-claims', body: () => wideMap(hex(''), bytes / 4) },
    {
      url: '/transcode?from=cbor',
      body: () => gzipSync(smallMaps(bytes), { level: 1 }),
      headers: { 'content-encoding': 'gzip' },
    },
    { url: '/transcode?from=cbor&each=true&stream=true', body: () => Buffer.concat([hex('81'), records()]) },
    { url: '/validate?from=cbor', body: () => mapsAsKeys(bytes) },
    { url: '/validate?from=cbor&profile=dcbor', body: records },
    { url: '/inspect', body: records },
    { url: '/envelope/wrap?from=cbor&tags=200,201', body: () => smallMaps(items) },
    { url: '/envelope/wrap?from=cbor-seq&tags=1000', body: () => Buffer.alloc(bytes / 4) },
    { url: '/envelope/unwrap?from=cbor', body: () => smallMaps(bytes) },
  ];
}

/** Each valid request, with its main member made of as many objects as may be, or of as many bytes. */
function requestObjects({ bytes, items }: Scale): Costly[] {
  const many = (): Buffer => arrayOf(hex('a0'), items);
  const embedded = (content: Buffer): Buffer => Buffer.concat([head(0x5a, content.length), content]);
  const members: Record<string, () => Buffer> = {
    payload: () => embedded(Buffer.alloc(bytes)),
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

/** Small requests that take much: they bring a schema, or are compressed. */
function unbounded({ bytes }: Scale): Costly[] {
  const form = (url: string, body: () => Buffer): Costly => ({ url, body, headers: FORM });
  const brotli = (url: string, window: number, content: () => Buffer): Costly => ({
    url,
    body: () =>
      brotliCompressSync(content(), {
        params: { [constants.BROTLI_PARAM_LGWIN]: window, [constants.BROTLI_PARAM_QUALITY]: 3 },
      }),
    headers: { 'content-encoding': 'br' },
  });
  const longProgram = JSON.stringify({ pattern: `(?:${'abcdefghij'.repeat(130)}){1000}` });
  const manyRules = times(30_000, (index) => `r${index} = [r${index + 1}, ? r${index + 1}]\n`).join('');
  return [
    form('/validate', () => withPatterns(200)),
    form('/validate', () => withPatterns(1000)),
    form('/validate', () => formOf('"a"', longProgram)),
    form('/transcode?to=cbor', () => formOf('[]', `${manyRules}r30000 = int`)),
    form('/transcode?to=cbor', () => formOf(sample(bytes / 8).json, 'a = [* {id: uint, text: tstr}]')),
    brotli('/transcode?from=cbor&to=json&interpret=true', 22, () => smallMaps(bytes)),
    brotli('/transcode?from=cbor&to=annotated', 24, () => smallMaps(bytes)),
    brotli('/validate?from=ndjson&stream=true', 24, () => Buffer.alloc(2 * bytes, '[')),
  ];
}

/** Waves of requests that are sent at once. The first have inputs that are small enough for the event loop. */
export function costlyWaves(scale: Scale): Costly[][] {
  const all = [...conversions(scale), ...requestObjects(scale), ...unbounded(scale)];
  const bignums = (): Buffer => arrayOf(Buffer.concat([hex('c2591000'), Buffer.alloc(4096, 0xff)]), 1e6);
  const toJson = '/transcode?from=cbor&to=json';
  const waves = Math.ceil(all.length / 3);
  return [
    times(16, () => ({ url: toJson, body: () => mapsAsKeys(1e6) })),
    times(16, () => ({ url: toJson, body: bignums })),
    ...times(waves, (wave) => all.filter((_, index) => index % waves === wave)),
    times(4, () => ({ url: toJson, body: () => smallMaps(scale.bytes) })),
  ];
}
