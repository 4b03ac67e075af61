import { hash } from 'node:crypto';
import { escapeControls } from '../../core/text/escape.js';
import type { CborElement } from '../../element/kinds.js';
import { UR_TAGS } from '../../formats/ur/format.js';
import type { Envelope } from './envelope.js';
import { schemeAndBytes } from './keys.js';
import { nameOfKnown } from './known-values.js';

type Summarizer = (item: CborElement, depth: number) => string | undefined;

const SCHEME_NAMES = { schnorr: 'Schnorr', ecdsa: 'ECDSA', ed25519: 'Ed25519' };
const MAX_DEPTH = 64;

const hexOf = (bytes: Uint8Array): string => Buffer.from(bytes).toString('hex');
const referenceOf = (bytes: Uint8Array): string => hash('sha256', bytes).slice(0, 8);
const named =
  (name: string): Summarizer =>
  () =>
    name;
const byReference =
  (name: string): Summarizer =>
  (item) =>
    `${name}(${referenceOf(item.encode())})`;
const shortened =
  (name: string): Summarizer =>
  (item) =>
    item.kind === 'bytes' && item.length === 32 ? `${name}(${hexOf(item.value).slice(0, 8)})` : undefined;
/** `names` are those of the numbers from 1. */
const between =
  (open: string, close: string, names: readonly string[] = []): Summarizer =>
  (item, depth) => {
    const inner = item.withTags(...item.tags.slice(1));
    const name =
      inner.kind === 'integer' && inner.tags.length === 0 ? names[Number(inner.value) - 1] : undefined;
    return `${open}${name ?? summarizeItem(inner, depth + 1)}${close}`;
  };

function dateOf(item: CborElement): string | undefined {
  const date = new Date(item.kind === 'integer' || item.kind === 'float' ? 1000 * Number(item.value) : NaN);
  return Number.isNaN(date.getTime())
    ? undefined
    : date
        .toISOString()
        .replace(/\.\d+Z$/, 'Z')
        .replace('T00:00:00Z', '');
}

function signatureOf(item: CborElement): string {
  const scheme = schemeAndBytes(item)?.scheme;
  return scheme === 'schnorr'
    ? 'Signature'
    : `Signature(${scheme === undefined ? 'Unknown' : SCHEME_NAMES[scheme]})`;
}

/** By tag, as the reference implementation shows them. Keys go by their reference alone. */
const SUMMARIZERS = new Map<number, Summarizer>([
  [1, dateOf],
  [32, (item) => (item.kind === 'text' ? `URI(${item.value})` : undefined)],
  [
    37,
    (item) =>
      item.kind === 'bytes' && item.length === 16
        ? `UUID(${hexOf(item.value).replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-')})`
        : undefined,
  ],
  [UR_TAGS['known-value'], (item) => (item.kind === 'integer' ? `'${nameOfKnown(item.value)}'` : undefined)],
  [UR_TAGS.digest, shortened('Digest')],
  [40004, between('request(', ')')],
  [40005, between('response(', ')')],
  [40006, between('«', '»', ['add', 'sub', 'mul', 'div'])],
  [40007, between('❰', '❱', ['_', 'lhs', 'rhs'])],
  [UR_TAGS.arid, shortened('ARID')],
  [UR_TAGS['crypto-prvkeys'], byReference('PrivateKeys')],
  [UR_TAGS.nonce, named('Nonce')],
  [UR_TAGS['crypto-prvkey-base'], named('PrivateKeyBase')],
  [UR_TAGS['crypto-pubkeys'], byReference('PublicKeys')],
  [UR_TAGS.salt, named('Salt')],
  [40019, named('SealedMessage')],
  [UR_TAGS.signature, signatureOf],
  [UR_TAGS['signing-private-key'], byReference('SigningPrivateKey')],
  [UR_TAGS['signing-public-key'], byReference('SigningPublicKey')],
  [UR_TAGS['crypto-key'], named('SymmetricKey')],
  [UR_TAGS.xid, shortened('XID')],
  [40025, shortened('Reference')],
  [40026, between('event(', ')')],
  [40027, named('EncryptedKey')],
  [UR_TAGS.seed, named('Seed')],
  [40309, named('SSKRShare')],
  [309, named('SSKRShare')],
  [40800, named('SSHPrivateKey')],
  [40802, named('SSHSignature')],
]);

function summarizeItem(item: CborElement, depth: number): string {
  const [tag, ...inner] = item.tags;
  if (depth > MAX_DEPTH || inner.length > MAX_DEPTH) return '…';
  const summarize = (each: CborElement): string => summarizeItem(each, depth + 1);
  if (tag !== undefined)
    return SUMMARIZERS.get(Number(tag))?.(item, depth) ?? `${tag}(${summarize(item.withTags(...inner))})`;
  if (item.kind === 'array') return `[${item.items.map(summarize).join(', ')}]`;
  if (item.kind === 'map')
    return `{${item.entries.map((entry) => entry.map(summarize).join(': ')).join(', ')}}`;
  if (item.kind === 'bytes') return `h'${hexOf(item.value)}'`;
  return item.kind === 'text' ? JSON.stringify(item.value) : String(item.value);
}

/** One line for a part, without its children. Text is cut after `maxLength` characters. */
export function summaryOf(envelope: Envelope, maxLength = Infinity): string {
  if (envelope.kind === 'known') return `'${nameOfKnown(envelope.value)}'`;
  if (envelope.kind !== 'leaf') return envelope.kind.toUpperCase();
  const { value } = envelope;
  if (value.tags.length === 0 && value.kind === 'bytes') return `Bytes(${value.length})`;
  if (value.tags.length > 0 || value.kind !== 'text') return escapeControls(summarizeItem(value, 0));
  const isLong = Buffer.byteLength(value.value) > maxLength;
  const text = isLong
    ? `${Array.from(value.value.slice(0, 2 * maxLength))
        .slice(0, maxLength)
        .join('')}…`
    : value.value;
  return `"${escapeControls(text.replaceAll('\n', '\\n'))}"`;
}
