import * as rule from './rules.js';

/** All that Tagwire knows about one tag. */
export interface TagDefinition {
  readonly number: number;
  /** Set if the definition holds for a range of numbers. */
  readonly last?: number;
  /** Shown beside the number, and taken in its place by the option `tags`. */
  readonly name?: string;
  /** Without a rule, validation lets the tag enclose anything. */
  readonly content?: rule.ContentRule;
  /**
   * Its part in a scheme of references. The content of a `pointer` is an index or the parts of a record, and so not the
   * value that it stands for. A `context` sets up what pointers refer to.
   */
  readonly reference?: 'pointer' | 'context';
  /** Set if its content is a structure that `/validate` checks with the code of that protocol. */
  readonly isEnvelope?: true;
  /** The type that stands for it in a Uniform Resource (BCR-2020-006). */
  readonly urType?: string;
}

// prettier-ignore
const DEFINITIONS = {
  // RFC 8949
  DateTime: { number: 0, name: 'date-time', content: rule.DATE_TIME },
  EpochTime: { number: 1, name: 'epoch-time', content: rule.NUMBER },
  PositiveBignum: { number: 2, name: 'bignum', content: rule.BYTES },
  NegativeBignum: { number: 3, name: 'negative-bignum', content: rule.BYTES },
  DecimalFraction: { number: 4, name: 'decimal-fraction', content: rule.exponentAndMantissa(isBignumTag) },
  Bigfloat: { number: 5, name: 'bigfloat', content: rule.exponentAndMantissa(isBignumTag) },
  ExpectBase64Url: { number: 21, name: 'expect-base64url' },
  ExpectBase64: { number: 22, name: 'expect-base64' },
  ExpectBase16: { number: 23, name: 'expect-base16' },
  EmbeddedItem: { number: 24, name: 'embedded-cbor', content: rule.EMBEDDED_ITEM },
  Uri: { number: 32, name: 'uri', content: rule.URI_REFERENCE },
  Base64Url: { number: 33, name: 'base64url', content: rule.BASE64URL },
  Base64: { number: 34, name: 'base64', content: rule.BASE64 },
  Regexp: { number: 35, name: 'regexp' },
  Mime: { number: 36, name: 'mime' },
  SelfDescribed: { number: 55799, name: 'self-described' },

  // Other data types
  Uuid: { number: 37, name: 'uuid', content: rule.bytesOfLength(16) },
  Cid: { number: 42, name: 'cid' },
  Ipv4: { number: 52, name: 'ipv4' },
  Ipv6: { number: 54, name: 'ipv6' },
  EmbeddedSequence: { number: 63, name: 'embedded-cbor-seq' },
  EpochDate: { number: 100, name: 'epoch-date', content: rule.INTEGER },
  Set: { number: 258, name: 'set', content: rule.ARRAY },
  FullDate: { number: 1004, name: 'full-date', content: rule.FULL_DATE },

  // COSE and CWT
  CoseEncrypt0: { number: 16, name: 'cose-encrypt0', isEnvelope: true },
  CoseMac0: { number: 17, name: 'cose-mac0', isEnvelope: true },
  CoseSign1: { number: 18, name: 'cose-sign1', isEnvelope: true },
  CoseCountersignature: { number: 19, name: 'cose-countersignature', isEnvelope: true },
  Cwt: { number: 61, name: 'cwt' },
  CoseEncrypt: { number: 96, name: 'cose-encrypt', isEnvelope: true },
  CoseMac: { number: 97, name: 'cose-mac', isEnvelope: true },
  CoseSign: { number: 98, name: 'cose-sign', isEnvelope: true },

  // References
  StringReference: { number: 25, name: 'string-reference', reference: 'pointer' },
  Shareable: { number: 28, name: 'shareable', reference: 'context' },
  SharedReference: { number: 29, name: 'shared-reference', reference: 'pointer' },
  PackedEarlyDraft: { number: 51, reference: 'context' },
  Packed: { number: 113, reference: 'context' },
  StringNamespace: { number: 256, name: 'string-namespace', reference: 'context' },
  SharedNamespace: { number: 296, name: 'shared-namespace', reference: 'context' },
  PackedSplit: { number: 1113, reference: 'context' },
  BundledStrings: { number: 57337, reference: 'context' },
  RecordDefinitions: { number: 57342, name: 'record-definitions', reference: 'pointer' },
  InlineRecord: { number: 57343, name: 'inline-record', reference: 'pointer' },
  Record: { number: 57344, last: 57599, reference: 'pointer' },

  // Gordian Envelope, and the values that envelopes hold
  Envelope: { number: 200, name: 'envelope', isEnvelope: true, urType: 'envelope' },
  Leaf: { number: 201, name: 'leaf' },
  LegacySskrShare: { number: 309 },
  KnownValue: { number: 40000, urType: 'known-value' },
  Digest: { number: 40001, urType: 'digest' },
  Encrypted: { number: 40002, urType: 'encrypted' },
  Compressed: { number: 40003, urType: 'compressed' },
  Request: { number: 40004 },
  Response: { number: 40005 },
  Function: { number: 40006 },
  Parameter: { number: 40007 },
  Arid: { number: 40012, urType: 'arid' },
  PrivateKeys: { number: 40013, urType: 'crypto-prvkeys' },
  Nonce: { number: 40014, urType: 'nonce' },
  PrivateKeyBase: { number: 40016, urType: 'crypto-prvkey-base' },
  PublicKeys: { number: 40017, urType: 'crypto-pubkeys' },
  Salt: { number: 40018, urType: 'salt' },
  SealedMessage: { number: 40019 },
  Signature: { number: 40020, urType: 'signature' },
  SigningPrivateKey: { number: 40021, urType: 'signing-private-key' },
  SigningPublicKey: { number: 40022, urType: 'signing-public-key' },
  SymmetricKey: { number: 40023, urType: 'crypto-key' },
  Xid: { number: 40024, urType: 'xid' },
  Reference: { number: 40025 },
  Event: { number: 40026 },
  EncryptedKey: { number: 40027 },
  Seed: { number: 40300, urType: 'seed' },
  SskrShare: { number: 40309 },
  SshPrivateKey: { number: 40800 },
  SshSignature: { number: 40802 },
} as const satisfies Record<string, TagDefinition>;

type Numbers = { readonly [Key in keyof typeof DEFINITIONS]: (typeof DEFINITIONS)[Key]['number'] };

/** The numbers, as in `Tag.Uuid`. For a range it is the first. */
export const Tag = Object.freeze(
  Object.fromEntries(Object.entries(DEFINITIONS).map(([key, { number }]) => [key, number])),
) as Numbers;

/** In the order of their numbers. */
export const TAG_DEFINITIONS: readonly TagDefinition[] = Object.values(DEFINITIONS).sort(
  (a, b) => a.number - b.number,
);

const BY_NUMBER = new Map<number, TagDefinition>();
for (const definition of TAG_DEFINITIONS) {
  const { number: first, last = first } = definition;
  for (let tag = first; tag <= last; tag++) BY_NUMBER.set(tag, definition);
}

export function tagDefinition(tag: number | bigint): TagDefinition | undefined {
  return BY_NUMBER.get(Number(tag));
}

export function tagName(tag: number | bigint): string | undefined {
  return tagDefinition(tag)?.name;
}

/** "200 (envelope)", or the number alone. */
export function describeTag(tag: number | bigint): string {
  const name = tagName(tag);
  return name === undefined ? String(tag) : `${tag} (${name})`;
}

export function isBignumTag(tag: number): boolean {
  return tag === Tag.PositiveBignum || tag === Tag.NegativeBignum;
}

/** The numbers of the tags that have a name, or a UR type, by that. */
export function tagsBy(property: 'name' | 'urType'): ReadonlyMap<string, number> {
  return new Map(
    TAG_DEFINITIONS.flatMap(({ [property]: key, number }) =>
      key === undefined ? [] : [[key, number] as const],
    ),
  );
}
