import { TagwireError, undefinedOnError } from '../../../core/errors.js';
import { pointerSegment } from '../../../core/notation/path-finder.js';
import { bufferOf } from '../../../core/platform/node/bytes.js';
import { tagDefinition } from '../../../core/tags/registry.js';
import { Cbor } from '../../../element/cbor.js';
import type { CborMap } from '../../../element/containers.js';
import type { CborElement } from '../../../element/kinds.js';
import { attempt } from '../../../keys/errors.js';
import { ENCRYPTED_PKCS8_START, PKCS12_START } from '../../../keys/formats/unsupported.js';
import type { LabelRegistry } from './label-registry.js';

// Keys are told by their shape and not by importing them, so that a damaged key or one of an unsupported kind is found too.

export type Secrecy = 'private' | 'symmetric';

/** The types of key in COSE and JOSE, and the labels of their secret parameters in a COSE_Key. */
const KEY_TYPES: readonly { names: readonly unknown[]; secrecy: Secrecy; labels: readonly number[] }[] = [
  { names: [1, 'OKP', 2, 'EC', 'EC2'], secrecy: 'private', labels: [-4] },
  { names: [3, 'RSA'], secrecy: 'private', labels: [-3, -4, -5, -6, -7, -8, -9, -10, -11, -12] },
  { names: [4, 'oct', 'Symmetric'], secrecy: 'symmetric', labels: [-1] },
  { names: [7, 'AKP'], secrecy: 'private', labels: [-2] },
];
const PRIVATE_JWK_MEMBERS: readonly unknown[] = ['d', 'p', 'q', 'dp', 'dq', 'qi', 'oth', 'priv'];
const SECRET_UR_TYPES = [
  ['crypto-prvkeys', 'private'],
  ['crypto-prvkey-base', 'private'],
  ['signing-private-key', 'private'],
  ['crypto-key', 'symmetric'],
] as const;

const PRIVATE_PEM =
  /-BEGIN (?:[A-Z\d ]{0,32}PRIVATE KEY|PKCS12)|- BEGIN SSH2 ENCRYPTED PRIVATE|PuTTY-User-Key-File|openssh-key-v1\0/;
/** The first bytes, in hex, of PKCS #8, SEC 1 and PKCS #1: a sequence, a version, and what follows it in each. */
const PRIVATE_DER = /^30([0-7].|81..|82....)0201(0[01]30..06|0104[1-4]|0[01]028[12])/;
/** Stricter forms, which are looked for at any place, such as after a certificate. A password may be weak, or empty. */
const PRIVATE_DER_WITHIN = new RegExp(
  [
    // PKCS #8, by the lengths that its algorithms have. In a certificate, a name would follow.
    '02010[01]30(0506.{8}|0b06.{20}|0d06.{24}|1006.{30}|1306.{36}|1406.{38})04',
    // SEC 1, with its curve.
    '02010104(20.{64}|30.{96}|40.{128}|42.{132})a0..06',
    // PKCS #1.
    '3082....020100028[12]',
    PKCS12_START,
    ENCRYPTED_PKCS8_START,
  ].join('|'),
);
/** How an embedded key type, or the tag of a UR, shows in hex. Other bytes are not worth decoding. */
const KEY_IN_CBOR = /^d99c|^[89abd].(..)*?(010[1-47]|6b7479)/;
const KEY_IN_JSON = /^\s*[[{].*"(kty|1)"/s;

const SECRET_MEMBER = { private: /"(d|priv)"\s*:\s*"[\w+/-]{16}/, symmetric: /"k"\s*:\s*"[\w+/-]{16}/ };
const DATA_URL = /^data:[^,]{0,99};base64,/;

const MIN_KEY_LENGTH = 16;
/** Longer strings are searched only for PEM. */
const MAX_DECODED_LENGTH = 2 ** 16;
/** Base64 of JSON that holds base64 of DER takes four. */
const MAX_DECODINGS = 6;

/** Whether an entry of a JWK or a COSE_Key is one of its secret parameters. JSON spells a label in decimal. */
export function secrecyOfEntry(key: CborMap, label: CborElement, value: CborElement): Secrecy | undefined {
  const kty = key.get('kty') ?? key.get(1) ?? key.get('1');
  if (kty === undefined || (label.kind !== 'integer' && label.kind !== 'text')) return undefined;
  const name = kty.kind === 'integer' ? Number(kty.value) : kty.kind === 'text' ? kty.value : undefined;
  const type = KEY_TYPES.find(({ names }) => names.includes(name));
  // Many maps have a small number under label 1, so there the value must look like part of a key too.
  if (!key.has('kty') && (type === undefined || !mayBeKeyPart(value))) return undefined;
  if (label.value === 'k') return 'symmetric';
  if (PRIVATE_JWK_MEMBERS.includes(label.value)) return 'private';
  return type?.labels.includes(Number(label.value)) === true ? type.secrecy : undefined;
}

function mayBeKeyPart(value: CborElement): boolean {
  if (value.kind === 'text') return value.value.length >= MIN_KEY_LENGTH;
  if (value.kind === 'map') return value.has('$bytes') || value.has('data');
  return value.kind === 'bytes' || (value.kind === 'array' && value.length >= MIN_KEY_LENGTH);
}

/** Whether an item is or holds such a key: at any depth, and within text or bytes that spell one. */
export function holdsKey(root: CborElement, secrecy: Secrecy): boolean {
  const pending: [item: CborElement, decodings: number][] = [[root, 0]];
  while (pending.length > 0) {
    const [item, decodings] = pending.pop()!;
    if (isKey(item, secrecy)) return true;
    if (item.kind === 'array' || item.kind === 'map') {
      for (const inner of item.kind === 'map' ? item.entries.flat() : item.items)
        pending.push([inner, decodings]);
    } else if (decodings < MAX_DECODINGS) {
      for (const inner of readingsOf(item)) pending.push([inner, decodings + 1]);
    }
  }
  return false;
}

function isKey(item: CborElement, secrecy: Secrecy): boolean {
  const isUr = SECRET_UR_TYPES.some(
    ([type, kind]) =>
      kind === secrecy &&
      (item.tags.some((tag) => tagDefinition(tag)?.urType === type) ||
        (item.kind === 'text' && item.value.slice(0, 32).toLowerCase().includes(`ur:${type}/`))),
  );
  if (isUr) return true;
  if (item.kind === 'map') return item.entries.some((entry) => secrecyOfEntry(item, ...entry) === secrecy);
  if (item.kind === 'text' && mentionsJwk(item.value, secrecy)) return true;
  if (secrecy !== 'private') return false;
  if (item.kind === 'text') return PRIVATE_PEM.test(item.value);
  if (item.kind !== 'bytes' || item.length < MIN_KEY_LENGTH) return false;
  const hex = bufferOf(item.value).toString('hex', 0, MAX_DECODED_LENGTH);
  return PRIVATE_DER.test(hex) || PRIVATE_DER_WITHIN.test(hex);
}

/** For a JWK in text that is not JSON as a whole, such as after a certificate or with a stray comma. */
function mentionsJwk(text: string, secrecy: Secrecy): boolean {
  const hasType = (part: string): boolean => part.includes('"kty"');
  return (
    hasType(text) && text.split(/[{}]/).some((part) => hasType(part) && SECRET_MEMBER[secrecy].test(part))
  );
}

/** What a string may spell. */
function readingsOf(item: CborElement): CborElement[] {
  if (item.kind === 'text') return readingsOfText(item.value);
  if (item.kind !== 'bytes' || item.length < MIN_KEY_LENGTH) return [];
  const bytes = bufferOf(item.value);
  const mayBeCbor = bytes.length <= MAX_DECODED_LENGTH && KEY_IN_CBOR.test(bytes.toString('hex'));
  const embedded = mayBeCbor ? undefinedOnError(() => Cbor.decode(bytes)) : undefined;
  return [embedded ?? Cbor.text(bytes.toString())];
}

function readingsOfText(text: string): CborElement[] {
  if (text.length < MIN_KEY_LENGTH || text.length > MAX_DECODED_LENGTH) return [];
  if (DATA_URL.test(text)) return [Cbor.text(text.replace(DATA_URL, ''))];
  if (KEY_IN_JSON.test(text)) return [attempt(() => Cbor.from(JSON.parse(text.trim()))) ?? Cbor.null];
  if (!/^[\w+/=\s-]+$/.test(text)) return [];
  return [Cbor.bytes(Buffer.from(text, /^[\da-f]+$/i.test(text) ? 'hex' : 'base64'))];
}

/** Refuses headers or claims that would give such a key away. `member` names them in the error. */
export function rejectKey(
  map: CborMap,
  secrecy: Secrecy,
  registry: LabelRegistry,
  member: string,
  hint: string,
): void {
  if (map.size === 0 || !holdsKey(map, secrecy)) return;
  const [label] = map.entries.find(([, value]) => holdsKey(value, secrecy)) ?? [];
  throw new TagwireError('bad-request', `A ${secrecy} key in ${member} would be readable by anyone.`, {
    path: `/${member}${label === undefined ? '' : pointerSegment(registry.nameOf(label))}`,
    hint,
  });
}
