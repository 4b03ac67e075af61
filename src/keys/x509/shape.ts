import { bufferOf } from '../../core/platform/node/bytes.js';
import { DerTag, type DerValue, splitDer } from '../der.js';

const [Sequence, Integer, BitString] = [DerTag.Sequence, DerTag.Integer, DerTag.BitString];
/** The serial number, the algorithm, the issuer, the validity, the subject and the key (RFC 5280 section 4.1). */
const FIELDS = [Integer, Sequence, Sequence, Sequence, Sequence, Sequence];
const MAX_FIELDS = 2 * FIELDS.length;

/** What a certificate and a CRL both consist of. */
export interface Signed {
  readonly body: DerValue;
  /** The members of the body. */
  readonly fields: readonly DerValue[];
  readonly algorithm: DerValue;
  readonly signature: DerValue;
}

/** Undefined unless the bytes are one signed structure and nothing else. */
export function splitSigned(der: Uint8Array): Signed | undefined {
  const [whole] = splitDer(bufferOf(der), 1);
  const [body, algorithm, signature] = whole?.tag === Sequence ? splitDer(whole.content, 3) : [];
  if (body?.tag !== Sequence || algorithm?.tag !== Sequence || signature?.tag !== BitString) return undefined;
  return { body, fields: splitDer(body.content, MAX_FIELDS), algorithm, signature };
}

/** Whether the bytes are one certificate and nothing else. Parsing it would take longer than making a signature. */
export function isOneCertificate(der: Uint8Array): boolean {
  const fields = splitSigned(der)?.fields ?? [];
  const first = fields[0]?.tag === DerTag.FirstExplicit ? 1 : 0;
  return FIELDS.every((tag, index) => fields[first + index]?.tag === tag);
}
