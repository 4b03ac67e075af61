import { hash } from 'node:crypto';
import { Tag } from '../../../core/tags/registry.js';
import { escapeControls } from '../../../core/text/escape.js';
import { uuidText } from '../../../core/text/uuid.js';
import type { CborElement } from '../../../element/kinds.js';
import { schemeAndBytes } from '../keys/scheme.js';
import type { Envelope } from '../model/envelope.js';
import { nameOfKnown } from '../model/known-values.js';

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
  [Tag.EpochTime, dateOf],
  [Tag.Uri, (item) => (item.kind === 'text' ? `URI(${item.value})` : undefined)],
  [
    Tag.Uuid,
    (item) => (item.kind === 'bytes' && item.length === 16 ? `UUID(${uuidText(item.value)})` : undefined),
  ],
  [Tag.KnownValue, (item) => (item.kind === 'integer' ? `'${nameOfKnown(item.value)}'` : undefined)],
  [Tag.Digest, shortened('Digest')],
  [Tag.Request, between('request(', ')')],
  [Tag.Response, between('response(', ')')],
  [Tag.Function, between('«', '»', ['add', 'sub', 'mul', 'div'])],
  [Tag.Parameter, between('❰', '❱', ['_', 'lhs', 'rhs'])],
  [Tag.Arid, shortened('ARID')],
  [Tag.PrivateKeys, byReference('PrivateKeys')],
  [Tag.Nonce, named('Nonce')],
  [Tag.PrivateKeyBase, named('PrivateKeyBase')],
  [Tag.PublicKeys, byReference('PublicKeys')],
  [Tag.Salt, named('Salt')],
  [Tag.SealedMessage, named('SealedMessage')],
  [Tag.Signature, signatureOf],
  [Tag.SigningPrivateKey, byReference('SigningPrivateKey')],
  [Tag.SigningPublicKey, byReference('SigningPublicKey')],
  [Tag.SymmetricKey, named('SymmetricKey')],
  [Tag.Xid, shortened('XID')],
  [Tag.Reference, shortened('Reference')],
  [Tag.Event, between('event(', ')')],
  [Tag.EncryptedKey, named('EncryptedKey')],
  [Tag.Seed, named('Seed')],
  [Tag.SskrShare, named('SSKRShare')],
  [Tag.LegacySskrShare, named('SSKRShare')],
  [Tag.SshPrivateKey, named('SSHPrivateKey')],
  [Tag.SshSignature, named('SSHSignature')],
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
