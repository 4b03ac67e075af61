import { Cbor } from '../../../element/cbor.js';
import type { CborElement } from '../../../element/kinds.js';
import { algorithmById, requireAlgorithm } from '../../../keys/algorithms/lookup.js';
import { isPem, pemBlocks } from '../../../keys/formats/pem.js';
import { CLAIMS } from '../cwt/claims.js';
import {
  BYTES,
  isOneOrMore,
  isPlain,
  type LabelDefinition,
  LabelRegistry,
  readBytes,
} from './label-registry.js';

export const enum Header {
  Alg = 1,
  Crit = 2,
  ContentType = 3,
  Kid = 4,
  Iv = 5,
  PartialIv = 6,
  CountersignatureV1 = 7,
  Countersignature0V1 = 9,
  Countersignature = 11,
  Countersignature0 = 12,
  CwtClaims = 15,
  X5Bag = 32,
  X5Chain = 33,
  X5t = 34,
  EphemeralKey = -1,
  StaticKey = -2,
  StaticKid = -3,
  Salt = -20,
  /** Its nonce and other information follow, counting down, and then the same three for party V. */
  PartyUIdentity = -21,
  PartyUNonce = -22,
}

const isLabel = isPlain('integer', 'text');
const IDENTIFIER = { value: { expects: 'an integer or text', accepts: isLabel } };

/** A PEM file often has the private key beside its certificates. Without any, the key stays, to be refused by name. */
function certificateBlocks(pem: string): ReturnType<typeof pemBlocks> {
  const blocks = pemBlocks(pem);
  const others = blocks.filter(({ label }) => !label.includes('PRIVATE KEY'));
  return others.length > 0 ? others : blocks;
}

function readCertificates(given: CborElement): CborElement {
  const ders = (given.kind === 'array' ? given.items : [given]).flatMap((item) =>
    item.kind === 'text' && isPem(item.value)
      ? certificateBlocks(item.value).map(({ der }) => Cbor.bytes(der))
      : [readBytes(item)],
  );
  return ders.length === 1 ? ders[0]! : Cbor.array(ders);
}

const CERTIFICATES = {
  value: { expects: 'bytes, or an array of them', accepts: isOneOrMore(isPlain('bytes')) },
  read: readCertificates,
};

/** It lists labels by the names that they have in its own layer. */
function critDefinition(registry: () => LabelRegistry): LabelDefinition {
  return {
    label: Header.Crit,
    name: 'crit',
    value: {
      expects: 'an array of one or more labels',
      accepts: (value) => value.kind === 'array' && isOneOrMore(isLabel)(value),
    },
    read: (given) =>
      given.kind === 'array'
        ? Cbor.array(
            given.items.map((item) => (item.kind === 'text' ? registry().labelOf(item.value) : item)),
          )
        : given,
  };
}

const COMMON: readonly LabelDefinition[] = [
  {
    label: Header.Alg,
    name: 'alg',
    ...IDENTIFIER,
    read: (given) => (given.kind === 'text' ? Cbor.integer(requireAlgorithm(given.value).id) : given),
    show: (value) => Cbor.from(algorithmById(value.toValue())?.name ?? value),
  },
  { label: Header.ContentType, name: 'contentType', aliases: ['content type', 'ctyp', 'cty'], ...IDENTIFIER },
  // Some writers give a kid as text, which is no reason to refuse their messages.
  {
    label: Header.Kid,
    name: 'kid',
    value: { expects: 'bytes', accepts: isPlain('bytes', 'text', 'integer') },
    read: readKid,
  },
  { label: Header.Iv, name: 'iv', ...BYTES },
  { label: Header.PartialIv, name: 'partialIv', ...BYTES },
  { label: Header.CountersignatureV1, name: 'countersignatureV1' },
  { label: Header.Countersignature0V1, name: 'countersignature0V1', ...BYTES },
  { label: Header.Countersignature, name: 'countersignature' },
  { label: Header.Countersignature0, name: 'countersignature0', ...BYTES },
  {
    label: Header.CwtClaims,
    name: 'cwtClaims',
    read: (given) => CLAIMS.read(given, 'protected/cwtClaims'),
    show: (value) =>
      value.kind === 'map' && value.tags.length === 0 && value.entries.every(([label]) => isLabel(label))
        ? Cbor.from(CLAIMS.show(value))
        : value,
  },
  { label: 16, name: 'typ' },
  { label: Header.X5Bag, name: 'x5bag', ...CERTIFICATES },
  { label: Header.X5Chain, name: 'x5chain', ...CERTIFICATES },
  { label: Header.X5t, name: 'x5t', read: readBytes },
  { label: 35, name: 'x5u' },
];

/** Text that is not base64url becomes what no kid can be, so that it is refused. */
function readKid(given: CborElement): CborElement {
  const kid = readBytes(given);
  return kid.kind === 'text' ? Cbor.null : kid;
}

const NONCE = {
  value: { expects: 'bytes or an integer', accepts: isPlain('bytes', 'integer') },
  read: readBytes,
};

export const HEADERS: LabelRegistry = new LabelRegistry([...COMMON, critDefinition(() => HEADERS)]);

/** Negative labels belong to the algorithm. These are their meanings in a recipient. */
export const RECIPIENT_HEADERS: LabelRegistry = new LabelRegistry([
  ...COMMON,
  critDefinition(() => RECIPIENT_HEADERS),
  { label: Header.EphemeralKey, name: 'ephemeralKey' },
  { label: Header.StaticKey, name: 'staticKey' },
  { label: Header.StaticKid, name: 'staticKid', ...BYTES },
  { label: Header.Salt, name: 'salt', ...BYTES },
  { label: -21, name: 'partyUIdentity', ...BYTES },
  { label: -22, name: 'partyUNonce', ...NONCE },
  { label: -23, name: 'partyUOther', ...BYTES },
  { label: -24, name: 'partyVIdentity', ...BYTES },
  { label: -25, name: 'partyVNonce', ...NONCE },
  { label: -26, name: 'partyVOther', ...BYTES },
]);
