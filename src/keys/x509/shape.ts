import { DerTag } from '../der.js';

const VERSION = 0xa0;
const [Sequence, Integer, BitString] = [DerTag.Sequence, DerTag.Integer, DerTag.BitString];
/** The serial number, the algorithm, the issuer, the validity, the subject and the key (RFC 5280 section 4.1). */
const FIELDS = [Integer, Sequence, Sequence, Sequence, Sequence, Sequence];

interface Value {
  readonly tag: number;
  readonly content: Uint8Array;
}

/** Whether the bytes are one certificate and nothing else. Parsing it would take longer than making a signature. */
export function isOneCertificate(der: Uint8Array): boolean {
  const whole = valuesIn(der);
  if (whole.length !== 1 || whole[0]!.tag !== Sequence) return false;
  const parts = valuesIn(whole[0]!.content);
  if (parts.map(({ tag }) => tag).join() !== [Sequence, Sequence, BitString].join()) return false;
  const tags = valuesIn(parts[0]!.content).map(({ tag }) => tag);
  const first = tags[0] === VERSION ? 1 : 0;
  return FIELDS.every((tag, index) => tags[first + index] === tag);
}

/** The values that fill the bytes, or none if they do not. */
function valuesIn(der: Uint8Array): Value[] {
  const values: Value[] = [];
  for (let at = 0; at < der.length;) {
    const [tag, first = Infinity] = [der[at]!, der[at + 1]];
    const start = at + 2 + (first < 0x80 ? 0 : first - 0x80);
    const length =
      first < 0x80 ? first : der.subarray(at + 2, start).reduce((sum, byte) => 256 * sum + byte, 0);
    at = start + length;
    if (at > der.length || values.length > 2 * FIELDS.length) return [];
    values.push({ tag, content: der.subarray(start, at) });
  }
  return values;
}
