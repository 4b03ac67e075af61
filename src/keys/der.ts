import { createRequire } from 'node:module';
import type * as Asn1js from 'asn1js';
import { attempt } from './errors.js';

// Just enough DER for what Node cannot take apart or put together, and a library would take too long for.

export const enum DerTag {
  Boolean = 0x01,
  Integer = 0x02,
  BitString = 0x03,
  OctetString = 0x04,
  ObjectIdentifier = 0x06,
  UtcTime = 0x17,
  GeneralizedTime = 0x18,
  Sequence = 0x30,
  FirstExplicit = 0xa0,
}

export interface DerValue {
  readonly tag: number;
  readonly content: Buffer;
  /** With its tag and length. */
  readonly encoded: Buffer;
}

/** The contents must have fewer than 65,536 bytes. */
export function encodeDer(tag: number, ...contents: readonly Uint8Array[]): Buffer {
  const size = contents.reduce((sum, { length }) => sum + length, 0);
  const length = size < 0x80 ? [size] : size < 0x100 ? [0x81, size] : [0x82, size >> 8, size & 0xff];
  return Buffer.concat([Buffer.of(tag, ...length), ...contents]);
}

/** A SubjectPublicKeyInfo (RFC 5280 section 4.1). */
export function encodeSpki(algorithm: Uint8Array, publicKey: Uint8Array): Buffer {
  return encodeDer(DerTag.Sequence, algorithm, encodeDer(DerTag.BitString, Buffer.of(0), publicKey));
}

/** A PrivateKeyInfo of PKCS #8 (RFC 5958 section 2). */
export function encodePkcs8(algorithm: Uint8Array, privateKey: Uint8Array): Buffer {
  const version = encodeDer(DerTag.Integer, Buffer.of(0));
  return encodeDer(DerTag.Sequence, version, algorithm, encodeDer(DerTag.OctetString, privateKey));
}

/** The values that fill the bytes, without a look inside them. There are none if they do not, or pass `maxCount`. */
export function splitDer(der: Buffer, maxCount = Infinity): DerValue[] {
  const values: DerValue[] = [];
  for (let at = 0; at < der.length;) {
    const first = der[at + 1] ?? 0xff;
    const start = at + 2 + (first < 0x80 ? 0 : first - 0x80);
    const length =
      first < 0x80 ? first : der.subarray(at + 2, start).reduce((sum, byte) => 256 * sum + byte, 0);
    const end = start + length;
    if (end > der.length || values.length === maxCount) return [];
    values.push({ tag: der[at]!, content: der.subarray(start, end), encoded: der.subarray(at, end) });
    at = end;
  }
  return values;
}

/** The members of a sequence, or none if the bytes do not start with one. */
export function decodeSequence(der: Uint8Array): DerValue[] {
  // Loaded on first use, to keep the start quick.
  const { fromBER, Sequence } = createRequire(import.meta.url)('asn1js') as typeof Asn1js;
  // It throws on some malformed strings and times, and reports other errors by the offset.
  const { offset = -1, result } = attempt(() => fromBER(der)) ?? {};
  if (offset < 0 || !(result instanceof Sequence)) return [];
  return result.valueBlock.value.map(({ valueBeforeDecodeView, idBlock, lenBlock }) => {
    const encoded = Buffer.from(valueBeforeDecodeView);
    return {
      tag: encoded[0]!,
      content: encoded.subarray(idBlock.blockLength + lenBlock.blockLength),
      encoded,
    };
  });
}

/** The bytes of the key in a well-formed SubjectPublicKeyInfo. */
export function subjectPublicKeyOf(spki: Uint8Array): Buffer {
  return decodeSequence(spki)[1]!.content.subarray(1);
}

export function encodePem(der: Buffer, label: string): string {
  return `-----BEGIN ${label}-----\n${der.toString('base64').replace(/.{1,64}/g, '$&\n')}-----END ${label}-----\n`;
}
