// Reads certificate revocation lists (RFC 5280 section 5). Their entries can be a million, so no library parses those.
import type * as X509 from '@peculiar/asn1-x509';
import { parseDateTime } from '../../core/text/date-time.js';
import { DerTag, type DerValue, splitDer } from '../der.js';
import { attempt } from '../errors.js';
import { asn1 } from './asn1.js';
import { canonicalName, distributionNames } from './names.js';
import { splitSigned } from './shape.js';

export interface Revocation {
  /** Seconds since 1970, as all times here. */
  readonly time: number;
  /** Whether it may be lifted again. */
  readonly isHold: boolean;
}

/** Nothing in it has been verified. */
export interface Crl {
  readonly der: Uint8Array;
  /** In its canonical form. */
  readonly issuer: string;
  readonly thisUpdate: number;
  readonly nextUpdate: number | undefined;
  /** By `serialText`. */
  readonly revoked: ReadonlyMap<string, Revocation>;
  /** False for a delta, for a list of only some reasons, and for one with a critical extension that is not understood. */
  readonly isComplete: boolean;
  /** The certificates that it is about. */
  readonly scope: {
    readonly hasAuthorities: boolean;
    readonly hasOthers: boolean;
    /** If this is set, only those that name one of these places. */
    readonly distributionPoints: readonly string[] | undefined;
  };
  readonly algorithm: X509.AlgorithmIdentifier;
  readonly signed: Uint8Array;
  readonly signature: Uint8Array;
}

interface Extension {
  /** The content of its DER, in hex. */
  readonly id: string;
  readonly isCritical: boolean;
  readonly value: Buffer;
}

const enum Id {
  CrlNumber = '551d14',
  ReasonCode = '551d15',
  InvalidityDate = '551d18',
  DeltaIndicator = '551d1b',
  IssuingDistributionPoint = '551d1c',
  CertificateIssuer = '551d1d',
  AuthorityKeyIdentifier = '551d23',
}
const UNDERSTOOD: readonly string[] = [
  Id.CrlNumber,
  Id.ReasonCode,
  Id.InvalidityDate,
  Id.IssuingDistributionPoint,
  Id.AuthorityKeyIdentifier,
];
const [CERTIFICATE_HOLD, REMOVE_FROM_CRL] = [6, 8];
/** Of a name or an extension, which the library reads. */
const MAX_PART_BYTES = 16_384;
const MAX_EXTENSIONS = 64;

/** Undefined if the bytes are not one CRL. */
export function parseCrl(der: Uint8Array): Crl | undefined {
  return attempt(() => readCrl(der));
}

/** Some issuers pad a serial number. */
export function serialText(content: Uint8Array): string {
  return Buffer.from(content)
    .toString('hex')
    .replace(/^(00)+(?=[0-7])/, '');
}

function readCrl(der: Uint8Array): Crl {
  const { body, fields, algorithm, signature } = required(splitSigned(der));
  const members = new Members(fields);
  members.optional(DerTag.Integer);
  required(members.next(DerTag.Sequence).encoded.equals(algorithm.encoded));
  const issuer = canonicalName(parsePart(members.next(DerTag.Sequence).encoded, asn1().Name));
  const thisUpdate = timeOf(members.next(...TIMES));
  const nextUpdate = members.optional(...TIMES);
  const entries = readEntries(members.optional(DerTag.Sequence));
  const explicit = members.optional(DerTag.FirstExplicit);
  const extensions = extensionsIn(explicit && membersOf(explicit, 1).next(DerTag.Sequence));
  members.end();
  const pointDer = extensions.find(({ id }) => id === Id.IssuingDistributionPoint)?.value;
  const point = pointDer && parsePart(pointDer, asn1().IssuingDistributionPoint);
  const isPartial =
    extensions.some(({ id }) => id === Id.DeltaIndicator) ||
    point?.onlySomeReasons !== undefined ||
    point?.onlyContainsAttributeCerts === true;
  return {
    der,
    issuer,
    thisUpdate,
    nextUpdate: nextUpdate && timeOf(nextUpdate),
    revoked: entries.revoked,
    isComplete: entries.areUnderstood && extensions.every(isUnderstood) && !isPartial,
    scope: {
      hasAuthorities: point?.onlyContainsUserCerts !== true,
      hasOthers: point?.onlyContainsCACerts !== true,
      distributionPoints: point?.distributionPoint && distributionNames(point.distributionPoint, issuer),
    },
    algorithm: parsePart(algorithm.encoded, asn1().AlgorithmIdentifier),
    signed: body.encoded,
    signature: signature.content.subarray(1),
  };
}

function readEntries(list: DerValue | undefined): {
  revoked: Map<string, Revocation>;
  areUnderstood: boolean;
} {
  const revoked = new Map<string, Revocation>();
  let areUnderstood = true;
  for (const entry of list === undefined ? [] : sequencesIn(list, Infinity)) {
    const members = membersOf(entry, 3);
    const serial = serialText(members.next(DerTag.Integer).content);
    const time = timeOf(members.next(...TIMES));
    const extensions = extensionsIn(members.optional(DerTag.Sequence));
    members.end();
    // From here on, the serial numbers are those of another issuer.
    if (extensions.some(({ id }) => id === Id.CertificateIssuer)) return { revoked, areUnderstood: false };
    areUnderstood &&= extensions.every(isUnderstood);
    const reason = extensions.find(({ id }) => id === Id.ReasonCode)?.value.at(-1);
    if (reason !== REMOVE_FROM_CRL) revoked.set(serial, { time, isHold: reason === CERTIFICATE_HOLD });
  }
  return { revoked, areUnderstood };
}

function isUnderstood({ id, isCritical }: Extension): boolean {
  return !isCritical || UNDERSTOOD.includes(id);
}

function extensionsIn(list: DerValue | undefined): Extension[] {
  const extensions = (list === undefined ? [] : sequencesIn(list, MAX_EXTENSIONS)).map((extension) => {
    const members = membersOf(extension, 3);
    const id = members.next(DerTag.ObjectIdentifier).content.toString('hex');
    const isCritical = (members.optional(DerTag.Boolean)?.content[0] ?? 0) !== 0;
    const value = members.next(DerTag.OctetString).content;
    members.end();
    return { id, isCritical, value };
  });
  required(new Set(extensions.map(({ id }) => id)).size === extensions.length);
  return extensions;
}

const TIMES = [DerTag.UtcTime, DerTag.GeneralizedTime];

/** RFC 5280 section 4.1.2.5. */
function timeOf({ tag, content }: DerValue): number {
  const digits = content.toString('latin1', 0, 32);
  const century = tag === DerTag.GeneralizedTime ? '' : digits < '50' ? '20' : '19';
  const parts = required(/^(\d{4})(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)Z$/.exec(century + digits) ?? undefined);
  return required(parseDateTime(`${parts.slice(1, 4).join('-')}T${parts.slice(4).join(':')}Z`)).seconds;
}

function parsePart<Value>(der: Uint8Array, type: new () => Value): Value {
  required(der.length <= MAX_PART_BYTES);
  return asn1().AsnConvert.parse(der, type);
}

function sequencesIn({ content }: DerValue, maxCount: number): DerValue[] {
  const values = splitDer(content, maxCount);
  required((values.length > 0 || content.length === 0) && values.every(({ tag }) => tag === DerTag.Sequence));
  return values;
}

function membersOf({ content }: DerValue, maxCount: number): Members {
  return new Members(splitDer(content, maxCount));
}

/** Takes the members of a sequence in turn. */
class Members {
  #index = 0;

  constructor(readonly values: readonly DerValue[]) {}

  optional(...tags: DerTag[]): DerValue | undefined {
    const value = this.values[this.#index];
    return value !== undefined && tags.includes(value.tag) ? this.values[this.#index++] : undefined;
  }

  next(...tags: DerTag[]): DerValue {
    return required(this.optional(...tags));
  }

  end(): void {
    required(this.#index === this.values.length);
  }
}

function required<Value>(value: Value | undefined | false): Value {
  if (value === undefined || value === false) throw new RangeError('The CRL is malformed.');
  return value;
}
