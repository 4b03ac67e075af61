import { isAscii } from 'node:buffer';
import { createHash, type KeyObject } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import { Source } from '../../core/buffers/source.js';
import { asTagwireError, TagwireError } from '../../core/errors.js';
import { bufferOf } from '../../core/platform/node/bytes.js';
import { Cbor } from '../../element/cbor.js';
import type { CborElement } from '../../element/kinds.js';
import { parseBytes } from '../../formats/base/text-bytes.js';
import { asUtf8 } from '../../formats/text/charset.js';
import { transcode } from '../../formats/transcoder.js';
import { badKey, UnsupportedKeyError } from '../errors.js';
import type { RestrictedKey } from '../fitness.js';
import { certificatesOf, copyKeys, isKey, isMaterial, type Key, keyOf, withoutAuthorities } from '../key.js';
import { revived } from '../ml-dsa/portable-key.js';
import { canSign, findInconsistency, numbersOf } from '../types/consistency.js';
import { looksLikeHex } from '../types/symmetric.js';
import { importCoseKey } from './cose-key.js';
import { checkBase64Lengths, importJwk, type Jwk } from './jwk.js';
import { hexForBase64 } from './parameters.js';
import { importBundle } from './pem-bundle.js';
import { importDer, isPem, pemBlocks } from './pem.js';
import { foreignFormatOf } from './unsupported.js';
import { utf8Text } from '#platform/bytes';

/** A key or a set of them: JWK, JWKS, COSE_Key, COSE_KeySet, PEM or DER, as a value, as text or as bytes. */
export type KeyInput = Key | KeyObject | CborElement | Jwk | string | Uint8Array | readonly KeyInput[];

export const MAX_KEYS = 1024;
const MAX_CACHED_KEYS = 4096;
const MAX_PLAIN_LENGTH = 1024;
const MAX_PLAIN_PEM_LENGTH = 2 ** 21;
/** In the cache, certificates count as one key for each so many bytes. */
const BYTES_PER_KEY = 2048;
const DER_SEQUENCE = 0x30;

/** Importing costs as much as verifying. All but public keys go by their digest, so that no secret is kept as text. */
const IMPORTED = new LRUCache<string, readonly Key[]>({
  maxSize: MAX_CACHED_KEYS,
  sizeCalculation: (keys, name) =>
    keys.length +
    Math.floor(certificatesOf(keys).reduce((sum, { length }) => sum + length, name.length) / BYTES_PER_KEY),
});
const FROZEN_LISTS = new WeakMap<readonly KeyInput[], readonly Key[]>();

export function cachedKeyCount(): number {
  return IMPORTED.calculatedSize;
}

/** What in a set of keys is passed over: nothing, a kind that Tagwire lacks, or also a broken key (RFC 9052 section 7). */
export type Tolerance = 'none' | 'unsupported' | 'broken';

export function importKeys(input: KeyInput): readonly Key[] {
  return importTolerating(input, 'none');
}

/** A keyring may hold keys that are refused elsewhere, so that one flaw does not stop a service from starting. */
export function importTolerating(input: KeyInput, tolerance: Tolerance, isKeyring = false): readonly Key[] {
  if (isKey(input)) {
    const material = revived(input.material);
    return [material === input.material ? input : { ...input, material }];
  }
  if (isMaterial(input)) return [keyOf(revived(input))];
  if (Array.isArray(input)) return importList(input, tolerance, isKeyring);
  const isJwk = input instanceof Object && Object.getPrototypeOf(input) === Object.prototype;
  const text = isJwk ? JSON.stringify(input) : undefined;
  const element = (): CborElement => Cbor.from(text === undefined ? input : JSON.parse(text));
  const digest =
    publicText(input, text) ??
    createHash('sha256')
      .update(text === undefined ? element().encode() : `\0${text}`)
      .digest('base64');
  const cacheKey = `${tolerance} ${isKeyring} ${digest}`;
  let keys = IMPORTED.get(cacheKey);
  if (keys === undefined) {
    keys = copyKeys(readKeys(element(), tolerance, isKeyring));
    IMPORTED.set(cacheKey, keys);
  }
  return keys;
}

/** A list that `importKeys` gave stays the same object, so that its index serves again. */
function importList(inputs: readonly KeyInput[], tolerance: Tolerance, isKeyring: boolean): readonly Key[] {
  if (inputs.length === 1) return importTolerating(inputs[0]!, tolerance, isKeyring);
  let keys = FROZEN_LISTS.get(inputs);
  if (keys === undefined) {
    keys = inputs.flatMap((each) => importTolerating(each, tolerance, isKeyring));
    if (Object.isFrozen(inputs) && inputs.every((each) => isKey(each) && Object.isFrozen(each)))
      FROZEN_LISTS.set(inputs, keys);
  }
  return keys;
}

/** The text of a public JWK, or of PEM that has only public blocks. */
function publicText(input: KeyInput, json: string | undefined): string | undefined {
  if (json === undefined)
    return typeof input === 'string' && input.length <= MAX_PLAIN_PEM_LENGTH && isPublicPem(input)
      ? input
      : undefined;
  const isPublic =
    json.length <= MAX_PLAIN_LENGTH && !/"([dkpq]|d[pq]|priv|-\d)":/.test(json) && json.includes('"kty":');
  return isPublic ? json : undefined;
}

function isPublicPem(text: string): boolean {
  return text.startsWith('-----BEGIN ') && !text.includes('PRIVATE KEY');
}

export function importKey(input: KeyInput): Key {
  const keys = withoutAuthorities(importKeys(input));
  if (keys.length === 1) return keys[0]!;
  throw badKey(`One key is needed, but ${keys.length} are given.`);
}

/** One or more keys. `tally` counts the members of all sets within the input, before any is imported. */
export function readKeys(
  element: CborElement,
  tolerance: Tolerance,
  isKeyring: boolean,
  tally = { count: 0 },
  depth = 0,
): Key[] {
  if (depth > 5) throw notAKey();
  const read = (inner: CborElement): Key[] => readKeys(inner, tolerance, isKeyring, tally, depth + 1);
  const admit = isKeyring ? admitToKeyring : checked;
  const counted = <Item>(items: readonly Item[]): readonly Item[] => {
    if ((tally.count += items.length) > MAX_KEYS)
      throw new TagwireError('too-complex', `There are more than ${MAX_KEYS} keys.`);
    return items;
  };
  if (element.kind === 'text')
    return isPem(element.value) && !looksLikeJson(element.value)
      ? importBundle(counted(pemBlocks(element.value))).map(admit)
      : readText(element.value, read);
  if (element.kind === 'bytes') {
    const bytes = bufferOf(element.value);
    // Text can start with the same byte, which is the digit 0.
    return bytes[0] === DER_SEQUENCE && !isAscii(bytes) ? [admit(importDer(bytes))] : readBytes(bytes, read);
  }
  const members = element.kind === 'map' ? element.get('keys') : element;
  if (members?.kind === 'array') return readSet(counted(members.items), read, tolerance);
  if (element.kind !== 'map') throw notAKey();
  if (element.has('kty')) {
    const jwk = element.withTags().toValue() as Jwk;
    const key = importJwk(jwk);
    if (!isKeyring) checkBase64Lengths(jwk, key.type);
    return [admit(key)];
  }
  if (element.has(1)) return [admit(importCoseKey(element))];
  if (!element.has('1')) throw notAKey('This one has no kty.');
  // A COSE_Key as /transcode shows it in JSON.
  const entries = element.entries.filter(
    ([label]) => label.kind === 'text' && /^-?\d{1,9}$/.test(label.value),
  );
  return read(
    Cbor.map(
      entries.map(([label, value]) => [
        Number(label.toValue()),
        (value.kind === 'text' && parseBytes(value.value, 'base64url')) || value,
      ]),
    ),
  );
}

function checked(key: Key): Key {
  // A modulus has no fixed size, so hex in its place would pass for a larger one.
  if (key.type === 'RSA' && looksLikeHex(Buffer.from(numbersOf(key.material).n!, 'base64url')))
    throw hexForBase64('n');
  const inconsistency = findInconsistency(key);
  if (inconsistency !== undefined) throw inconsistency;
  return key;
}

function admitToKeyring(key: Key): RestrictedKey {
  return findInconsistency(key) === undefined || canSign(key)
    ? key
    : Object.freeze({ ...key, hasMismatchedHalves: true });
}

function readSet(
  members: readonly CborElement[],
  read: (member: CborElement) => Key[],
  tolerance: Tolerance,
): Key[] {
  let firstError: TagwireError | undefined;
  const keys = members.flatMap((member) => {
    try {
      return read(member);
    } catch (caught) {
      const error = asTagwireError(caught);
      const isTolerated =
        tolerance === 'broken'
          ? error.code === 'bad-key'
          : tolerance === 'unsupported' && error instanceof UnsupportedKeyError;
      if (!isTolerated) throw error;
      firstError ??= error;
      return [];
    }
  });
  if (keys.length === 0) throw firstError ?? badKey('The set holds no key.');
  return keys;
}

const looksLikeJson = (text: string): boolean => /^\s*[[{]/.test(text);

function readText(text: string, read: (inner: CborElement) => Key[]): Key[] {
  if (looksLikeJson(text))
    return read(parsed(() => transcode(Buffer.from(text), { from: 'json', to: 'cbor' }).bytes, 'JSON'));
  const advice = foreignFormatOf(Buffer.from(text));
  if (advice !== undefined) throw badKey(advice);
  if (text.trim() === '') throw notAKey('This one is empty.');
  if (text.includes('"kty"')) throw notAKey('This one has other text before its JSON.');
  const bytes = parseBytes(text.trim(), 'base16') ?? parseBytes(text, 'base64url');
  if (bytes === undefined) throw notAKey();
  return read(Cbor.bytes(bytes));
}

function readBytes(bytes: Buffer, read: (inner: CborElement) => Key[]): Key[] {
  const [first = 0] = bytes;
  if (first >= 0x80 && first < 0xe0) return read(parsed(() => bytes, 'CBOR'));
  if (bytes.length === 0) throw notAKey('This one is empty.');
  return read(Cbor.text(utf8Text(asUtf8(Source.of(bytes), undefined).buffer())));
}

/** A parser's message can quote its input, so only the place is passed on. */
function parsed(cbor: () => Uint8Array, notation: string): CborElement {
  try {
    return Cbor.decode(cbor());
  } catch (caught) {
    const { line, column, code } = asTagwireError(caught);
    const place = line === undefined ? '' : ` at line ${line}, column ${column!}`;
    throw badKey(`The key cannot be read as ${notation}: ${code}${place}.`);
  }
}

function notAKey(cause = ''): TagwireError {
  return badKey(
    `A key must be a JWK, a COSE_Key, a set of either, or PEM or DER of a key or a certificate. ${cause}`.trim(),
  );
}
