import { IPV4, IPV6, NETWORK_ADDRESS, NETWORK_PREFIX } from './addresses.js';
import { HOMOGENEOUS_TAG, multiDimensional, TYPED_ARRAY_TAGS, typedArray } from './arrays.js';
import { fractionInBase } from './fractions.js';
import { asCid, asHex, asUuid, LINK } from './identifiers.js';
import { describeTag, tagNames } from './names.js';
import { TagNumber } from './numbers.js';
import { embedded, type ReadableForm } from './readable.js';
import * as rule from './rules.js';
import { asDateTime, asFullDate, EXTENDED_TIME } from './times.js';

/** All that Tagwire knows about one tag. */
export interface TagDefinition {
  readonly number: number;
  /** Set if the definition holds for a range of numbers. */
  readonly last?: number;
  /** Shown beside the number, and taken in its place by the option `tags`. */
  readonly name?: string;
  /** Without a rule, validation lets the tag enclose anything. */
  readonly content?: rule.ContentRule;
  /** What `interpret` writes, and listings show beside the tag. It needs a content rule. */
  readonly readable?: ReadableForm;
  /** Set if `/inspect` has more to say of the content, when it is given that by itself. */
  readonly encloses?: 'cbor' | 'cbor-seq' | 'cose' | 'gordian';
  /** Set if it belongs to a scheme of references: it refers to a value, or sets up what others refer to. */
  readonly isReference?: true;
  /** Set if its content is a structure that `/validate` checks with the code of that protocol. */
  readonly isEnvelope?: true;
  /** The type that stands for it in a Uniform Resource (BCR-2020-006). */
  readonly urType?: string;
}

// prettier-ignore
const DEFINITIONS = {
  // RFC 8949
  DateTime: { number: TagNumber.DateTime, name: 'date-time', content: rule.DATE_TIME },
  EpochTime: { number: TagNumber.EpochTime, name: 'epoch-time', content: rule.NUMBER, readable: asDateTime },
  PositiveBignum: { number: TagNumber.PositiveBignum, name: 'bignum', content: rule.BYTES },
  NegativeBignum: { number: TagNumber.NegativeBignum, name: 'negative-bignum', content: rule.BYTES },
  DecimalFraction: { number: 4, name: 'decimal-fraction', ...fractionInBase(10) },
  Bigfloat: { number: 5, name: 'bigfloat', ...fractionInBase(2) },
  ExpectBase64Url: { number: 21, name: 'expect-base64url' },
  ExpectBase64: { number: 22, name: 'expect-base64' },
  ExpectBase16: { number: 23, name: 'expect-base16' },
  EmbeddedItem: { number: 24, name: 'embedded-cbor', content: rule.EMBEDDED_ITEM, readable: embedded('cbor'), encloses: 'cbor' },
  Uri: { number: TagNumber.Uri, name: 'uri', content: rule.URI_REFERENCE },
  Base64Url: { number: 33, name: 'base64url', content: rule.BASE64URL },
  Base64: { number: 34, name: 'base64', content: rule.BASE64 },
  Regexp: { number: 35, name: 'regexp' },
  Mime: { number: 36, name: 'mime' },
  SelfDescribed: { number: TagNumber.SelfDescribed, name: 'self-described' },

  // Numbers
  Rational: { number: 30, name: 'rational' },
  ExtendedDecimalFraction: { number: 264, name: 'extended-decimal-fraction' },
  ExtendedBigfloat: { number: 265, name: 'extended-bigfloat' },

  // Dates and times (RFC 8943, RFC 9581)
  EpochDate: { number: 100, name: 'epoch-date', content: rule.INTEGER, readable: asFullDate },
  ExtendedTime: { number: 1001, name: 'extended-time', ...EXTENDED_TIME },
  Duration: { number: 1002, name: 'duration' },
  Period: { number: 1003, name: 'period' },
  FullDate: { number: 1004, name: 'full-date', content: rule.FULL_DATE },

  // Identifiers (RFC 9562, RFC 9090)
  Uuid: { number: TagNumber.Uuid, name: 'uuid', content: rule.bytesOfLength(16), readable: asUuid },
  Identifier: { number: 39, name: 'identifier' },
  Cid: { number: TagNumber.Cid, name: 'cid', content: LINK, readable: asCid },
  RelativeOid: { number: 110, name: 'relative-oid' },
  Oid: { number: 111, name: 'oid' },
  EnterpriseOid: { number: 112, name: 'enterprise-oid' },
  Iri: { number: 266, name: 'iri' },
  IriReference: { number: 267, name: 'iri-reference' },

  // Addresses (RFC 9164, RFC 9542)
  MacAddress: { number: 48, name: 'mac-address' },
  Ipv4: { number: 52, name: 'ipv4', ...IPV4 },
  Ipv6: { number: 54, name: 'ipv6', ...IPV6 },
  NetworkAddress: { number: 260, name: 'network-address', ...NETWORK_ADDRESS },
  NetworkPrefix: { number: 261, name: 'network-prefix', ...NETWORK_PREFIX },

  // Collections (RFC 8746). The typed arrays are among the families below.
  RowMajorArray: { number: 40, name: 'row-major-array', ...multiDimensional('row-major') },
  HomogeneousArray: { number: HOMOGENEOUS_TAG, name: 'homogeneous-array' },
  Set: { number: TagNumber.Set, name: 'set', content: rule.ARRAY },
  Map: { number: TagNumber.Map, name: 'map' },
  ColumnMajorArray: { number: 1040, name: 'column-major-array', ...multiDimensional('column-major') },

  // Strings, and what they embed
  LanguageTagged: { number: 38, name: 'language-tagged' },
  EmbeddedSequence: { number: 63, name: 'embedded-cbor-seq', content: rule.EMBEDDED_SEQUENCE, readable: embedded('cbor-seq'), encloses: 'cbor-seq' },
  BinaryMime: { number: 257, name: 'binary-mime' },
  EmbeddedJson: { number: 262, name: 'embedded-json', content: rule.EMBEDDED_JSON, readable: embedded('json') },
  HexString: { number: 263, name: 'hex-string', content: rule.BYTES, readable: asHex },
  IRegexp: { number: 21065, name: 'i-regexp' },
  EcmaScriptRegexp: { number: 21066, name: 'ecmascript-regexp' },

  // Objects and files (RFC 9277)
  PerlObject: { number: 26, name: 'perl-object' },
  TypedObject: { number: 27, name: 'typed-object' },
  Alternative: { number: 101, name: 'alternative' },
  Coordinates: { number: 103, name: 'geographic-coordinates' },
  Indirection: { number: 22098, name: 'indirection' },
  LabeledSequence: { number: 55800, name: 'labeled-sequence' },
  LabeledData: { number: 55801, name: 'labeled-non-cbor' },

  // YANG (RFC 9254)
  YangBits: { number: 43, name: 'yang-bits' },
  YangEnumeration: { number: 44, name: 'yang-enumeration' },
  YangIdentityref: { number: 45, name: 'yang-identityref' },
  YangInstanceIdentifier: { number: 46, name: 'yang-instance-identifier' },
  YangSid: { number: 47, name: 'yang-sid' },

  // COSE and CWT
  CoseEncrypt0: { number: 16, name: 'cose-encrypt0', isEnvelope: true, encloses: 'cose' },
  CoseMac0: { number: 17, name: 'cose-mac0', isEnvelope: true, encloses: 'cose' },
  CoseSign1: { number: 18, name: 'cose-sign1', isEnvelope: true, encloses: 'cose' },
  CoseCountersignature: { number: 19, name: 'cose-countersignature', isEnvelope: true, encloses: 'cose' },
  Cwt: { number: 61, name: 'cwt', encloses: 'cose' },
  CoseEncrypt: { number: 96, name: 'cose-encrypt', isEnvelope: true, encloses: 'cose' },
  CoseMac: { number: 97, name: 'cose-mac', isEnvelope: true, encloses: 'cose' },
  CoseSign: { number: 98, name: 'cose-sign', isEnvelope: true, encloses: 'cose' },

  // References
  StringReference: { number: TagNumber.StringReference, name: 'string-reference', isReference: true },
  Shareable: { number: TagNumber.Shareable, name: 'shareable', isReference: true },
  SharedReference: { number: TagNumber.SharedReference, name: 'shared-reference', isReference: true },
  PackedEarlyDraft: { number: 51, isReference: true },
  Packed: { number: 113, isReference: true },
  StringNamespace: { number: TagNumber.StringNamespace, name: 'string-namespace', isReference: true },
  SharedNamespace: { number: TagNumber.SharedNamespace, name: 'shared-namespace', isReference: true },
  PackedSplit: { number: 1113, isReference: true },
  BundledStrings: { number: 57337, isReference: true },
  RecordDefinitions: { number: TagNumber.RecordDefinitions, name: 'record-definitions', isReference: true },
  InlineRecord: { number: TagNumber.InlineRecord, name: 'inline-record', isReference: true },
  Record: { number: TagNumber.FirstRecord, last: TagNumber.LastRecord, isReference: true },

  // Gordian Envelope, and the values that envelopes hold
  Envelope: { number: 200, name: 'envelope', isEnvelope: true, encloses: 'gordian', urType: 'envelope' },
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

/** The constructors of a sum type from the one at `firstIndex` on, as in Cardano's Plutus data. */
function alternatives(firstTag: number, firstIndex: number, length: number): TagDefinition[] {
  return Array.from({ length }, (_, step) => ({
    number: firstTag + step,
    name: `alternative-${firstIndex + step}`,
  }));
}

/** Tags whose definitions follow from their numbers. */
const FAMILIES: readonly TagDefinition[] = [
  ...TYPED_ARRAY_TAGS.map((number) => ({ number, ...typedArray(number) })),
  ...alternatives(121, 0, 7),
  ...alternatives(1280, 7, 121),
];

type Numbers = { readonly [Key in keyof typeof DEFINITIONS]: (typeof DEFINITIONS)[Key]['number'] };

/** The numbers, as in `Tag.Uuid`. For a range it is the first. */
export const Tag = Object.freeze(
  Object.fromEntries(Object.entries(DEFINITIONS).map(([key, { number }]) => [key, number])),
) as Numbers;

/** In the order of their numbers. */
export const TAG_DEFINITIONS: readonly TagDefinition[] = [...Object.values(DEFINITIONS), ...FAMILIES].sort(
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

tagNames.find = tagName;
export { describeTag };

/** The numbers of the tags that have a name, or a UR type, by that. */
export function tagsBy(property: 'name' | 'urType'): ReadonlyMap<string, number> {
  return new Map(
    TAG_DEFINITIONS.flatMap(({ [property]: key, number }) =>
      key === undefined ? [] : [[key, number] as const],
    ),
  );
}
