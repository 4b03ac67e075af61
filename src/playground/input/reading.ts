import { type Client, formOf, type Inspected, type Inspection, type Options, urlOf } from '../api.js';
import { type Bytes, decodeText, fromBase64, fromHex } from '../encoding.js';
import type { Members } from '../structure/nodes.js';
import type { Input } from './input-view.js';
import { isCddl, choosesPart, pick, READING, selectsItems, type Settings } from './settings.js';

/** The input as the service has read it. */
export interface Reading {
  readonly input: Input;
  readonly settings: Settings;
  /** The reading options, with the format that was detected. */
  readonly options: Options & { readonly from: string };
  /** Its items have their offsets in `cbor`, and their paths from the top of the input. */
  readonly report: Inspection;
  /** The CBOR of the chosen part, unless the text that spells it cannot be read. */
  readonly cbor: Bytes | undefined;
  /** Where `cbor` starts in the whole. */
  readonly origin: number;
  /** Set if `cbor` joins parts of several items, so that an offset in the whole says nothing about it. */
  readonly isJoined: boolean;
}

/** The service tells the format, by a file's name or else by the content. */
export function inspectInput(
  { bytes, fileName }: Input,
  options: Options,
  client: Client,
): Promise<Inspected> {
  return client.inspect(fileName === undefined ? bytes : formOf(bytes, { fileName }), options);
}

export async function readingOf(
  input: Input,
  settings: Settings,
  from: string,
  report: Inspection,
  client: Client,
): Promise<Reading> {
  const options = { ...pick(settings, READING), from };
  const isSequence = settings.seq !== '' || from === 'ndjson' || from === 'cbor-seq';
  const isJoined = isSequence && selectsItems(settings);
  const isWholeBinary = from.startsWith('cbor') && !choosesPart(settings);
  const to = isSequence || settings.each !== '' ? 'cbor-seq' : 'cbor';
  const converted = isWholeBinary ? input.bytes : await convertedCbor(input, { ...options, to }, client);
  const hasOwnOffsets = isJoined || settings.open !== '' || report.error?.line !== undefined;
  const cbor = converted ?? (hasOwnOffsets ? undefined : damagedCbor(input.bytes, from));
  const origin = converted === undefined ? 0 : (report.items[0]?.offset ?? 0);
  const items = report.items.map((item) => ({
    ...item,
    offset: item.offset - origin,
    end: item.end === undefined ? (cbor?.length ?? 0) : item.end - origin,
    path: wholePath(item.path, settings, isSequence),
  }));
  return { input, settings, options, report: { ...report, items }, cbor, origin, isJoined };
}

async function convertedCbor({ bytes }: Input, options: Options, client: Client): Promise<Bytes | undefined> {
  const reply = await client.post(urlOf('transcode', { ...options, duplicates: 'keep' }), bytes);
  return reply.problem === undefined ? reply.bytes : undefined;
}

/** The service converts only what is valid, so damaged hex and base64 are read here. */
function damagedCbor(bytes: Bytes, format: string): Bytes | undefined {
  if (format.startsWith('cbor')) return bytes;
  if (format === 'hex') return fromHex(decodeText(bytes).replace(/#.*|0x|^\s*h'/gi, ''));
  return format.startsWith('base64') ? fromBase64(decodeText(bytes)) : undefined;
}

/** Items have their paths from the top of the part, and errors from the top of the input. */
function wholePath(
  path: string | undefined,
  { at, each }: Settings,
  isSequence: boolean,
): string | undefined {
  if (path === undefined || (isSequence && each !== '')) return undefined;
  return isSequence ? path.replace(/^\/\d+/, (index) => index + at) : at + path;
}

/** A schema that is wrong, or does not match, gives none. The verdict says why. */
export async function membersOf(
  { input, settings, options, origin }: Reading,
  client: Client,
): Promise<Members> {
  const { schema, rule, defaults, allNames: names } = settings;
  if (!isCddl(schema)) return new Map();
  const { report } = await client.inspect(formOf(input.bytes, { schema }), {
    ...options,
    rule,
    defaults,
    names,
  });
  const members = [...(report?.items ?? []), ...(report?.embeddedMembers ?? [])];
  return new Map(members.map((member) => [member.offset - origin, member]));
}
